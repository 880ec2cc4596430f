"""Reports how Ansible would reach a host, without connecting, so that the ssh executor can do the same."""

from __future__ import annotations

import os
import sys
from typing import Any

from ansible import constants
from ansible.plugins.action import ActionBase

sys.path.append(os.path.dirname(os.path.dirname(os.path.realpath(__file__))))

from exed_plugins.route import route_of, sudo_of
from exed_plugins.run import leave_note


class ActionModule(ActionBase):
    def run(self, tmp: Any = None, task_vars: Any = None) -> dict[str, Any]:
        connection = self._connection
        # An operator's own ssh plugin may do anything.
        builtin = connection._original_path.startswith(os.path.dirname(constants.__file__))
        if connection.transport != "ssh" or not (builtin or getattr(connection, "is_exed_link", False)):
            return {}
        route = route_of(connection, self._templar.template(task_vars.get("ansible_python_interpreter", "")))
        if route and connection.become and self._switches_user():
            if not (sudo := sudo_of(connection.become)):
                return {}
            route.update(sudo)
        leave_note(route=route)
        return {}

    def _switches_user(self) -> bool:
        users = (self._get_remote_user(), self.get_become_option("become_user"))
        return getattr(constants, "BECOME_ALLOW_SAME_USER") or users[0] != users[1] or not any(users)
