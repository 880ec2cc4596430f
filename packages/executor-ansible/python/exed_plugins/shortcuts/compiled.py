"""Compiles each template and expression once for a run's attempts.

Only there is it known that no filter with a random or changing answer was folded into the code as a constant.
"""

from __future__ import annotations

import sys
from types import CodeType
from typing import Any

from jinja2.environment import Environment, TemplateExpression

from . import attempt
from .guards import has_only_own_jinja_plugins
from .harmless import HAS_OLD_TEMPLATES
from .patching import Function, around

MOST_KEPT = 10_000
LONGEST_KEPT = 10_000

_templates: dict[Any, CodeType] = {}
_expressions: dict[Any, CodeType] = {}
_latest: list[CodeType] = []


def install() -> None:
    around(Environment, "compile", _compile)
    around(Environment, "compile_expression", _compile_expression)


@attempt.or_give_up
def _key(environment: Environment, source: Any) -> Any:
    """None for what is not kept. An overlay has settings of its own, such as other delimiters."""
    if not attempt.current() or environment.overlayed or not isinstance(source, str) or len(source) > LONGEST_KEPT:
        return None
    return source, type(environment), _escapes_backslashes(), has_only_own_jinja_plugins()


def _escapes_backslashes() -> bool:
    """From 2.19, the lexer does that. Before, it is done to the source."""
    if HAS_OLD_TEMPLATES:
        return False
    context = sys.modules["ansible._internal._templating._jinja_bits"]._TemplateCompileContext.current(optional=True)
    return bool(context and context.escape_backslashes)


def _compile(compile: Function, environment: Environment, source: Any, *args: Any, **named: Any) -> Any:
    key = None if args or named else _key(environment, source)
    code = _templates.get(key) or compile(environment, source, *args, **named)
    if key and len(_templates) < MOST_KEPT:
        _templates[key] = code
    if attempt.current():
        _latest[:] = [code]
    return code


def _compile_expression(
    compile: Function, environment: Environment, source: str, undefined_to_none: bool = True
) -> Any:
    key = _key(environment, source)
    if code := _expressions.get(key):
        made = environment.template_class.from_code(environment, code, environment.make_globals(None), None)
        return TemplateExpression(made, undefined_to_none)
    expression = compile(environment, source, undefined_to_none)
    if key and len(_expressions) < MOST_KEPT:
        _expressions[key] = _latest.pop()
    return expression
