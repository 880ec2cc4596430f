"""Runs the installed ansible-playbook, for when the resident process is off or cannot work."""

from __future__ import annotations

import os

from .supervisor import supervise
from .wire import Wire

WIRE_FD = 3


def serve() -> None:
    wire = Wire(WIRE_FD)
    os.set_inheritable(WIRE_FD, False)
    wire.send({"event": "hello", "pid": os.getpid()})
    request = wire.receive()
    if request:
        supervise(wire, request, _launch)


def _launch(argv: list[str], temporary: str) -> int:
    os.execvpe(argv[0], argv, {**os.environ, "ANSIBLE_LOCAL_TEMP": temporary})
