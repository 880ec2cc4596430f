"""One request's process, from its start to its end."""

import importlib
import os
import sys
import time
from typing import Any, Callable, Dict, List, Optional, Set

from exed_link_lean import signal, spawn

STDOUT, STDERR, REPORT = 1, 2, 3
# How long to go on reading after the exit, if something that the command left behind holds the pipes.
LINGER_SECONDS = 0.2
TERM_SECONDS, KILL_SECONDS = 2.0, 1.0


class Command:
    def __init__(self, request: Dict[str, Any], data: bytes, archive: bytes) -> None:
        """With an `archive`, a fork may stand in for the module's interpreter."""
        self.watched: bool = request.get("watch", False)
        # It is stopped after this many seconds of silence, since EXEd may be frozen.
        self.leash: float = request.get("leash", 0)
        self.code: Optional[int] = None
        self.stopped_at: Optional[float] = None
        self.survivors: Set[int] = set()
        # The read ends of its pipes, and which stream each is.
        self.reading: Dict[int, int] = {}
        self.stdin: Optional[int] = None
        self._room: Dict[int, int] = dict.fromkeys((STDOUT, STDERR), request.get("keep", sys.maxsize))
        self._unsent = bytearray(data)
        # Whether more input may follow what came with the request.
        self._input_open: bool = request.get("interactive", False)
        # For its stderr, once it has ended.
        self.last_words = b""
        self._is_module = False
        # Ansible's steps come with a marker of their own.
        self._marker = {"EXED_STEP": os.urandom(16).hex()} if self.leash else {}
        self._report = b""
        self._exited_at = 0.0
        self._process: Optional[Any] = None
        self.pid = self._start(request, data, archive)

    def _start(self, request: Dict[str, Any], data: bytes, archive: bytes) -> int:
        module = request.get("module")
        in_fork = archive and module and _modules().prepare(module["interpreter"], module["env"], data, archive)
        ends: List[int] = []
        try:
            for stream in (STDOUT, STDERR, REPORT) if in_fork else (STDOUT, STDERR):
                reader, writer = os.pipe()
                self.reading[reader] = stream
                ends.append(writer)
                os.set_blocking(reader, False)
            if module and in_fork:
                self._is_module = True
                return _fork(ends, lambda: _modules().run(data, archive, module["env"], REPORT))
            if "get" in request:
                return _fork(ends, lambda: _print_file(request["get"], request["largest"]))
            if data or self._input_open:
                stdin, self.stdin = os.pipe()
                os.set_blocking(self.stdin, False)
            else:
                stdin = os.open(os.devnull, os.O_RDWR)
            ends.insert(0, stdin)
            # The blank keeps a leading "-" from being read as an option. FreeBSD's sh would run a "--".
            argv = [b"/bin/sh", b"-c", b" " + request["cmd"].encode("utf-8", "surrogateescape")]
            pid, self._process = spawn(argv, _environment({**request.get("env", {}), **self._marker}), ends)
            return pid
        except BaseException:
            ends.extend([*self.reading, *filter(None, [self.stdin])])
            raise
        finally:
            for fd in ends:
                os.close(fd)

    def give(self, data: bytes) -> None:
        """More input; nothing is its end."""
        self._unsent += data
        self._input_open = self._input_open and bool(data)
        if self.stdin is not None:
            self.feed()

    def has_input_waiting(self) -> bool:
        return bool(self._unsent)

    def feed(self) -> None:
        assert self.stdin is not None
        try:
            del self._unsent[: os.write(self.stdin, self._unsent)]
        except BlockingIOError:
            return
        except BrokenPipeError:
            self._unsent.clear()
            self._input_open = False
        if not self._unsent and not self._input_open:
            os.close(self.stdin)
            self.stdin = None

    def read(self, fd: int) -> bytes:
        """What is new on that pipe and is to be passed on."""
        stream = self.reading[fd]
        try:
            chunk = os.read(fd, 1 << 20)
        except BlockingIOError:
            return b""
        if not chunk:
            os.close(fd)
            del self.reading[fd]
        if stream == REPORT:
            self._report += chunk
            return b""
        kept = chunk[: self._room[stream]]
        self._room[stream] -= len(kept)
        return kept

    def stop(self) -> None:
        if self.stopped_at is None and not (self.code is not None and not self.reading):
            self.stopped_at = time.monotonic()
            if self._input_open:
                self.give(b"")
            processes = _processes()
            escaped = processes.bearing(self._marker["EXED_STEP"]) if self._marker else set()
            self.survivors = processes.family(self.pid, escaped)
            for pid in self.survivors:
                processes.send(pid, signal.SIGTERM)

    def is_over(self) -> bool:
        now = time.monotonic()
        if self.code is None:
            pid, status = os.waitpid(self.pid, os.WNOHANG)
            if pid:
                self.code = 128 + os.WTERMSIG(status) if os.WIFSIGNALED(status) else os.WEXITSTATUS(status)
                self._exited_at = now
                if self._is_module and os.WIFSIGNALED(status) and self.stopped_at is None:
                    self.last_words = _modules().last_words(os.WTERMSIG(status))
                if self._process:
                    self._process.returncode = self.code
        if self.stopped_at is None:
            return self.code is not None and (not self.reading or now > self._exited_at + LINGER_SECONDS)

        processes = _processes()
        self.survivors = processes.family(self.pid, self.survivors)
        if now > self.stopped_at + TERM_SECONDS:
            for pid in self.survivors:
                processes.send(pid, signal.SIGKILL)
        return (self.code is not None and not self.survivors) or now > self.stopped_at + TERM_SECONDS + KILL_SECONDS

    def close(self) -> None:
        if self._report:
            _modules().remember(self._report)
        if self.stdin is not None:
            os.close(self.stdin)
        for fd, stream in self.reading.items():
            if stream != REPORT and self.stopped_at is None:
                _keep_draining(fd)
            os.close(fd)


