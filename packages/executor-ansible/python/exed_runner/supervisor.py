"""Watches over one run, and stops it when EXEd says so, dies or falls silent.

It is a process of its own, so the work ends even if EXEd was killed or frozen.
"""

from __future__ import annotations

import contextlib
import os
import select
import shutil
import signal
import time

from . import run_files
from .command import Command, Launcher
from .remote_stop import stop_remote_steps
from .wire import Message, Wire


def supervise(wire: Wire, request: Message, launch: Launcher) -> None:
    directory = request["directory"]
    try:
        os.makedirs(directory, 0o700, exist_ok=True)
        run_files.create(os.path.join(directory, "keeper"), str(os.getpid()))
        outcome = _run(wire, request, launch)
    finally:
        shutil.rmtree(directory, ignore_errors=True)
    with contextlib.suppress(ConnectionError):
        wire.send({"event": "exit", **outcome})
    # EXEd hangs up first. If a heartbeat met a closed socket, it would drop the events it has yet to read.
    while wire.receive() is not None:
        pass


def _run(wire: Wire, request: Message, launch: Launcher) -> Message:
    journal = os.path.join(request["directory"], "steps")
    try:
        run_files.lay_out(request["directory"], request["files"], request["links"])
    except OSError as error:
        return {"code": 1, "stderr": f"ERROR! its files cannot be written: {error}", "interruption": None, "doubts": {}}
    command = Command(launch, request["argv"], request["directory"], wire.fd, request["settings"])
    interruption = _watch(wire, command, request["directory"], request["silenceSeconds"])
    command.end()
    # Also after Ansible crashed: its steps may go on without it.
    doubts = stop_remote_steps(journal, request, launch) if interruption or command.code != 0 else {}
    return {"code": command.code, "stderr": command.stderr(), "interruption": interruption, "doubts": doubts}


def _watch(wire: Wire, command: Command, directory: str, silence_seconds: float) -> str | None:
    """Returns when the command has exited, or with the reason to stop it."""
    terminated: list[int] = []
    signal.signal(signal.SIGTERM, lambda number, _frame: terminated.append(number))
    heard = time.monotonic()
    while command.poll() is None:
        ready = [wire.fd] if wire.has_message() else select.select([wire.fd, command.exited_fd], [], [], 0.25)[0]
        if terminated:
            return "its supervisor was terminated"
        if wire.fd in ready:
            message = wire.receive()
            if message is None or message.get("stop"):
                return "it was told to stop"
            if "answer" in message:
                run_files.pass_on(directory, message["answer"])
            heard = time.monotonic()
        elif command.exited_fd in ready:
            time.sleep(0.001)
        if time.monotonic() - heard > silence_seconds:
            return f"the EXEd process was silent for {silence_seconds:.0f} s"
    return None
