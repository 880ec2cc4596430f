"""What the plugins know of the run that they are part of.

The callback fills it in, and Ansible's workers inherit it when they fork.
"""

from __future__ import annotations

import json
import os
import tempfile
import time
import uuid
from typing import Any

settings: dict[str, Any] = {}
_step = _host = _title = ""


def begin() -> None:
    with open(os.environ.pop("EXED_RUN"), encoding="utf-8") as file:
        settings.update(json.load(file))
    for name in ("eventsFd", "exitedFd"):
        os.set_inheritable(settings[name], False)


def restore_environment() -> None:
    """Ansible has read EXEd's settings by now. Steps and lookups on the controller must not inherit them."""
    for name, value in settings["restore"].items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value
    tempfile.tempdir = None


def begin_step(host: str, name: str) -> str:
    """Called just before Ansible forks the worker for one task on one host."""
    global _step, _host, _title
    _step, _host, _title = uuid.uuid4().hex, host, f'"{name}" on {host}'
    return _step


def step_host() -> str:
    return _host


def step_title() -> str:
    return _title


def leave_note(**facts: Any) -> None:
    """In a worker: tells the callback something outside the task's result.

    From ansible-core 2.22 a result has every vaulted value and password masked, in its keys too.
    """
    if settings:
        with open(_note_path(_step), "w", encoding="utf-8") as file:
            json.dump(facts, file, default=str)


def take_note(step: str) -> dict[str, Any]:
    try:
        with open(_note_path(step), encoding="utf-8") as file:
            return json.load(file)
    except FileNotFoundError:
        return {}
    finally:
        if os.path.exists(_note_path(step)):
            os.unlink(_note_path(step))


def _note_path(step: str) -> str:
    return os.path.join(settings["directory"], f"note-{step}")


def note_device() -> None:
    """Tells the supervisor that there may be sessions to close. Ansible leaves many open until they time out."""
    open(os.path.join(settings["directory"], "has-devices"), "w").close()


def await_answer() -> dict[str, Any]:
    """EXEd's, to the question that was sent last. If EXEd has gone, the supervisor ends this process."""
    path = os.path.join(settings["directory"], "answer")
    while not os.path.exists(path):
        time.sleep(0.01)
    with open(path, encoding="utf-8") as file:
        os.unlink(path)
        return json.load(file)


def write_line(fd: int, message: Any) -> None:
    data = memoryview(json.dumps(message).encode() + b"\n")
    while data:
        data = data[os.write(fd, data) :]
