"""Starting and ending processes on this machine."""

from __future__ import annotations

import contextlib
import os
import re
import signal
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator

TERM_GRACE_SECONDS = 2.0
CONNECTION_DAEMON = re.compile(rb"ansible-connection$|ansible_connection_cli_stub\.py$")


def fork(body: Callable[[], int | None]) -> int:
    """Runs `body` in a new session, where there is no terminal to prompt on."""
    pid = os.fork()
    if pid:
        return pid
    code = 1
    try:
        os.setsid()
        code = body() or 0
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(code)


def redirect_stdio(stderr_path: str) -> None:
    null = os.open(os.devnull, os.O_RDWR)
    errors = os.open(stderr_path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o600)
    for source, target in ((null, 0), (null, 1), (errors, 2)):
        os.dup2(source, target)
    os.close(null)
    os.close(errors)


@contextlib.contextmanager
def stderr_kept(path: str) -> Iterator[None]:
    original = os.dup(2)
    with open(path, "wb") as file:
        os.dup2(file.fileno(), 2)
    try:
        yield
    finally:
        sys.stderr.flush()
        os.dup2(original, 2)
        os.close(original)


def read_ends(path: str, size: int = 1 << 18) -> str:
    """Whole lines from the start and the end of a file: the first warnings, and the error that ended the run."""
    with open(path, "rb") as file:
        text = file.read(2 * size)
        if file.read(1):
            file.seek(-size, os.SEEK_END)
            text = text[:size].rpartition(b"\n")[0] + b"\n" + file.read().partition(b"\n")[2]
    return text.decode(errors="replace")


def end_tree(root: int) -> None:
    """Ends Ansible and its descendants.

    It goes by ancestry, because from 2.19 the workers leave the process group, while a daemon
    that an earlier step started may still be in it.
    """
    _signal([root], signal.SIGSTOP)
    workers = [pid for pid, parent in _parents().items() if parent == root]
    _signal(workers, signal.SIGSTOP)
    commands = _family(workers) - set(workers)
    # Ansible itself gets no chance to start one more step.
    _signal([root, *workers], signal.SIGKILL)
    _end(commands | _persistent_connections(root))


def end_connections(root: int) -> None:
    """For an Ansible that has ended without closing them."""
    _end(_persistent_connections(root))


def _persistent_connections(root: int) -> set[int]:
    """The daemons that hold sessions to devices. Each is given its starter's parent, and then a task's id."""
    # For a step that runs without a fork, that parent is this process.
    parents = ([b"%d" % root], [b"%d" % os.getpid()])
    return {
        pid
        for pid, words in _command_lines().items()
        if words[-2:-1] in parents and any(map(CONNECTION_DAEMON.search, words))
    }


def _command_lines() -> dict[int, list[bytes]]:
    if not os.path.exists("/proc/self/stat"):
        listing = subprocess.check_output(["ps", "-Aww", "-o", "pid=", "-o", "args="])
        return {int(pid): words for pid, *words in map(bytes.split, listing.splitlines())}
    lines = {}
    for pid in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError), open(f"/proc/{pid}/cmdline", "rb") as file:
            lines[int(pid)] = file.read().split(b"\0")[:-1]
    return lines


def _end(commands: set[int]) -> None:
    _signal(commands, signal.SIGTERM)
    deadline = time.monotonic() + TERM_GRACE_SECONDS
    while commands and (commands := _family(commands)) and time.monotonic() < deadline:
        time.sleep(0.02)
    _signal(commands, signal.SIGKILL)


def _signal(pids: Iterable[int], number: int) -> None:
    for pid in pids:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.kill(pid, number)


def _family(roots: Iterable[int]) -> set[int]:
    """Those of `roots` that are alive, with all their descendants."""
    parents = _parents()
    family = set(roots) & parents.keys()
    while children := {pid for pid, parent in parents.items() if parent in family} - family:
        family |= children
    return family


def _parents() -> dict[int, int]:
    if os.path.exists("/proc/self/stat"):
        rows = []
        for pid in filter(str.isdigit, os.listdir("/proc")):
            with contextlib.suppress(OSError, ValueError), open(f"/proc/{pid}/stat", "rb") as stat:
                state, parent = stat.read().rpartition(b")")[2].split()[:2]
                rows.append((pid, state, parent))
    else:
        listing = subprocess.check_output(["ps", "-A", "-o", "pid=", "-o", "stat=", "-o", "ppid="])
        rows = [line.split() for line in listing.splitlines()]
    return {int(pid): int(parent) for pid, state, parent in rows if not state.startswith(b"Z")}
