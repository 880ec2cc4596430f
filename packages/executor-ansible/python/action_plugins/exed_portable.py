"""Does a simple operation in the way that suits the host: a POSIX machine, Windows, or a device."""

from __future__ import annotations

import base64
import fnmatch
import os
import sys
from typing import Any

from ansible.plugins.action import ActionBase

sys.path.append(os.path.dirname(os.path.dirname(os.path.realpath(__file__))))

from exed_plugins import device_operations, devices
from exed_plugins.run import leave_note

# What EXEd reads of a module's answer.
ANSWERS = ("code", "out", "err", "ansible_facts")


class ActionModule(ActionBase):
    def run(self, tmp: Any = None, task_vars: Any = None) -> dict[str, Any]:
        is_device = devices.is_device(self._connection, self._play_context)
        result = self._on_device(task_vars) if is_device else self._on_machine(task_vars)
        if not result.get("failed"):
            leave_note(**{name: result.pop(name) for name in ANSWERS if name in result})
        return result

    def _on_device(self, task_vars: Any) -> dict[str, Any]:
        choice = self._task.args["device"]
        if choice["operation"] == "ping":
            return device_operations.ping(self._connection)
        if choice["operation"] == "facts":
            return _filtered(device_operations.facts(self, task_vars), choice)
        return devices.refusal(choice["operation"], self._connection)

    def _on_machine(self, task_vars: Any) -> dict[str, Any]:
        task = self._task
        windows = getattr(self._connection._shell, "_IS_WINDOWS", False)
        choice = task.args["windows" if windows else "posix"]
        if "refusal" in choice:
            return {"failed": True, "msg": choice["refusal"]}

        original = (task.action, task.args)
        task.action, task.args = str(choice["module"]), dict(choice["args"])
        if "env" in choice:
            task.environment = [*(task.environment or []), choice["env"]]
        try:
            result = self._handler().run(task_vars=task_vars)
        finally:
            task.action, task.args = original
        return _like_posix(result, choice) if windows else result

    def _handler(self) -> Any:
        loader = self._shared_loader_obj.action_loader
        return loader.get(
            self._task.action if loader.has_plugin(self._task.action) else "ansible.legacy.normal",
            task=self._task,
            connection=self._connection,
            play_context=self._play_context,
            loader=self._loader,
            templar=self._templar,
            shared_loader_obj=self._shared_loader_obj,
        )


def _like_posix(result: dict[str, Any], choice: dict[str, Any]) -> dict[str, Any]:
    # A module that could not start also has an "rc", but no "stdout".
    if choice["module"].endswith("win_shell") and "rc" in result and "stdout" in result:
        out, err = (base64.b64encode(result.get(name, "").encode()).decode() for name in ("stdout", "stderr"))
        return {"changed": True, "code": result["rc"], "out": out, "err": err}
    return _filtered(result, choice)


def _filtered(result: dict[str, Any], choice: dict[str, Any]) -> dict[str, Any]:
    if choice.get("filter") and "ansible_facts" in result:
        wanted = [name for pattern in choice["filter"] for name in fnmatch.filter(result["ansible_facts"], pattern)]
        result["ansible_facts"] = {name: result["ansible_facts"][name] for name in wanted}
    return result
