"""Ansible's own ssh connection, kept from waiting for ever where nobody is there to notice."""

from __future__ import annotations

import functools
import importlib.machinery
import importlib.util
import os
import re
import subprocess
import sys
import types
from typing import Any

import ansible.plugins.connection
from ansible.errors import AnsibleAuthenticationFailure

from .control_path import with_option, with_own_control_path

# What sshd says before it starts passwd, up to the prompt.
PASSWORD_CHANGE = re.compile(rb"You must change your password now and login again!.*:\s*$", re.DOTALL)
LONGEST_GREETING = 8192


class _WatchedOutput:
    """The output of an ssh, which is ended if the login turns into a demand for a new password."""

    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self._process, self._stream, self._start = process, process.stdout, b""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def read(self, *size: int) -> bytes:
        assert self._stream
        chunk = self._stream.read(*size)
        if chunk and len(self._start) < LONGEST_GREETING:
            self._start += chunk[:LONGEST_GREETING]
            if PASSWORD_CHANGE.search(self._start):
                self._process.terminate()
                raise AnsibleAuthenticationFailure("The password has expired, and the host demands a new one.")
        return chunk


class _WatchedProcess(subprocess.Popen):
    def __init__(self, argv: list[bytes], *rest: Any, **named: Any) -> None:
        super().__init__(argv, *rest, **named)
        # Only on a terminal can it prompt.
        if b"-tt" in argv:
            setattr(self, "stdout", _WatchedOutput(self))


def _load_builtin() -> Any:
    """A copy of the module that is ours alone."""
    name = "ansible.plugins.connection.exed_builtin_ssh"
    spec = importlib.util.spec_from_file_location(name, os.path.join(ansible.plugins.connection.__path__[0], "ssh.py"))
    assert spec and isinstance(spec.loader, importlib.machinery.SourceFileLoader)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    setattr(module, "subprocess", types.SimpleNamespace(**{**vars(subprocess), "Popen": _WatchedProcess}))
    return module


builtin = _load_builtin()


class AttendedConnection(builtin.Connection):
    def plain_command(self, program: str, subsystem: str, *rest: Any) -> list[bytes]:
        return with_own_control_path(self, super()._build_command(program, subsystem, *rest), program)

    def _build_command(self, program: str, subsystem: str, *rest: Any) -> list[bytes]:
        # First, because before 2.19 each command that is built replaces the pipe to sshpass.
        lacks_keepalives = self._lacks_keepalives
        argv = self.plain_command(program, subsystem, *rest)
        return with_option(argv, program, "ServerAliveInterval=10") if lacks_keepalives else argv

    @functools.cached_property
    def _lacks_keepalives(self) -> bool:
        """Without them, a host that falls silent is waited for without end."""
        program = self.get_option("ssh_executable")
        argv = self.plain_command(program, "ssh", "-G", self.get_option("host") or self._play_context.remote_addr)
        if any(b"serveraliveinterval" in word.lower() for word in argv):
            return False
        try:
            query = argv[argv.index(os.fsencode(program)) :]
            settings = subprocess.run(query, stdin=subprocess.DEVNULL, capture_output=True, timeout=10).stdout
        except (OSError, subprocess.TimeoutExpired):
            return False
        return b"serveraliveinterval 0" in settings.splitlines()
