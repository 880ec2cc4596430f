"""Hosts, such as routers, whose modules Ansible runs on the controller and not on the host."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ansible.plugins.action import ActionBase
from ansible.plugins.loader import module_loader

from . import run
from .notes import GATHERERS

CONTROLLER_NAMES = {"localhost", "127.0.0.1", "::1"}
# Its modules talk to any kind of device.
COMMON_COLLECTION = "ansible.netcommon."


def is_device(connection: Any, play_context: Any) -> bool:
    if getattr(connection, "_remote_is_local", False) or getattr(connection, "force_persistence", False):
        return True
    is_local = [kind.__module__ == "ansible.plugins.connection.local" for kind in type(connection).__mro__]
    if is_local[0]:
        # A plain local host is the controller, and is meant to be.
        return bool(play_context.network_os) and run.step_host() not in CONTROLLER_NAMES
    return any(is_local)


def refusal(what: str, connection: Any) -> dict[str, Any]:
    why = f"{what} would run on the controller, since this host is a device ({connection.transport})"
    return {"failed": True, "msg": f"{why}; use a module for devices, such as ansible.netcommon.cli_command"}


def are_device_facts(result: Mapping[str, Any]) -> bool:
    return any(str(name).startswith(("ansible_net_", "net_")) for name in result.get("ansible_facts") or ())


def watch_actions(host_module: str | None) -> None:
    """Refuses `host_module` for devices that it is not made for, and notes facts that may be the controller's."""
    construct = ActionBase.__init__

    def watched(action: Any, *args: Any, **named: Any) -> None:
        construct(action, *args, **named)
        connection, context, task = action._connection, action._play_context, action._task
        if connection is None or not is_device(connection, context):
            return
        run.note_device()
        if host_module and not _is_made_for(_full_name(host_module), context.network_os or ""):
            action.run = lambda *_, **__: refusal(f"the module {host_module}", connection)
        elif task.action.rpartition(".")[2] in GATHERERS:
            run.leave_note(onController=True)

    setattr(ActionBase, "__init__", watched)


def _full_name(module: str) -> str:
    """A short name may stand for a module that has moved to a collection."""
    return module_loader.find_plugin_with_context(module).resolved_fqcn or module


def _is_made_for(module: str, network_os: str) -> bool:
    """By the custom that cisco.ios.ios, or just ios, has modules such as cisco.ios.ios_facts."""
    collection, _, name = module.rpartition(".")
    own_collection, _, platform = network_os.rpartition(".")
    if module.startswith(COMMON_COLLECTION):
        return True
    if not platform or collection == "ansible.builtin":
        return False
    return name.startswith(f"{platform}_") or (bool(collection) and collection == own_collection)
