"""Ends one of Salt's jobs on a minion, with all that it started, and prints what is left as JSON.

Salt's own term_job ends only the job's process, and then no longer knows of the rest.
"""

import contextlib
import json
import os
import signal
import sys
import time
from typing import Any, Callable, Dict, Optional, Set, TypeVar

import psutil  # type: ignore  # Salt needs it too.

GRACE_SECONDS = {signal.SIGTERM: 2.0, signal.SIGKILL: 1.0}
SET_BY_SHELLS = {"_", "PWD", "OLDPWD", "SHLVL"}

T = TypeVar("T")


def main(_order: Dict[str, Any]) -> None:
    job = int(sys.argv[1])
    if job in {parent.pid for parent in psutil.Process().parents()}:
        return print(json.dumps({"doubt": "the minion runs its jobs in threads (multiprocessing: False)"}))
    # Held still, it can neither go on to the next state nor start anything unseen.
    if not job or not _send(job, signal.SIGSTOP):
        return print(json.dumps({"absent": True}))
    sessions: Set[int] = set()
    try:
        commands = _family({job}, sessions) - {job}
        markers = {_environment(pid).get("EXED_STEP", "") for pid in commands}
        markers -= {"", _environment(job).get("EXED_STEP", "")}
        alive = _family(commands | _escaped(job, commands, markers), sessions) - {job}
        suspects = set() if markers else _orphans_like(job, commands) - alive
    finally:
        _send(job, signal.SIGKILL)

    for number, seconds in GRACE_SECONDS.items():
        until, first = time.monotonic() + seconds, True
        while alive and time.monotonic() < until:
            # What a TERM handler starts in order to tidy up is left alone until the KILL.
            for pid in alive if first or number == signal.SIGKILL else ():
                _send(pid, number)
            first = False
            time.sleep(0.02)
            alive = _family(alive, sessions)
    # One that was another job's may be on its way out.
    until = time.monotonic() + sum(GRACE_SECONDS.values())
    while (suspects := _family(suspects, set())) and time.monotonic() < until:
        time.sleep(0.05)
    left = ", ".join(map(str, sorted(alive or suspects)))
    doubt = f"processes {left} are still running" + ("" if alive else ", and may have been started by it")
    print(json.dumps({"doubt": doubt} if left else {}))


def _ask(pid: int, question: Callable[[Any], T]) -> Optional[T]:
    try:
        return question(psutil.Process(pid))
    except (psutil.Error, OSError):
        return None


def _environment(pid: int) -> Dict[str, str]:
    variables = _ask(pid, psutil.Process.environ) or {}
    return {name: value for name, value in variables.items() if name not in SET_BY_SHELLS}


def _pipes(pid: int) -> Set[str]:
    """Those to which its output goes."""
    targets = (_ask(pid, lambda _: os.readlink(f"/proc/{pid}/fd/{fd}")) or "" for fd in (1, 2))
    return {target for target in targets if target.startswith("pipe:")}


def _escaped(job: int, commands: Set[int], markers: Set[str]) -> Set[int]:
    """Those that bear a command's marker or write to its output, whatever their parent and session."""
    # A command may have inherited the minion's own output.
    pipes = {pipe for pid in commands for pipe in _pipes(pid)} - _pipes(job)
    return {pid for pid in psutil.pids() if _pipes(pid) & pipes or _environment(pid).get("EXED_STEP") in markers}


def _orphans_like(job: int, commands: Set[int]) -> Set[int]:
    """A state's commands bear no marker. These began since, in the same environment, but could be another job's."""
    since = min(filter(None, (_ask(pid, psutil.Process.create_time) for pid in commands)), default=float("inf"))
    adopters = {1, *(parent.pid for parent in _ask(job, psutil.Process.parents) or ())}
    environments = [variables.items() for variables in map(_environment, commands) if variables]
    return {
        pid
        for pid in psutil.pids()
        if _ask(pid, lambda process: process.ppid() in adopters and process.create_time() >= since)
        and any(variables <= _environment(pid).items() for variables in environments)
    }


def _send(pid: int, number: int) -> bool:
    with contextlib.suppress(OSError):
        os.kill(pid, number)
        return True
    return False


def _family(known: Set[int], sessions: Set[int]) -> Set[int]:
    """Those of `known` that live, their descendants, and all in the sessions that any of them has begun."""
    table = {}
    for process in psutil.process_iter():
        with contextlib.suppress(psutil.Error, OSError):
            if process.status() != psutil.STATUS_ZOMBIE:
                table[process.pid] = process.ppid(), os.getsid(process.pid)
    family = known & set(table)
    while True:
        sessions.update(pid for pid in family if table[pid][1] == pid)
        kin = {pid for pid, (parent, session) in table.items() if parent in family or session in sessions}
        if kin <= family:
            return family
        family |= kin
