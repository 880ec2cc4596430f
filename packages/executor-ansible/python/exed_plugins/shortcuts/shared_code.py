"""Compiled code that the processes of one run pass on to each other.

It may hold text from a vault, so it is in memory alone, and ends with the run.
"""

from __future__ import annotations

import contextlib
import fcntl
import marshal
import os
import struct
import tempfile
import zlib
from types import CodeType

MOST_BYTES = 16 << 20
# A record's key, and the length and checksum of the code that follows.
HEADER = struct.Struct("32sII")


class SharedCode:
    """Where there is no /dev/shm, each process keeps only its own and its parent's."""

    def __init__(self) -> None:
        self._known: dict[bytes, CodeType] = {}
        self._size = self._read_to = 0
        self._file: int | None = None
        with contextlib.suppress(OSError), tempfile.TemporaryFile("a+b", dir="/dev/shm") as file:
            self._file = os.dup(file.fileno())
            fcntl.fcntl(self._file, fcntl.F_SETFL, os.O_APPEND)

    def get(self, key: bytes) -> CodeType | None:
        if key not in self._known:
            self.catch_up()
        return self._known.get(key)

    def add(self, key: bytes, code: CodeType) -> None:
        data = marshal.dumps(code)
        if self._take(key, code, len(data)) and self._file is not None:
            with contextlib.suppress(OSError):
                os.write(self._file, HEADER.pack(key, len(data), zlib.crc32(data)) + data)

    def catch_up(self) -> None:
        with contextlib.suppress(OSError):
            while self._file is not None and self._size < MOST_BYTES and self._read_next(self._file):
                pass

    def _read_next(self, file: int) -> bool:
        header = os.pread(file, HEADER.size, self._read_to)
        if len(header) < HEADER.size:
            return False
        key, length, checksum = HEADER.unpack(header)
        data = os.pread(file, min(length, MOST_BYTES), self._read_to + HEADER.size)
        # It is still being written, or its writer was killed.
        if len(data) != length or not data or zlib.crc32(data) != checksum:
            return False
        self._read_to += HEADER.size + length
        if key not in self._known:
            self._take(key, marshal.loads(data), length)
        return True

    def _take(self, key: bytes, code: CodeType, size: int) -> bool:
        has_room = self._size < MOST_BYTES
        if has_room:
            self._known[key] = code
            self._size += size
        return has_room
