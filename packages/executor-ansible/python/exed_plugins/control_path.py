"""Keeps apart the shared connections of projects, and of hosts that have one address behind different gateways.

Ansible names a control socket after the address, port and user alone, and so do most ssh configs.
The second such host would be given the connection to the first, and one project the login of another.
"""

from __future__ import annotations

import hashlib
import os
import re
from typing import Any

from ansible import constants
from ansible.utils.path import unfrackpath

from . import run

ARGUMENT_OPTIONS = ("ssh_args", "ssh_common_args", "ssh_extra_args")
LEADS_ELSEWHERE = re.compile(r"(?i:proxycommand|proxyjump|hostname)|(^|\s)-[JF]")
NAMES_A_SOCKET = re.compile(r"(?i:controlpath)|(^|\s)-S")


def with_own_control_path(connection: Any, argv: list[bytes], program: str) -> list[bytes]:
    # A master would outlive the job, and let a later one in with its credentials.
    if run.settings.get("sharesNoLogin"):
        return with_option(argv, program, "ControlPath=none")
    ways = [text for text in _arguments_of_the_host(connection) if LEADS_ELSEWHERE.search(text)]
    if realm := run.settings.get("realm"):
        ways.append(f"project {realm}")
    elif not ways or any(map(NAMES_A_SOCKET.search, ways)):
        return argv
    directory = unfrackpath(connection.get_option("control_path_dir"))
    os.makedirs(directory, 0o700, exist_ok=True)
    identity = [str(part) for part in (connection.host, connection.port, connection.user, *ways)]
    path = os.path.join(directory.replace("%", "%%"), hashlib.sha256(repr(identity).encode()).hexdigest()[:10])
    return with_option(argv, program, f'ControlPath="{path}"')


def with_option(argv: list[bytes], program: str, option: str) -> list[bytes]:
    """Ahead of the others, since the first value wins. sshpass may come before the program."""
    after = argv.index(os.fsencode(program)) + 1
    return [*argv[:after], b"-o", os.fsencode(option), *argv[after:]]


def _arguments_of_the_host(connection: Any) -> list[str]:
    """Those that come from variables. What ansible.cfg says is the same for every host."""
    plugin = {"plugin_type": "connection", "plugin_name": connection._load_name}
    given = {name: connection.get_option(name) for name in ARGUMENT_OPTIONS}
    config = getattr(constants, "config")
    return [str(text) for name, text in given.items() if text and text != config.get_config_value(name, **plugin)]
