"""A long-lived process that has Ansible imported, and forks for each connection."""

from __future__ import annotations

import atexit
import os
import select
import shutil
import signal
import socket
import sys

from . import processes
from .inventory import serve_inventory
from .own_state import make_state_private
from .preload import preload
from .supervisor import supervise
from .wire import Wire


def serve(directory: str, location: str) -> None:
    os.makedirs(directory, 0o700, exist_ok=True)
    try:
        with processes.stderr_kept(os.path.join(directory, "warnings")):
            preload(location, directory)
        warnings = processes.read_ends(os.path.join(directory, "warnings"))
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(os.path.join(directory, "socket"))
            listener.listen(1024)
            # The kernel reaps the forks.
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)
            print("ready", flush=True)
            # Standard input ends when EXEd does, however it dies.
            while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
                with listener.accept()[0] as connection:
                    processes.fork(lambda: _handle(listener, connection, directory, warnings))
    finally:
        shutil.rmtree(directory, ignore_errors=True)


def _handle(listener: socket.socket, connection: socket.socket, directory: str, warnings: str) -> None:
    listener.close()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    processes.redirect_stdio(os.devnull)
    wire = Wire(connection.fileno())
    wire.send({"event": "hello", "pid": os.getpid()})
    request = wire.receive()
    if request is None:
        return
    if request["kind"] == "end":
        os.killpg(request["pid"], signal.SIGKILL)
        return
    if request["kind"] == "inventory":
        serve_inventory(wire, request, directory)
        return

    def launch(argv: list[str], temporary: str) -> int:
        # Ansible warns of its settings once, on import, and the plain command would do so in every run.
        sys.stderr.write(warnings)
        return _run_playbook(argv, temporary)

    supervise(wire, request, launch)


def _run_playbook(argv: list[str], temporary: str) -> int:
    from ansible.cli.playbook import PlaybookCLI

    make_state_private(temporary)
    sys.argv = argv
    try:
        PlaybookCLI.cli_executor(argv)
    except SystemExit as exit:
        return exit.code if isinstance(exit.code, int) else int(bool(exit.code))
    finally:
        atexit._run_exitfuncs()
        sys.stderr.flush()
    return 0
