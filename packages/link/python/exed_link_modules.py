"""Runs Ansible modules in forks of this interpreter, which has already done their slow first steps."""

import contextlib
import functools
import gc
import hashlib
import importlib
import marshal
import os
import signal
import sys
import types
import zipimport
from typing import Any, Dict, List, Optional, Tuple

from exed_link_common import Common
from exed_link_ending import run_to_the_end
from exed_link_wrapper import parts_of, program_of

# What most modules import, and what does not look at its surroundings when it is imported.
STANDARD_LIBRARY = """__future__ argparse ast base64 binascii bz2 codecs collections.abc contextlib copy ctypes
ctypes.util dataclasses datetime decimal enum errno fcntl filecmp fnmatch functools glob grp gzip inspect io
json locale logging lzma math operator pathlib pkgutil platform pwd random re runpy selectors shlex shutil
socket stat string subprocess syslog tarfile tempfile textwrap typing zipfile zlib encodings.cp437""".split()

# An interpreter reads these when it starts.
STARTUP_VARIABLES = ("PYTHON", "LD_", "LC_", "LANG", "HOME", "TZ", "OPENSSL_", "_PYTHON")
MOST_CACHED = 2000

_compile_source: Any = getattr(zipimport, "_compile_source", None)
_compiled: Dict[bytes, Any] = {}
_common: Optional[Common] = None
_loaded = False


def prepare(interpreter: str, env: Dict[str, str], source: bytes, archive: bytes) -> bool:
    """Whether a fork behaves as a fresh start of that interpreter would."""
    # The directory matters too: a virtual environment's python is a link to the system's.
    same = [(os.path.dirname(path), os.path.realpath(path)) for path in (interpreter, sys.executable)]
    if same[0] != same[1] or any(name.startswith(STARTUP_VARIABLES) for name in env):
        return False
    if not _loaded:
        _load(archive)
    program_of(source)
    # What is imported has patched the standard library, so a fork is no good to any other version of it.
    return _common is None or (_common.variables.isdisjoint(env) and _has_common(archive))


@functools.lru_cache(maxsize=32)
def _has_common(archive: bytes) -> bool:
    try:
        return _common is not None and _common.is_in(archive)
    except Exception:
        return False


def _load(archive: bytes) -> None:
    global _common, _loaded
    _loaded = True
    for name in STANDARD_LIBRARY:
        with contextlib.suppress(ImportError):
            importlib.import_module(name)
    # Before Python 3.8 zipimport is written in C, and each fork compiles and imports all that it needs.
    if _compile_source:
        compiled: List[Any] = []
        setattr(zipimport, "_compile_source", lambda *args: _noted(compiled, _compile_source(*args)))
        # If it cannot be imported, the fork finds the same and says why.
        with contextlib.suppress(Exception, SystemExit):
            _common = Common(archive, compiled)
        # Keeps the collector from touching, and so copying, these pages in every fork.
        gc.collect()
        gc.freeze()


def _noted(notes: List[Any], value: Any) -> Any:
    notes.append(value)
    return value


def remember(report: bytes) -> None:
    """Takes in what a fork has compiled. It is kept by its source, so an edited file is compiled anew."""
    try:
        pairs: List[Tuple[bytes, Any]] = marshal.loads(report)
    except (EOFError, ValueError, TypeError):
        return
    if len(_compiled) > MOST_CACHED:
        _compiled.clear()
    _compiled.update(pairs)


def run(source: bytes, archive: bytes, env: Dict[str, str], report_fd: int) -> int:
    """In a fork: does what `python < source` would."""
    os.environ.update(env)
    # Before Python 3.7 a fork goes on with its parent's numbers.
    importlib.import_module("random").seed()
    _show_step(env.get("EXED_STEP"))
    fresh = _compile_through_cache()
    if _common:
        sys.meta_path.insert(0, _common)
    sys.stdin = open(0, closefd=False)
    sys.argv = [""]
    sys.path.insert(0, "")
    own_pid = os.getpid()
    code = run_to_the_end(lambda: _run_as_main(source, archive))
    if fresh and os.getpid() == own_pid:
        with open(report_fd, "wb") as report:
            report.write(marshal.dumps(fresh))
    return code


def _run_as_main(source: bytes, archive: bytes) -> None:
    main = sys.modules["__main__"] = types.ModuleType("__main__")
    main.__file__ = "<stdin>"
    for part in parts_of(source, archive):
        exec(part, vars(main))


def last_words(number: int) -> bytes:
    """What the shell around an interpreter says when a signal has killed that."""
    if number in (signal.SIGINT, signal.SIGPIPE):
        return b""
    ctypes = sys.modules.get("ctypes")
    if not ctypes:
        return b"Killed by signal %d\n" % number
    describe = ctypes.CDLL(None).strsignal
    describe.restype = ctypes.c_char_p
    return describe(number) + b"\n"


def _show_step(marker: Optional[str]) -> None:
    """A step is found by the marker in its environment, which for a fork does not show from outside."""
    try:
        if marker:
            with open("/proc/self/comm", "w") as name:
                name.write("exed-" + marker[:10])
    except OSError:
        # The host has no /proc, or a read-only one. The helper itself can still stop the step.
        pass


def _compile_through_cache() -> List[Tuple[bytes, Any]]:
    fresh: List[Tuple[bytes, Any]] = []
    if _compile_source is None:
        return fresh

    def compile_source(path: str, source: bytes, *rest: Any) -> Any:
        key = hashlib.sha256(source).digest()
        if key not in _compiled:
            _compiled[key] = _compile_source(path, source, *rest)
            fresh.append((key, _compiled[key]))
        sys.modules["_imp"]._fix_co_filename(_compiled[key], path)
        return _compiled[key]

    setattr(zipimport, "_compile_source", compile_source)
    return fresh
