"""Asks the EXEd process to carry something over one of its links."""

from __future__ import annotations

import json
import socket
import struct
import time
from typing import Any

from . import run

HEADER = struct.Struct(">BII")
STDOUT, STDERR, EXIT, START = 1, 2, 3, 5

# How it went, and what the command printed.
Answer = tuple[dict[str, Any], bytes, bytes]
REFUSED: Answer = ({"type": "refused"}, b"", b"")


def ask(order: dict[str, Any], data: bytes) -> Answer:
    with socket.socket(socket.AF_UNIX) as broker:
        try:
            broker.connect(run.settings["linkSocket"])
        except OSError:
            return REFUSED
        line = json.dumps({**order, "run": run.settings["id"], "sentAt": time.time() * 1000}).encode() + b"\n"
        broker.sendall(HEADER.pack(START, 0, len(line) + len(data)) + line + data)
        return _read_answer(broker)


def _read_answer(broker: socket.socket) -> Answer:
    streams = {STDOUT: bytearray(), STDERR: bytearray()}
    with broker.makefile("rb") as frames:
        while len(header := frames.read(HEADER.size)) == HEADER.size:
            kind, _, length = HEADER.unpack(header)
            if kind == EXIT:
                return json.loads(frames.read(length)), bytes(streams[STDOUT]), bytes(streams[STDERR])
            streams[kind] += frames.read(length)
    return {"type": "lost", "why": "EXEd went away"}, b"", b""
