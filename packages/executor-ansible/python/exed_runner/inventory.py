"""Keeps one reading of the inventory in memory, and lets Ansible match patterns against it."""

from __future__ import annotations

import atexit
import os
import shutil
import signal
import sys
import tempfile
from typing import Any

from . import processes
from .own_state import make_state_private
from .wire import Message, Wire

REGEX_SECONDS = 1


def serve_inventory(wire: Wire, request: Message, directory: str) -> None:
    from ansible.errors import AnsibleError

    temporary = tempfile.mkdtemp(dir=directory)
    stderr_path = os.path.join(temporary, "stderr")
    processes.redirect_stdio(stderr_path)
    try:
        make_state_private(temporary)
        inventory = _load(request["argv"])
    except AnsibleError as error:
        sys.stderr.flush()
        return wire.send({"error": f"{processes.read_ends(stderr_path)}\nERROR! {error}"})
    except Exception as error:
        return wire.send({"unsupported": repr(error)})
    finally:
        processes.redirect_stdio(os.devnull)
        # Ends the agent that ssh_agent = auto has started.
        atexit._run_exitfuncs()
        shutil.rmtree(temporary, ignore_errors=True)

    wire.send({"hosts": _match(inventory, "all")})
    while (question := wire.receive()) is not None:
        try:
            if "pattern" in question:
                wire.send({"hosts": _match(inventory, question["pattern"])})
            else:
                wire.send({"groups": inventory.get_groups_dict()})
        except Exception as error:
            wire.send({"error": str(error)})


def _load(argv: list[str]) -> Any:
    """Sets up as the `ansible` command does, so that vaults, plugins and settings all apply."""
    from ansible.cli import CLI
    from ansible.cli.adhoc import AdHocCLI

    command = AdHocCLI(argv)
    CLI.run(command)
    return command._play_prereqs()[1]


def _match(inventory: Any, pattern: str) -> list[str]:
    # Every caller waits for this one reader, and a regular expression can take for ever.
    signal.signal(signal.SIGALRM, _give_up)
    signal.setitimer(signal.ITIMER_REAL, REGEX_SECONDS if "~" in pattern else 0)
    try:
        return [str(host.name) for host in inventory.get_hosts(pattern)]
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        # Callers choose the patterns, so Ansible's cache of them would grow without bound.
        inventory.clear_pattern_cache()


def _give_up(*_: Any) -> None:
    raise RuntimeError(f"matching it takes more than {REGEX_SECONDS} s")
