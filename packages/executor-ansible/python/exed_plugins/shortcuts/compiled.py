"""Compiles each template and expression once for a run, in whichever of its processes meets it first.

It is compiled in an attempt, which shows that no filter with a random or changing answer became a constant in the code.
"""

from __future__ import annotations

import hashlib
import inspect
import operator
import os
import sys
from types import CodeType
from typing import Any

from jinja2.environment import Environment, TemplateExpression

from . import attempt
from .guards import has_only_own_jinja_plugins
from .harmless import HAS_OLD_TEMPLATES, is_own_class
from .patching import Function, around
from .shared_code import SharedCode

LONGEST_KEPT = 10_000
# What decides the code, beside the source. `template` and a "#jinja2:" line can change each of them.
_settings_of = operator.attrgetter(
    *"""
    block_start_string block_end_string variable_start_string variable_end_string comment_start_string
    comment_end_string line_statement_prefix line_comment_prefix trim_blocks lstrip_blocks newline_sequence
    keep_trailing_newline autoescape optimized is_async code_generator_class __class__
    """.split()
)

_kept: SharedCode
_latest: list[CodeType] = []


def install() -> None:
    global _kept
    # These fail now if an internal is missing, and then nothing is kept.
    _settings_of(Environment())
    _escapes_backslashes()
    _kept = SharedCode()
    around(Environment, "compile", _compile)
    around(Environment, "compile_expression", _compile_expression)
    os.register_at_fork(before=_kept.catch_up)


@attempt.or_give_up
def _key(kind: str, environment: Environment, source: Any) -> bytes | None:
    """None for what is not kept."""
    if not isinstance(source, str) or len(source) > LONGEST_KEPT or not attempt.is_possible():
        return None
    if not is_own_class(type(environment)):
        return None
    settings = _settings_of(environment), list(environment.extensions), _essence_of(environment.finalize)
    about = ascii((kind, settings, _escapes_backslashes(), has_only_own_jinja_plugins()))
    return hashlib.sha256(f"{about}\n".encode() + str.encode(source, "utf-8", "surrogatepass")).digest()


def _essence_of(finalize: Any) -> object:
    """Late releases of 2.16 wrap it anew for each environment."""
    return finalize and (finalize.__code__, inspect.unwrap(finalize))


def _escapes_backslashes() -> bool:
    """From 2.19, the lexer does that. Before, it is done to the source."""
    if HAS_OLD_TEMPLATES:
        return False
    context = sys.modules["ansible._internal._templating._jinja_bits"]._TemplateCompileContext.current(optional=True)
    return bool(context and context.escape_backslashes)


def _code_for(key: bytes | None, compile: Function) -> CodeType | None:
    if not key:
        return None
    if known := _kept.get(key):
        return known
    if code := attempt.if_harmless(compile):
        _kept.add(key, code)
    return code


def _compile(compile: Function, environment: Environment, source: Any, *args: Any, **named: Any) -> Any:
    def anew() -> Any:
        return compile(environment, source, *args, **named)

    code = _code_for(None if args or named else _key("template", environment, source), anew) or anew()
    if attempt.current():
        _latest[:] = [code]
    return code


def _compile_expression(
    compile: Function, environment: Environment, source: str, undefined_to_none: bool = True
) -> Any:
    def code_of_expression() -> CodeType:
        compile(environment, source, undefined_to_none)
        return _latest.pop()

    code = _code_for(_key("expression", environment, source), code_of_expression)
    if not code:
        return compile(environment, source, undefined_to_none)
    made = environment.template_class.from_code(environment, code, environment.make_globals(None), None)
    return TemplateExpression(made, undefined_to_none)
