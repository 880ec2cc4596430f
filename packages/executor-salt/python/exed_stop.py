"""Ends one of Salt's jobs on a minion, with all that it started, and prints what is left as JSON.

Salt's own term_job ends only the job's process, and then no longer knows of the rest.
"""

import contextlib
import json
import os
import signal
import sys
import time
from typing import Any, Dict, Set

import psutil  # type: ignore  # Salt needs it too.

GRACE_SECONDS = {signal.SIGTERM: 2.0, signal.SIGKILL: 1.0}


def main(_order: Dict[str, Any]) -> None:
    job = int(sys.argv[1])
    if job in {parent.pid for parent in psutil.Process().parents()}:
        return print(json.dumps({"doubt": "the minion runs its jobs in threads (multiprocessing: False)"}))
    # Held still, it can neither go on to the next state nor start anything unseen.
    if not job or not _send(job, signal.SIGSTOP):
        return print(json.dumps({"absent": True}))
    sessions: Set[int] = set()
    try:
        alive = _family({job}, sessions) - {job}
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
    left = ", ".join(map(str, sorted(alive)))
    print(json.dumps({"doubt": f"processes {left} are still running"} if alive else {}))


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
