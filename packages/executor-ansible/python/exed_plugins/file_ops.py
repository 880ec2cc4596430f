"""Holds back the work on a step's temporary directory, to send it along with the next command.

Ansible is told that each file operation has succeeded. If one then fails, the command does not run, and the
method that asked for the file operation is called again and given the failure, so that the error is Ansible's own.
"""

from __future__ import annotations

import dataclasses
import functools
import inspect
import os
from collections.abc import Callable
from typing import Any

from . import commands

LARGEST_FILE = 8 << 20

Result = tuple[int, bytes, bytes]
DONE: Result = (0, b"", b"")


@dataclasses.dataclass
class FileOp:
    order: dict[str, Any]
    # Calls the method of Ansible's that asked for it.
    ask_again: Callable[[], Any] | None = None
    data: bytes = b""


class FileOps:
    def __init__(self) -> None:
        self.held: list[FileOp] = []
        self.directory = ""

    def hold_directory(self, cmd: str, path: str) -> bool:
        ask_again = _caller("_make_tmp_path", "remote_user")
        if ask_again:
            self.directory = path
            self.held.append(FileOp({"mkdir": path, "cmd": cmd}, ask_again))
        return bool(ask_again)

    def hold_permissions(self, cmd: str, inner: str) -> bool:
        found = commands.PERMIT.fullmatch(inner)
        if not found or not all(map(self.has, paths := found["paths"].split())):
            return False
        ask_again = _caller("_fixup_perms2", "remote_paths", "remote_user", "execute")
        if ask_again:
            mode = 0o100 if found["rights"] == "x" else 0o700
            self.held.append(FileOp({"permit": paths, "mode": mode, "cmd": cmd}, ask_again))
        return bool(ask_again)

    def hold_file(self, local: str, remote: str) -> None:
        with open(local, "rb") as file:
            data, mode = file.read(), os.fstat(file.fileno()).st_mode & 0o777
        self.held.append(FileOp({"put": remote, "mode": mode, "size": len(data), "from": local}, data=data))

    def has(self, path: str) -> bool:
        """Whether it is in the directory, of which nobody else knows, and so nobody can see the delay."""
        return bool(self.directory) and f"{os.path.normpath(path)}/".startswith(f"{self.directory}/")

    def are_heavy(self) -> bool:
        return sum(len(file_op.data) for file_op in self.held) > LARGEST_FILE

    def take(self) -> list[FileOp]:
        taken, self.held = self.held, []
        return taken


def _caller(method: str, *parameters: str) -> Callable[[], Any] | None:
    """None if an action plugin runs the command by itself, and so may want the true answer."""
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_code.co_name == method and frame.f_globals["__name__"] == "ansible.plugins.action":
            names = frame.f_locals
            if all(name in names for name in parameters):
                return functools.partial(getattr(names["self"], method), *(names[name] for name in parameters))
    return None
