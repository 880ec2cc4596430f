"""Ansible's ssh connection, with what a held link can carry sent over one instead.

It takes the name of the plugin that it extends, so that every setting and variable keeps its
effect. Whether a request goes by the link is decided before anything is sent.
"""

from __future__ import annotations

import json
import os
import re
import shlex
import socket
import struct
import sys
from typing import Any

from ansible.errors import AnsibleConnectionFailure, AnsibleError
from ansible.module_utils.common.text.converters import to_text

sys.path.append(os.path.dirname(os.path.dirname(os.path.realpath(__file__))))

from exed_plugins import run
from exed_plugins.attended_ssh import AttendedConnection, builtin
from exed_plugins.route import route_of, sudo_of

DOCUMENTATION = re.sub(
    r"(?m)^( *)options:\n( +)",
    r"\1options:\n\2exed_python: {description: For the link., vars: [{name: ansible_python_interpreter}]}\n\2",
    builtin.DOCUMENTATION,
    count=1,
)

HEADER = struct.Struct(">BII")
STDOUT, STDERR, EXIT, START = 1, 2, 3, 5
LARGEST_FILE = 8 << 20

Result = tuple[int, bytes, bytes]


class Connection(AttendedConnection):
    is_exed_link = True

    def exec_command(self, cmd: str, in_data: bytes | None = None, sudoable: bool = True) -> Result:
        # Ansible gives a raw command or a script a terminal, which shows in its output.
        wants_terminal = not in_data and sudoable and self.get_option("use_tty") and "/AnsiballZ_" not in cmd
        command, sudo = (None, None) if wants_terminal else self._without_become(to_text(cmd))
        result = None
        if command is not None:
            data = in_data.encode() if isinstance(in_data, str) else in_data or b""
            module = _as_module(command) if b"_ansiballz_main" in data else None
            result = self._over_link({"cmd": command, "module": module}, data, sudo, chore=not sudoable)
        if not result and sudoable:
            self._over_link({"vacate": True})
        return result or super().exec_command(cmd, in_data=in_data, sudoable=sudoable)

    def put_file(self, in_path: str, out_path: str) -> Any:
        if os.path.isfile(in_path) and os.path.getsize(in_path) <= LARGEST_FILE:
            request = {"put": to_text(out_path), "mode": os.stat(in_path).st_mode & 0o777}
            with open(in_path, "rb") as file:
                result = self._over_link(request, file.read(), chore=True)
            if result and result[0] != 0:
                raise AnsibleError(f"failed to transfer file to {in_path} {out_path}: {to_text(result[2])}")
            if result:
                return result
        return super().put_file(in_path, out_path)

    def fetch_file(self, in_path: str, out_path: str) -> Any:
        result = self._over_link({"get": to_text(in_path), "largest": LARGEST_FILE}, chore=True)
        # Reading changes nothing, so Ansible may try again and give its own error.
        if not result or result[0] != 0:
            return super().fetch_file(in_path, out_path)
        mode, _, data = result[1].partition(b"\n")
        # As sftp does, so that a private file stays private.
        with open(os.open(out_path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, int(mode) & 0o777 | 0o200), "wb") as file:
            file.write(data)
        return (0, b"", b"")

    def reset(self) -> None:
        self._over_link({"reset": True})
        super().reset()

    def _without_become(self, cmd: str) -> tuple[str | None, list[str] | None]:
        """The command that sudo would run, and that sudo. No command, if it cannot be told apart."""
        success = self.become and self.become.success
        if not success or success not in cmd:
            return cmd, None
        sudo = sudo_of(self.become)
        words = shlex.split(_unwrapped(cmd))
        greeting = f"echo {success} ; "
        if sudo and words[:-1] == [*sudo, "/bin/sh", "-c"] and words[-1].startswith(greeting):
            return words[-1][len(greeting) :], sudo
        return None, None

    def _over_link(
        self, request: dict[str, Any], data: bytes = b"", sudo: list[str] | None = None, chore: bool = False
    ) -> Result | None:
        """None if nothing was sent, and Ansible's own connection is to do it. A chore only moves files about."""
        address = run.settings.get("linkSocket")
        route = address and route_of(self, self.get_option("exed_python"))
        if not address or not route:
            return None
        with socket.socket(socket.AF_UNIX) as broker:
            try:
                broker.connect(address)
            except OSError:
                return None
            order = {"route": {**route, "become": sudo}, "request": request, "run": run.settings["id"], "chore": chore}
            payload = json.dumps(order).encode() + b"\n" + data
            broker.sendall(HEADER.pack(START, 0, len(payload)) + payload)
            outcome, stdout, stderr = _read_answer(broker)

        if outcome["type"] == "exited":
            return outcome["code"], stdout, stderr
        wants_retries = outcome["type"] == "unreachable" and self.get_option("reconnection_retries")
        if outcome["type"] == "refused" or wants_retries:
            return None
        why = outcome.get("why", "the command was stopped")
        if outcome["type"] == "unreachable":
            raise AnsibleConnectionFailure(f"Failed to connect to the host via ssh: {why}")
        run.leave_note(cutOff=True)
        raise AnsibleConnectionFailure(f"The connection broke, so the step may have run in part or in full: {why}")


def _read_answer(broker: socket.socket) -> tuple[dict[str, Any], bytes, bytes]:
    streams = {STDOUT: bytearray(), STDERR: bytearray()}
    with broker.makefile("rb") as frames:
        while len(header := frames.read(HEADER.size)) == HEADER.size:
            kind, _, length = HEADER.unpack(header)
            if kind == EXIT:
                return json.loads(frames.read(length)), bytes(streams[STDOUT]), bytes(streams[STDERR])
            streams[kind] += frames.read(length)
    return {"type": "lost", "why": "EXEd went away"}, b"", b""


def _unwrapped(cmd: str) -> str:
    """Takes off the shell in which Ansible wraps each command."""
    words = shlex.split(cmd)
    inner = words[2] if len(words) == 3 and words[:2] == ["/bin/sh", "-c"] else cmd
    return re.sub(r" && sleep 0$", "", inner)


def _as_module(command: str) -> dict[str, Any] | None:
    """The interpreter and the environment, if the command does nothing but start the one with the other."""
    *assignments, interpreter = shlex.split(_unwrapped(command))
    env = dict(word.partition("=")[::2] for word in assignments)
    rebuilt = " ".join([*(f"{name}={shlex.quote(value)}" for name, value in env.items()), interpreter])
    if rebuilt == _unwrapped(command).strip() and interpreter.startswith("/") and all(map(str.isidentifier, env)):
        return {"interpreter": interpreter, "env": env}
    return None
