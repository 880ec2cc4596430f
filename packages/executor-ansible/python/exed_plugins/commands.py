"""Recognises the commands that Ansible gives a connection. One that differs in any way is simply run."""

from __future__ import annotations

import re
import shlex
from typing import Any

from .route import sudo_of

# A path that a shell leaves as it is.
PATH = r"/[\w@%+=:,./-]*"
MAKE_DIRECTORY = re.compile(
    rf'\( umask 77 && mkdir -p "` echo (?P<parent>{PATH}) `" ?&& mkdir "` echo (?P<path>(?P=parent)/?(?P<name>[\w.-]+))'
    r' `" && echo (?P=name)="` echo (?P=path) `" \)',
    re.ASCII,
)
PERMIT = re.compile(rf"chmod u\+(?P<rights>x|rwx)(?P<paths>(?: {PATH})+)", re.ASCII)
REMOVE = re.compile(rf"rm -f -r (?P<path>{PATH}) > /dev/null 2>&1", re.ASCII)
# A zip begins with "PK\3\4". Its end is the quote that closes the text.
ARCHIVE = re.compile(rb"""(?:\n *ZIPDATA = (?:\"\"\"|')|\nzip_data=')(?=UEsDB)""")


def unwrapped(cmd: str) -> str:
    """Takes off the shell in which Ansible wraps each command."""
    words = _words(cmd)
    inner = words[2] if len(words) == 3 and words[:2] == ["/bin/sh", "-c"] else cmd
    return inner.removesuffix(" && sleep 0")


def without_become(cmd: str, become: Any) -> tuple[str | None, dict[str, Any]]:
    """The command that sudo would run, and that sudo. No command, if it cannot be told apart."""
    success = become and become.success
    if not success or success not in cmd:
        return cmd, {}
    sudo = sudo_of(become)
    words = _words(unwrapped(cmd))
    if become.prompt and become.prompt in words:
        del words[words.index(become.prompt) - 1 : words.index(become.prompt) + 1]
    greeting = f"echo {success} ; "
    if sudo and words[:-1] == [*sudo["become"], "/bin/sh", "-c"] and words[-1].startswith(greeting):
        return words[-1][len(greeting) :], sudo
    return None, {}


def as_module(command: str) -> dict[str, Any] | None:
    """The interpreter and the environment, if the command does nothing but start the one with the other."""
    inner = unwrapped(command)
    *assignments, interpreter = _words(inner) or [""]
    env = {name: value for name, _, value in (word.partition("=") for word in assignments)}
    rebuilt = " ".join([*(f"{name}={shlex.quote(value)}" for name, value in env.items()), interpreter])
    if rebuilt == inner.strip() and interpreter.startswith("/") and all(map(str.isidentifier, env)):
        return {"interpreter": interpreter, "env": env}
    return None


def archive_in(payload: bytes) -> dict[str, int] | None:
    """Where the module's archive lies, if this is one of Ansible's wrapped modules."""
    found = ARCHIVE.search(payload) if b"_ansiballz_main" in payload else None
    end = payload.find(found[0][-1:], found.end()) if found else -1
    return {"at": found.end(), "length": end - found.end()} if found and end > 0 else None


def _words(cmd: str) -> list[str]:
    try:
        return shlex.split(cmd)
    except ValueError:
        return []
