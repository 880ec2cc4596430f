"""Reports a run to EXEd, one JSON line an event, and marks each step so that it can be stopped."""

from __future__ import annotations

import json
import math
import os
import re
import signal
import uuid
from collections.abc import Mapping
from typing import Any

from ansible.plugins.callback import CallbackBase

DOCUMENTATION = """
name: exed
type: stdout
short_description: Reports events to EXEd
description: Used by EXEd only.
"""

READ_ONLY_ACTIONS = {"ping", "setup", "gather_facts", "exed_route"}
PRELIMINARY_ACTIONS = {"gather_facts", "validate_argument_spec"}
DROPPED_KEYS = {"invocation", "stdout_lines", "stderr_lines"}
LONE_SURROGATE = re.compile("[\ud800-\udfff]")


class CallbackModule(CallbackBase):
    CALLBACK_VERSION = 2.0
    CALLBACK_TYPE = "stdout"
    CALLBACK_NAME = "exed"

    def __init__(self) -> None:
        super().__init__()
        # Taken out of the environment, which commands on a local connection inherit.
        os.environ.pop("ANSIBLE_STDOUT_CALLBACK", None)
        events_fd = int(os.environ.pop("EXED_EVENTS_FD"))
        for fd in (events_fd, int(os.environ.pop("EXED_EXITED_FD"))):
            os.set_inheritable(fd, False)
        self._events_fd = events_fd
        self._longest = int(os.environ.pop("EXED_LONGEST_TEXT", 1 << 16))
        journal = os.environ.pop("EXED_JOURNAL", None)
        self._journal_fd = os.open(journal, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o600) if journal else None
        self._names: dict[str, str] = {}
        self._markers: dict[int, tuple[Any, dict[str, str]]] = {}

    def v2_playbook_on_play_start(self, play: Any) -> None:
        self._send("play", name=play.get_name())

    def v2_playbook_on_task_start(self, task: Any, is_conditional: bool = False) -> None:
        # Only now is the name templated.
        self._names[task._uuid] = task.get_name()

    v2_playbook_on_handler_task_start = v2_playbook_on_task_start

    def v2_playbook_on_vars_prompt(self, varname: str, *rest: Any, **_named: Any) -> None:
        default = rest[6] if len(rest) > 6 else None
        if default is None:
            # Ansible would go on with the text "None".
            self._send("refusal", reason=f'the playbook prompts for "{varname}"; pass it in extra_vars')
            os._exit(1)

    def v2_runner_on_start(self, host: Any, task: Any) -> None:
        action = task.action.rpartition(".")[2]
        if self._journal_fd is not None:
            _write_line(self._journal_fd, {"host": host.name, "step": self._mark(task, action)})
        preliminary = action in PRELIMINARY_ACTIONS
        self._send("start", host=host.name, name=self._name(task), tags=task.tags, preliminary=preliminary)

    def v2_runner_on_ok(self, result: Any) -> None:
        self._report(result, "changed" if result.is_changed() else "ok")

    def v2_runner_on_failed(self, result: Any, ignore_errors: bool = False) -> None:
        self._report(result, "failed", bool(ignore_errors))

    def v2_runner_on_skipped(self, result: Any) -> None:
        self._report(result, "skipped")

    def v2_runner_on_unreachable(self, result: Any) -> None:
        self._report(result, "unreachable", _part(result, "task").ignore_unreachable is True)

    def v2_playbook_on_stats(self, stats: Any) -> None:
        self._send("stats", hosts={host: stats.summarize(host) for host in stats.processed})

    def _name(self, task: Any) -> str:
        return self._names.get(task._uuid) or task.get_name()

    def _mark(self, task: Any, action: str) -> dict[str, Any]:
        """Puts a value in the step's environment by which its processes can be found on the host."""
        if action in READ_ONLY_ACTIONS or task.vars.get("exed_read_only"):
            return {}
        if action == "raw":
            return {"doubt": "a raw step cannot be traced"}
        if id(task) not in self._markers:
            self._markers[id(task)] = (task, {})
            given = task.environment or []
            task.environment = [*(given if isinstance(given, list) else [given]), self._markers[id(task)][1]]
        # Ansible forks for this host right after this call, and so keeps this value.
        marker = self._markers[id(task)][1]["EXED_STEP"] = uuid.uuid4().hex

        keywords = {key: getattr(task, key) for key in ("become", "become_user", "become_method", "remote_user")}
        keywords = {key: value for key, value in keywords.items() if value is not None and "{" not in str(value)}
        if "{" in (task.delegate_to or ""):
            return {"doubt": "the step was delegated to a host that a template names"}
        if task.delegate_to:
            keywords["delegate_to"] = task.delegate_to
        return {"marker": marker, "keywords": keywords}

    def _report(self, result: Any, status: str, ignored: bool = False) -> None:
        host, task = _part(result, "host").name, _part(result, "task")
        if self._journal_fd is not None:
            _write_line(self._journal_fd, {"host": host})
        data = _without_internals(_part(result, "result"))
        self._send("result", host=host, name=self._name(task), status=status, ignored=ignored, result=data)

    def _send(self, event: str, **fields: Any) -> None:
        try:
            _write_line(self._events_fd, self._plain({"event": event, **fields}))
        except ConnectionError:
            # Ansible would only warn, and go on changing hosts with nobody watching. The supervisor
            # ends this process; if that has gone too, the kernel does.
            os.kill(os.getpid(), signal.SIGSTOP if os.getppid() != 1 else signal.SIGKILL)

    def _plain(self, value: Any) -> Any:
        """Reduces Ansible's own types to what JSON has."""
        if value is None or isinstance(value, bool):
            return value
        if isinstance(value, int):
            return int(value) if abs(value) <= 1 << 53 else str(value)
        if isinstance(value, float):
            return float(value) if math.isfinite(value) else str(value)
        if isinstance(value, Mapping):
            return {str(key): self._plain(inner) for key, inner in value.items()}
        if isinstance(value, (list, tuple, set, frozenset)):
            return [self._plain(inner) for inner in value]
        if getattr(value, "__ENCRYPTED__", False):
            return "(encrypted)"
        text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
        return LONE_SURROGATE.sub("\ufffd", text[: self._longest])


def _part(result: Any, name: str) -> Any:
    """These attributes became public in ansible-core 2.19."""
    return getattr(result, name) if hasattr(type(result), name) else getattr(result, "_" + name)


def _without_internals(result: Mapping[str, Any]) -> dict[str, Any]:
    kept = {key: value for key, value in result.items() if key not in DROPPED_KEYS and key[:9] != "_ansible_"}
    if not isinstance(kept.get("exception", ""), str):
        del kept["exception"]
    if isinstance(kept.get("results"), list):
        kept["results"] = [_without_internals(item) if isinstance(item, Mapping) else item for item in kept["results"]]
    return kept


def _write_line(fd: int, message: Any) -> None:
    data = memoryview(json.dumps(message).encode() + b"\n")
    while data:
        data = data[os.write(fd, data) :]
