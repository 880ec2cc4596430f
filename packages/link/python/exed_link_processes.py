"""Finds and signals the processes of one command. Runs on hosts, whose Python may be as old as 3.6."""

import contextlib
import os
from typing import Set


def family(leader: int, known: Set[int]) -> Set[int]:
    """The live processes of the leader's session, those already `known`, and their descendants."""
    if not os.path.exists("/proc/self/stat"):
        return {-leader} if send(-leader, 0) else set()
    parents, found = {}, set()
    for pid in map(int, filter(str.isdigit, os.listdir("/proc"))):
        try:
            with open("/proc/%d/stat" % pid, "rb") as file:
                state, parent, _group, session = file.read().rpartition(b")")[2].split()[:4]
        except (OSError, ValueError):
            continue
        if state != b"Z":
            parents[pid] = int(parent)
            if leader in (pid, int(session)) or pid in known:
                found.add(pid)
    while True:
        children = {pid for pid, parent in parents.items() if parent in found} - found
        if not children:
            return found
        found |= children


def bearing(marker: str) -> Set[int]:
    """Those with this marker in their environment, which may have left both the session and the family."""
    found = set()
    for pid in filter(str.isdigit, os.listdir("/proc") if os.path.isdir("/proc") else ()):
        with contextlib.suppress(OSError), open("/proc/%s/environ" % pid, "rb") as file:
            if b"EXED_STEP=" + marker.encode() in file.read().split(b"\0"):
                found.add(int(pid))
    return found


def send(pid: int, number: int) -> bool:
    """False if there is no such process."""
    try:
        os.kill(pid, number)
    except ProcessLookupError:
        return False
    except PermissionError:
        pass
    return True
