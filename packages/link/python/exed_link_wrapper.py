"""Compiles the wrapper that Ansible puts around a module, without reading for each step what never changes.

From ansible-core 2.19 it is a fixed program, and then one call that has the arguments and the archive.
"""

import contextlib
import functools
import types
from typing import List, Optional

CALL = b'\nif __name__ == "__main__":\n    _ansiballz_main(\n'
LONGEST_PROGRAM = 1 << 16
# What stands for the archive while the rest is compiled.
STAND_IN = "UEsDB stands for the archive"


def _compile(source: bytes) -> types.CodeType:
    return compile(source, "<stdin>", "exec", dont_inherit=True)


@functools.lru_cache(maxsize=4)
def _compiled_once(program: bytes) -> Optional[types.CodeType]:
    with contextlib.suppress(SyntaxError, ValueError):
        return _compile(program)
    return None


def program_of(source: bytes) -> Optional[types.CodeType]:
    """The fixed part. The helper asks for it before it forks, so that it is kept."""
    end = source.find(CALL, 0, LONGEST_PROGRAM)
    return _compiled_once(source[:end]) if end > 0 else None


def parts_of(source: bytes, archive: bytes) -> List[types.CodeType]:
    """Run one after the other, they do what the source does."""
    program = program_of(source)
    if not program:
        return [_compile_around(source, archive)]
    end = source.find(CALL)
    # With its lines where they were, for tracebacks.
    return [program, _compile_around(b"\n" * source.count(b"\n", 0, end) + source[end:], archive)]


def _compile_around(source: bytes, archive: bytes) -> types.CodeType:
    start = source.find(archive[:64])
    is_plain = source.startswith(archive, start) and STAND_IN.encode() not in source
    if is_plain and hasattr(types.CodeType, "replace"):
        short = source[:start] + STAND_IN.encode() + source[start + len(archive) :]
        code = _with_archive(_compile(short), archive.decode("latin-1"))
        if code:
            return code
    return _compile(source)


def _with_archive(code: types.CodeType, archive: str) -> Optional[types.CodeType]:
    """None if the stand-in is no constant of its own."""
    for index, constant in enumerate(code.co_consts):
        if isinstance(constant, types.CodeType):
            whole: object = _with_archive(constant, archive)
        else:
            whole = archive if isinstance(constant, str) and constant == STAND_IN else None
        if whole:
            return code.replace(co_consts=(*code.co_consts[:index], whole, *code.co_consts[index + 1 :]))
    return None
