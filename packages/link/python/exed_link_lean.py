"""What a first command needs of `json` and `subprocess`. Loading those takes longer than starting Python does."""

import importlib
import os
import sys
from typing import Any, Dict, List, Optional, Tuple

try:
    signal: Any = importlib.import_module("_signal")
except ImportError:
    signal = importlib.import_module("signal")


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
    if sys.version_info >= (3, 8) and sys.platform == "linux":
        actions = [(os.POSIX_SPAWN_DUP2, fd, target) for target, fd in enumerate(streams)]
        actions += [(os.POSIX_SPAWN_CLOSE, fd) for fd in _inherited]
        try:
            # Python ignores these. Only glibc's own two, 32 and 33, stay ignored, as under any posix_spawn.
            ignored = (signal.SIGPIPE, signal.SIGXFSZ)
            return os.posix_spawn(argv[0], argv, env, file_actions=actions, setsid=True, setsigdef=ignored), None
        except NotImplementedError:
            pass
    stdin, stdout, stderr = streams
    popen = importlib.import_module("subprocess").Popen
    process = popen(argv, env=env, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True)
    return process.pid, process


def _is_inherited(fd: int) -> bool:
    try:
        return fd > 2 and os.get_inheritable(fd)
    except OSError:
        return False


def _open_descriptors() -> Any:
    return map(int, os.listdir("/proc/self/fd")) if os.path.isdir("/proc/self/fd") else range(256)


# What the login has left open. All that Python opens is closed by an exec.
_inherited = list(filter(_is_inherited, _open_descriptors()))
