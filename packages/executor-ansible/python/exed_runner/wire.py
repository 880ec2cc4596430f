"""JSON lines over the socket that leads to the EXEd process."""

from __future__ import annotations

import json
import os
from typing import Any

Message = dict[str, Any]


class Wire:
    def __init__(self, fd: int) -> None:
        os.set_blocking(fd, True)
        self.fd = fd
        self._unread = b""

    def send(self, message: Message) -> None:
        # The first newline closes a line that a killed process may have left half written.
        data = memoryview(b"\n" + json.dumps(message).encode() + b"\n")
        while data:
            data = data[os.write(self.fd, data) :]

    def receive(self) -> Message | None:
        """The next message, or None once the other side has gone."""
        while not self.has_message():
            try:
                chunk = os.read(self.fd, 1 << 16)
            except ConnectionError:
                return None
            if not chunk:
                return None
            self._unread += chunk
        line, self._unread = self._unread.split(b"\n", 1)
        return json.loads(line)

    def has_message(self) -> bool:
        return b"\n" in self._unread