def _modules() -> Any:
    """Not loaded at the start, which commands would have to wait for."""
    return importlib.import_module("exed_link_modules")


def _processes() -> Any:
    return importlib.import_module("exed_link_processes")


def _keep_draining(fd: int) -> None:
    """A daemon would die of SIGPIPE at its next write if nobody held the other end."""
    os.set_blocking(fd, True)
    subprocess = importlib.import_module("subprocess")
    null = subprocess.DEVNULL
    subprocess.call("exec 3<&0; cat <&3 &", shell=True, stdin=fd, stdout=null, stderr=null, start_new_session=True)


def _environment(extra: Dict[str, str]) -> Dict[bytes, bytes]:
    env = dict(os.environb)
    env.update((name.encode(), value.encode()) for name, value in extra.items())
    return env


def _print_file(path: str, largest: int) -> int:
    """Its mode on a line, and then its content."""
    with open(path.encode("utf-8", "surrogateescape"), "rb") as file, open(1, "wb") as out:
        data = file.read(largest + 1)
        if len(data) > largest:
            return 1
        out.write(b"%d\n" % os.fstat(file.fileno()).st_mode + data)
    return 0


def _fork(ends: List[int], body: Callable[[], int]) -> int:
    """Runs `body` in a new session, with `ends` as its descriptors from 1 on and nothing of the link."""
    pid = os.fork()
    if pid:
        return pid
    code = 1
    try:
        os.setsid()
        signal.set_wakeup_fd(-1)
        for number in (signal.SIGCHLD, signal.SIGHUP, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        for target, fd in enumerate(ends, 1):
            os.dup2(fd, target, inheritable=target != REPORT)
        for fd in map(int, os.listdir("/proc/self/fd")) if os.path.isdir("/proc/self/fd") else range(4096):
            if fd > len(ends):
                os.closerange(fd, fd + 1)
        code = body()
    except BaseException as error:
        os.write(2, str(error).encode("utf-8", "replace"))
    finally:
        os._exit(code)
