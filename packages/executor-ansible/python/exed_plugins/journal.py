"""Marks each step, and notes which are under way, so that the supervisor can stop them."""

from __future__ import annotations

import os
from typing import Any

from .results import plain
from .run import write_line

READ_ONLY_ACTIONS = {"ping", "setup", "gather_facts", "exed_route"}
WAYS_IN = ("become", "become_user", "become_method", "remote_user", "connection", "port")


class Journal:
    def __init__(self, path: str) -> None:
        self._fd = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o600)
        self._environments: dict[int, tuple[Any, dict[str, str]]] = {}

    def started(self, host: Any, task: Any, marker: str) -> None:
        write_line(self._fd, {"host": host.name, "step": self._mark(host, task, marker)})

    def ended(self, host: str) -> None:
        write_line(self._fd, {"host": host})

    def _mark(self, host: Any, task: Any, marker: str) -> dict[str, Any]:
        """Puts a value in the step's environment by which its processes can be found on the host."""
        action = task.action.rpartition(".")[2]
        if action in READ_ONLY_ACTIONS or task.vars.get("exed_read_only"):
            return {}
        if action == "raw":
            return {"doubt": "a raw step cannot be traced"}
        if id(task) not in self._environments:
            self._environments[id(task)] = (task, {})
            given = task.environment or []
            task.environment = [*(given if isinstance(given, list) else [given]), self._environments[id(task)][1]]
        # Ansible forks for this host right after this call, and so keeps this value.
        self._environments[id(task)][1]["EXED_STEP"] = marker

        keywords = {key: getattr(task, key) for key in WAYS_IN}
        keywords = {key: value for key, value in keywords.items() if value is not None and "{" not in str(value)}
        if "{" in (task.delegate_to or ""):
            return {"doubt": "the step was delegated to a host that a template names"}
        if task.delegate_to:
            keywords["delegate_to"] = task.delegate_to
        return {"marker": marker, "keywords": plain(keywords), "made": _how_made(host)}


def _how_made(host: Any) -> dict[str, Any] | None:
    """The arguments with which add_host would make this host again, if that is where it came from."""
    if host.implicit or host.vars.get("inventory_file"):
        return None
    connection = {name: value for name, value in host.vars.items() if name.startswith("ansible_")}
    return plain({**connection, "name": host.name, "groups": [group.name for group in host.groups]})
