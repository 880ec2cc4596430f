"""One run of ansible-playbook, as a child process."""

from __future__ import annotations

import json
import os
from collections.abc import Callable

from . import processes
from .wire import Message

# Takes the arguments and a private temporary directory, and returns the exit code.
Launcher = Callable[[list[str], str], int]


class Command:
    def __init__(self, launch: Launcher, argv: list[str], directory: str, events_fd: int, settings: Message) -> None:
        """`settings` are for EXEd's plugins in it."""
        self._stderr_path = os.path.join(directory, "stderr")
        self._devices_path = os.path.join(directory, "has-devices")
        # Readable once the command has exited, which lets select() wait for that too.
        self.exited_fd, exited_writer = os.pipe()

        temporary, settings_path = os.path.join(directory, "tmp"), os.path.join(directory, "settings.json")
        os.makedirs(temporary, exist_ok=True)
        with open(settings_path, "w", encoding="utf-8") as file:
            json.dump({**settings, "directory": directory, "eventsFd": events_fd, "exitedFd": exited_writer}, file)

        def run() -> int:
            processes.redirect_stdio(self._stderr_path)
            os.set_inheritable(events_fd, True)
            os.set_inheritable(exited_writer, True)
            # With TMPDIR here, a run that is killed leaves no socket directory behind.
            os.environ.update(EXED_RUN=settings_path, TMPDIR=temporary)
            if settings.get("agent"):
                os.environ["SSH_AUTH_SOCK"] = settings["agent"]
            return launch(argv, temporary)

        self.pid = processes.fork(run)
        os.close(exited_writer)
        self.code: int | None = None

    def poll(self) -> int | None:
        if self.code is None:
            pid, status = os.waitpid(self.pid, os.WNOHANG)
            if pid:
                self.code = os.waitstatus_to_exitcode(status)
        return self.code

    def wait(self) -> int:
        if self.code is None:
            self.code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        return self.code

    def end(self) -> None:
        if self.poll() is None:
            processes.end_tree(self.pid)
            self.wait()
        elif self.code != 0 or os.path.exists(self._devices_path):
            processes.end_connections(self.pid)

    def stderr(self) -> str:
        return processes.read_ends(self._stderr_path) if os.path.exists(self._stderr_path) else ""
