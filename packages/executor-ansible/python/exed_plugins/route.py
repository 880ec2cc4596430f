"""Reads, from one of Ansible's ssh connections, how a link can reach the same host in the same way."""

from __future__ import annotations

import os
import shlex
from typing import Any

from ansible import constants
from ansible.module_utils.common.text.converters import to_text

from . import run
from .control_path import with_own_control_path

# Any other flag could make a held sudo differ from a fresh one.
PLAIN_SUDO_FLAGS = {"-H", "-S", "-n"}


def _option(plugin: Any, name: str) -> Any:
    """None also for an option that this version of Ansible lacks."""
    try:
        return plugin.get_option(name)
    except KeyError:
        return None


def route_of(connection: Any, python: Any) -> dict[str, Any] | None:
    """None if only Ansible's own connection can do it."""
    if getattr(connection._shell, "SHELL_FAMILY", None) != "sh":
        return None
    if any(_option(connection, name) for name in ("private_key", "pkcs11_provider")):
        return None
    password = _option(connection, "password") or connection._play_context.password
    if password and (not _is_one_line(password) or _option(connection, "password_mechanism") == "disable"):
        return None
    connection.host = connection.get_option("host") or connection._play_context.remote_addr
    program = connection.get_option("ssh_executable")
    if hasattr(connection, "plain_command"):
        argv = connection.plain_command(program, "ssh", connection.host)
    else:
        argv = with_own_control_path(connection, connection._build_command(program, "ssh", connection.host), program)
    # Before 2.19 a command with a password starts with sshpass, and a pipe is made for that.
    words = [to_text(word) for word in argv[argv.index(os.fsencode(program)) :]]
    for fd in vars(connection).pop("sshpass_pipe", None) or () if len(words) < len(argv) else ():
        os.close(fd)
    if {"-t", "-tt", "-n", "-f", "-N", "-v", "-vv", "-vvv", "-vvvv"} & set(words):
        return None
    route: dict[str, Any] = {"argv": words, "cwd": os.getcwd()}
    if password:
        route["password"] = {"text": to_text(password), "prompt": _option(connection, "sshpass_prompt") or "assword"}
    if run.settings.get("agent"):
        route["agent"] = run.settings["agent"]
    elif getattr(constants, "SSH_AGENT", "none") != "none":
        # The agent of "auto" ends with the run, and holds only keys for which there is no route.
        route["agent"] = "" if getattr(constants, "SSH_AGENT") == "auto" else os.environ.get("SSH_AUTH_SOCK", "")
    if isinstance(python, str) and python.startswith("/") and not set(python) & set(" {"):
        route["python"] = str(python)
    return route


def sudo_of(become: Any) -> dict[str, Any] | None:
    """What a route needs in order to become another user, or None if it takes more than a plain sudo."""
    if become.name != "sudo" or _option(become, "sudo_chdir"):
        return None
    password = _option(become, "become_pass")
    flags = [flag for flag in shlex.split(_option(become, "become_flags") or "") if not (password and flag == "-n")]
    program = str(_option(become, "become_exe") or "sudo")
    if not set(flags) <= PLAIN_SUDO_FLAGS or os.path.basename(program) != "sudo" or " " in program:
        return None
    # There is no terminal to ask on.
    if ("-S" if password else "-n") not in flags or (password and not _is_one_line(password)):
        return None
    user = _option(become, "become_user")
    words = [program, *flags, *(["-u", str(user)] if user else [])]
    return {"become": words, **({"becomePassword": to_text(password)} if password else {})}


def _is_one_line(password: Any) -> bool:
    """The rest of it would be read by whatever comes next."""
    return to_text(password).isprintable()
