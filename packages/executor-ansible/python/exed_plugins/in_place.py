"""Runs a step in Ansible's main process, without the fork for each host.

This is only for EXEd's own step that reads connection settings. It changes nothing, so it can be
repeated in a fork if anything goes wrong, and no later step can see what it leaves behind.
"""

from __future__ import annotations

import contextlib
import functools
import glob
import io
import os
import signal
import time
import types
from typing import Any, NoReturn

from ansible.executor.process.worker import WorkerProcess
from ansible.plugins import loader
from ansible.utils.display import Display

# A lookup in a host's variables may wait for a server, which forks do side by side.
MOST_SECONDS_WAITED = 1.0


def spare_forks() -> None:
    fork, waited = WorkerProcess.start, 0.0

    def start(worker: Any) -> None:
        nonlocal waited
        if waited > MOST_SECONDS_WAITED:
            return fork(worker)
        began = time.monotonic() - time.process_time()
        try:
            _run_here(worker)
        except Exception:
            waited = float("inf")
            return fork(worker)
        # A short wait is only the turn of another process.
        idle = time.monotonic() - time.process_time() - began
        waited += idle if idle > 0.2 else 0

    setattr(WorkerProcess, "start", start)
    # Ansible lists its plugins many times for each host, and nothing in this run adds one.
    setattr(loader, "glob", types.SimpleNamespace(**{**vars(glob), "glob": functools.cache(glob.glob)}))


def _run_here(worker: Any) -> None:
    host, own = worker._host, dict(vars(worker))
    variables, groups = host.vars, host.groups
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    printed = io.StringIO()
    with open(os.devnull) as nothing, contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        vars(worker).update(_task=worker._task.copy(), _new_stdin=nothing, _detach=_skip, _hard_exit=_give_up)
        vars(Display())["set_queue"] = _skip
        try:
            worker.run()
        finally:
            del vars(Display())["set_queue"]
            vars(worker).clear()
            vars(worker).update(own)
            host.vars, host.groups = variables, groups
            for number, handler in handlers.items():
                signal.signal(number, handler)


def _skip(*_: Any) -> None:
    pass


def _give_up(error: Any) -> NoReturn:
    raise RuntimeError(error)
