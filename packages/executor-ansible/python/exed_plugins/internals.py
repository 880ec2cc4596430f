"""The places where the plugins reach past Ansible's plugin interfaces. docs/architecture.md lists them."""

from __future__ import annotations

import contextlib
import inspect
import textwrap
import types
from typing import Any

from ansible import constants
from ansible.plugins.loader import connection_loader
from ansible.utils import display

PIPELINED_CONNECTIONS = ("ssh", "local", "ansible.builtin.ssh", "ansible.builtin.local")


class RunState:
    """What strategy plugins see of a run, and callbacks are not told."""

    def __init__(self, manager: Any) -> None:
        self.inventory = manager.get_inventory()
        self.variables = manager.get_variable_manager()
        self.loader = manager.get_loader()
        self.stats = manager._stats
        self._manager = manager

    @staticmethod
    def find() -> RunState | None:
        """From within a callback. None if this Ansible keeps these things elsewhere."""
        frame = inspect.currentframe()
        while frame := frame and frame.f_back:
            caller = frame.f_locals.get("self")
            if all(hasattr(caller, name) for name in ("_failed_hosts", "_unreachable_hosts", "_stats")):
                return RunState(caller)
        return None

    def failed(self) -> set[str]:
        """Also the hosts that were stopped because others failed."""
        return set(self._manager._failed_hosts)

    def unreachable(self) -> set[str]:
        return set(self._manager._unreachable_hosts)

    def pass_start(self, play: Any, hosts: list[Any]) -> None:
        """Has Ansible look for --start-at-task in a play of hosts that are not this run's, as if they were."""
        if self._manager._start_at_done:
            return
        from ansible.executor.play_iterator import PlayIterator
        from ansible.playbook.play_context import PlayContext

        context, inventory = PlayContext(play), types.SimpleNamespace(get_hosts=lambda *_, **__: hosts[:1])
        PlayIterator(inventory, play.copy(), context, self.variables, self.variables.get_vars(play=play))
        self._manager._start_at_done = context.start_at_task is None

    def rescues_on(self, host: str) -> int:
        return self.stats.rescued.get(host, 0)


def prefer_pipelining() -> None:
    """Changes only the default, so that a setting wins wherever it is made, and nothing shows in the environment."""
    for name in PIPELINED_CONNECTIONS:
        with contextlib.suppress(Exception):
            loaded_as = connection_loader.get(name, class_only=True)._load_name
            for key in (name, loaded_as):
                options = getattr(constants, "config").get_configuration_definitions("connection", key)
                options.get("pipelining", {})["default"] = True


def move_playbook(playbook: Any, directory: str) -> None:
    """Sets playbook_dir. Where that has no effect, it stays a directory of links to the same files."""
    playbook._basedir = directory


def keep_warnings_whole() -> None:
    """Before 2.19 they are wrapped at 79 columns, which cuts paths in two, and secrets so that they escape the mask."""
    if hasattr(display, "textwrap"):
        unwrapping = {**vars(textwrap), "wrap": lambda text, *_, **__: [text]}
        setattr(display, "textwrap", types.SimpleNamespace(**unwrapping))
