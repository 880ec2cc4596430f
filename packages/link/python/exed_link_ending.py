"""Ends a module's fork as its own interpreter would have ended.

Python's real finalisation would walk, and so copy, all that the fork has inherited.
"""

import atexit
import contextlib
import gc
import io
import sys
import threading
from typing import Any, Callable, Optional, Set

INTERRUPTED = 130
UNFLUSHED = 120
BUFFERED = {io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom}


def run_to_the_end(program: Callable[[], Any]) -> int:
    """Returns the exit code."""
    inherited = set(sys.modules) - {"__main__"}
    code = _exit_code(_raised_by(program))
    _flush()
    getattr(threading, "_shutdown")()
    atexit._run_exitfuncs()
    flushed = _flush()
    _flush_files()
    _drop_modules(inherited)
    return code if _flush() and flushed else UNFLUSHED


def _raised_by(function: Callable[..., Any], *args: Any) -> Optional[BaseException]:
    try:
        function(*args)
    except BaseException as error:
        trace = error.__traceback__
        while trace and trace.tb_frame.f_code.co_filename.startswith("exed_link_"):
            trace = trace.tb_next
        return error.with_traceback(trace)
    return None


def _exit_code(error: Optional[BaseException]) -> int:
    if error is None:
        return 0
    if not isinstance(error, SystemExit):
        return _report(error)
    if isinstance(error.code, int):
        return error.code & 0xFF if abs(error.code) <= sys.maxsize else 0xFF
    if error.code is not None:
        _say(str(error.code))
    return int(error.code is not None)


def _report(error: BaseException) -> int:
    """Some modules, such as `file` before ansible-core 2.19, give their answer from sys.excepthook."""
    if not hasattr(sys, "excepthook"):
        _say("sys.excepthook is missing")
        _show(error)
    else:
        failure = _raised_by(sys.excepthook, type(error), error, error.__traceback__)
        if isinstance(failure, SystemExit):
            return _exit_code(failure)
        if failure:
            _say("Error in sys.excepthook:")
            _show(failure)
            _say("\nOriginal exception was:")
            _show(error)
    return INTERRUPTED if isinstance(error, KeyboardInterrupt) else 1


def _show(error: BaseException) -> None:
    sys.__excepthook__(type(error), error, error.__traceback__)


def _say(text: str) -> None:
    with contextlib.suppress(Exception):
        sys.stderr.write(text + "\n")


def _flush() -> bool:
    """Whether all that was written has gone out."""
    streams = (getattr(sys, name, None) for name in ("stdout", "stderr", "__stdout__", "__stderr__"))
    failures = [_raised_by(stream.flush) for stream in streams if stream and not getattr(stream, "closed", False)]
    return not any(failures)


def _flush_files() -> None:
    """Those that were left open. The collector may close a file's descriptor before its buffer."""
    for thing in gc.get_objects():
        if type(thing) in BUFFERED:
            _raised_by(thing.flush)


def _drop_modules(inherited: Set[str]) -> None:
    """So that finalisers run, such as those that remove temporary files."""
    ctypes = sys.modules.get("ctypes")
    for name in set(sys.modules) - inherited:
        package, _, own_name = name.rpartition(".")
        # An inherited package would keep it alive.
        getattr(sys.modules.get(package), "__dict__", {}).pop(own_name, None)
        del sys.modules[name]
    gc.collect()
    if ctypes:
        ctypes.CDLL(None).fflush(None)
