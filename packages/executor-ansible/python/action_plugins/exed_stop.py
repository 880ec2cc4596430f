"""Runs the module of this name, unless the host is a device, where there is no process to find."""

from __future__ import annotations

import os
import sys
from typing import Any

from ansible.plugins.action import ActionBase

sys.path.append(os.path.dirname(os.path.dirname(os.path.realpath(__file__))))

from exed_plugins.devices import is_device


class ActionModule(ActionBase):
    def run(self, tmp: Any = None, task_vars: Any = None) -> dict[str, Any]:
        if is_device(self._connection, self._play_context):
            return {"failed": True, "msg": "its session was closed, but a device may go on with a command"}
        try:
            return self._execute_module(task_vars=task_vars)
        finally:
            self._remove_tmp_path(self._connection._shell.tmpdir)
