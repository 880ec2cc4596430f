"""What a first command needs of `json` and `subprocess`. Loading those takes longer than starting Python does."""

import importlib
import os
from typing import Any, Dict, List, Optional, Tuple

try:
    signal: Any = importlib.import_module("_signal")
except ImportError:
    signal = importlib.import_module("signal")

_is_first = True


class _Strict:
    strict, object_hook, object_pairs_hook = True, None, None
    parse_float, parse_int, parse_constant = float, int, float


def from_json(text: str) -> Any:
    try:
        return importlib.import_module("_json").make_scanner(_Strict)(text, 0)[0]
    except Exception:
        return importlib.import_module("json").loads(text)


def to_json(message: Dict[str, Any]) -> str:
    if all(type(value) in (int, bool) or value == [] for value in message.values()):
        return "{%s}" % ", ".join('"%s": %s' % (name, repr(value).lower()) for name, value in message.items())
    return importlib.import_module("json").dumps(message)


def spawn(argv: List[bytes], env: Dict[bytes, bytes], streams: List[int]) -> Tuple[int, Optional[Any]]:
    """In a new session. Returns the pid, and the Popen if it took one, which has to be told of the exit."""
    global _is_first
    # Once it is loaded, Popen is quicker than a fork. posix_spawn would leave two signals ignored.
    pid = _fork_and_exec(argv, env, streams) if _is_first and os.path.isdir("/proc/self/fd") else None
    _is_first = False
    if pid:
        return pid, None
    stdin, stdout, stderr = streams
    popen = importlib.import_module("subprocess").Popen
    process = popen(argv, env=env, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True)
    return process.pid, process


def _fork_and_exec(argv: List[bytes], env: Dict[bytes, bytes], streams: List[int]) -> Optional[int]:
    """None if it did not start. Popen then has the words for why."""
    reader, writer = os.pipe()
    try:
        pid = os.fork()
        if not pid:
            try:
                _become(argv, env, streams, writer)
            except BaseException:
                os.write(writer, b"!")
            finally:
                os._exit(1)
    except OSError:
        os.close(reader)
        return None
    finally:
        os.close(writer)
    has_failed = os.read(reader, 1)
    os.close(reader)
    if has_failed:
        os.waitpid(pid, 0)
    return None if has_failed else pid


def _become(argv: List[bytes], env: Dict[bytes, bytes], streams: List[int], until_exec: int) -> None:
    os.setsid()
    # Python ignores these.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    for target, fd in enumerate(streams):
        os.dup2(fd, target)
    for fd in map(int, os.listdir("/proc/self/fd")):
        if fd > 2 and fd != until_exec:
            os.closerange(fd, fd + 1)
    os.execve(argv[0], argv, env)
