"""Ansible's ssh connection, with what a held link can carry sent over one instead.

It takes the name of the plugin that it extends, so that every setting and variable keeps its
effect. Whether a request goes by the link is decided before anything is sent.
"""

from __future__ import annotations

import os
import re
import sys
import tempfile
from typing import Any, NoReturn

from ansible import constants
from ansible.errors import AnsibleAuthenticationFailure, AnsibleConnectionFailure, AnsibleError
from ansible.module_utils.common.text.converters import to_text

sys.path.append(os.path.dirname(os.path.dirname(os.path.realpath(__file__))))

from exed_plugins import broker, commands, known, run
from exed_plugins.attended_ssh import AttendedConnection, builtin
from exed_plugins.file_ops import DONE, LARGEST_FILE, FileOp, FileOps, Result
from exed_plugins.route import route_of

DOCUMENTATION = re.sub(
    r"(?m)^( *)options:\n( +)",
    r"\1options:\n\2exed_python: {description: For the link., vars: [{name: ansible_python_interpreter}]}\n\2",
    builtin.DOCUMENTATION,
    count=1,
)


class Connection(AttendedConnection):
    is_exed_link = True

    def __init__(self, *args: Any, **named: Any) -> None:
        super().__init__(*args, **named)
        self._file_ops = FileOps()
        self._link_works = False
        # While Ansible is asked to word a file operation's failure: what every command comes to.
        self._failure: Result | None = None

    def exec_command(self, cmd: str, in_data: bytes | None = None, sudoable: bool = True) -> Result:
        if self._failure:
            return self._failure
        route = self._route()
        data = in_data.encode() if isinstance(in_data, str) else in_data or b""
        result = None
        if route and sudoable:
            result = self._step(route, to_text(cmd), data)
        elif route:
            result = self._errand(route, to_text(cmd), data)
        return result or super().exec_command(cmd, in_data=in_data, sudoable=sudoable)

    def put_file(self, in_path: str, out_path: str) -> Any:
        route = self._route()
        if not route or not os.path.isfile(in_path) or os.path.getsize(in_path) > LARGEST_FILE:
            self._catch_up()
            return super().put_file(in_path, out_path)
        self._file_ops.hold_file(to_text(in_path), to_text(out_path))
        if not self._file_ops.has(to_text(out_path)) or self._file_ops.are_heavy():
            self._catch_up()
        return DONE

    def fetch_file(self, in_path: str, out_path: str) -> Any:
        route = self._route()
        result = self._over_link(route, {"get": to_text(in_path), "largest": LARGEST_FILE}) if route else None
        # Reading changes nothing, so Ansible may try again and give its own error.
        if not result or result[0] != 0:
            return super().fetch_file(in_path, out_path)
        mode, _, data = result[1].partition(b"\n")
        # As sftp does, so that a private file stays private.
        with open(os.open(out_path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, int(mode) & 0o777 | 0o200), "wb") as file:
            file.write(data)
        return DONE

    def reset(self) -> None:
        if route := self._route():
            self._stand_aside(route, "reset")
        super().reset()

    def _route(self) -> dict[str, Any] | None:
        return route_of(self, self.get_option("exed_python")) if run.settings.get("linkSocket") else None

    def _step(self, route: dict[str, Any], cmd: str, data: bytes) -> Result | None:
        # Ansible gives a raw command or a script a terminal, which shows in its output.
        wants_terminal = not data and self.get_option("use_tty") and "/AnsiballZ_" not in cmd
        command, sudo = (None, {}) if wants_terminal else commands.without_become(cmd, self.become)
        result = None
        if command is not None:
            archive = commands.archive_in(data)
            module = commands.as_module(command) if archive else None
            request = {"cmd": command, "module": module, "archive": archive, "watch": True}
            result = self._over_link({**route, **sudo}, request, data, step=True)
        if not result:
            self._stand_aside(route, "vacate")
        return result

    def _errand(self, route: dict[str, Any], cmd: str, data: bytes) -> Result | None:
        """A command of Ansible's own, which it runs as the login user."""
        inner, file_ops = commands.unwrapped(cmd), self._file_ops
        if inner in ("echo ~", f"echo ~{self.user}"):
            home = known.recall(route, inner)
            return (0, home, b"") if home else self._learn(route, inner, cmd)
        if found := commands.MAKE_DIRECTORY.fullmatch(inner):
            # The first of a run is waited for, since a host that has no place for it seldom gets one.
            if known.recall(route, found["parent"]) and file_ops.hold_directory(cmd, found["path"]):
                return 0, f"{found['name']}={found['path']}\n".encode(), b""
            file_ops.directory = found["path"]
            return self._learn(route, found["parent"], cmd)
        if file_ops.hold_permissions(cmd, inner):
            return DONE
        if (found := commands.REMOVE.fullmatch(inner)) and file_ops.has(found["path"]):
            self._catch_up()
            order = {"route": route, "tidy": {"remove": found["path"], "cmd": cmd}, "step": run.step_title()}
            if self._link_works and broker.ask(order, b"")[0].get("taken"):
                return DONE
        # Such as the search for an interpreter, which would hide a file operation's error.
        unrelated = os.path.basename(file_ops.directory) not in cmd
        return self._over_link(route, {"cmd": cmd}, data, with_file_ops=not unrelated)

    def _learn(self, route: dict[str, Any], question: str, cmd: str) -> Result | None:
        result = self._over_link(route, {"cmd": cmd})
        if result and result[0] == 0:
            known.note(route, question, result[1])
        return result

    def _stand_aside(self, route: dict[str, Any], how: str) -> None:
        """Before Ansible's own connection does something that no helper will see."""
        self._catch_up()
        known.forget(route)
        broker.ask({"route": route, how: True}, b"")

    def _catch_up(self) -> None:
        if self._file_ops.held and (route := self._route()):
            self._over_link(route, None)

    def _over_link(
        self,
        route: dict[str, Any],
        request: dict[str, Any] | None,
        data: bytes = b"",
        step: bool = False,
        with_file_ops: bool = True,
    ) -> Result | None:
        """None if the request is left to Ansible's own connection. The file operations are done either way."""
        file_ops = self._file_ops.take() if with_file_ops else []
        order = {"route": route, "request": request, "fileOps": [file_op.order for file_op in file_ops], "isStep": step}
        outcome, stdout, stderr = broker.ask(order, b"".join([*(file_op.data for file_op in file_ops), data]))
        self._link_works = outcome["type"] == "exited"
        if outcome.get("changedHost") or not self._link_works:
            known.forget(route)
        if self._link_works:
            return outcome["code"], stdout, stderr

        if failure := outcome.get("fileOp"):
            result = failure["code"], failure["stdout"].encode(), failure["stderr"].encode()
            self._fail(file_ops[failure["index"]], result)
        undone = [] if outcome.get("fileOpsDone") else file_ops
        tries_again = outcome["type"] == "unreachable" and self.get_option("reconnection_retries")
        if outcome["type"] == "refused" or tries_again:
            for file_op in undone:
                self._do_by_ssh(file_op)
            return None
        if any("mkdir" in file_op.order for file_op in undone):
            self._disown_directory()
        raise _error_of(outcome)

    def _do_by_ssh(self, file_op: FileOp) -> None:
        if "put" in file_op.order:
            with tempfile.NamedTemporaryFile(dir=getattr(constants, "DEFAULT_LOCAL_TMP")) as copy:
                copy.write(file_op.data)
                copy.flush()
                os.chmod(copy.name, file_op.order["mode"] | 0o400)
                super().put_file(copy.name, file_op.order["put"])
        elif (result := super().exec_command(file_op.order["cmd"], sudoable=False))[0] != 0:
            self._fail(file_op, result)

    def _fail(self, file_op: FileOp, result: Result) -> NoReturn:
        if "mkdir" in file_op.order:
            self._disown_directory()
        if not file_op.ask_again:
            order = file_op.order
            raise AnsibleError(f"failed to transfer file to {order['from']} {order['put']}: {to_text(result[2])}")
        self._failure = result
        try:
            file_op.ask_again()
        finally:
            self._failure = None
        raise AnsibleError(f"{file_op.order['cmd']} failed: {to_text(result[2])}")

    def _disown_directory(self) -> None:
        """It was never made, so Ansible is not to remove it."""
        self._shell.tmpdir, self._file_ops.directory = None, ""


def _error_of(outcome: dict[str, Any]) -> AnsibleError:
    why = outcome.get("why", "the command was stopped")
    if outcome["type"] == "sudo-password":
        return AnsibleError(why)
    if outcome["type"] == "ssh-password":
        return AnsibleAuthenticationFailure(why)
    if outcome["type"] == "unreachable":
        return AnsibleConnectionFailure(f"Failed to connect to the host via ssh: {why}")
    run.leave_note(cutOff=True)
    return AnsibleConnectionFailure(f"The connection broke, so the step may have run in part or in full: {why}")
