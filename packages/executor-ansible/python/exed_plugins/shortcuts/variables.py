"""Quicker ways to do what Ansible does with every variable in scope, for each step or each template."""

from __future__ import annotations

import importlib
import itertools
import sys
from collections import deque
from typing import Any

from ansible import template
from ansible.vars import manager

from .harmless import HAS_OLD_TEMPLATES
from .patching import Function, around

MOST_TAGGED = 10_000
LONGEST_TAGGED = 32
SCALARS = (type(None), bool, int, float)


def install() -> None:
    if HAS_OLD_TEMPLATES:
        _pass_over_data(importlib.import_module("ansible.utils.unsafe_proxy").AnsibleUnsafeText)
        return
    _wrap_lazy_values_at_once(sys.modules["ansible._internal._templating._lazy_containers"])
    for name in ("_DEPRECATE_VARS", "_DEPRECATE_TOP_LEVEL_FACT_TAG"):
        if hasattr(manager, name):
            setattr(manager, name, RememberingTag(getattr(manager, name)))


class RememberingTag:
    """From 2.19. For the variable `vars`, each step gets a tagged copy of every other one."""

    def __init__(self, tag: Any) -> None:
        self._tag = tag.tag
        # The value is held too, since its id could otherwise be used again.
        self._tagged: dict[int, tuple[Any, Any]] = {}

    def tag(self, value: Any) -> Any:
        known = self._tagged.get(id(value))
        if known and (known[1] is value or known[1] == value):
            return known[1]
        tagged = self._tag(value)
        # Ansible goes on to fill an empty one.
        if isinstance(value, (str, *SCALARS)) or (isinstance(value, (dict, list)) and 0 < len(value) <= LONGEST_TAGGED):
            if len(self._tagged) >= MOST_TAGGED:
                self._tagged.clear()
            self._tagged[id(value)] = (value, tagged)
        return tagged


def _wrap_lazy_values_at_once(module: Any) -> None:
    """From 2.19. Each template puts every variable into a wrapper, whose constructor is what takes the time."""
    wrapper, lazy_dict = module._LazyValue, module._AnsibleLazyTemplateDict
    assert wrapper.__slots__ == ("value",) and not hasattr(wrapper, "__post_init__")
    fill, lazy_values = wrapper.value.__set__, lazy_dict._lazy_values

    def at_once(values: Any, options: Any) -> Any:
        wrappers = list(map(object.__new__, itertools.repeat(wrapper, len(values))))
        deque(map(fill, wrappers, values.values()), maxlen=0)
        result = lazy_values({}, options)
        object.__setattr__(result, "source", zip(values, wrappers))
        return result

    assert "source" in module._LazyValueSource.__slots__
    lazy_dict._lazy_values = staticmethod(at_once)


def _pass_over_data(unsafe_text: type) -> None:
    """Before 2.19. Each use of a variable templates all that is in it, although facts and results are only data."""
    as_it_is = frozenset((unsafe_text, *SCALARS))

    def quickly(original: Function, templar: Any, *args: Any, **named: Any) -> Any:
        if named or len(args) != 1 or type(args[0]) not in (dict, list):
            return original(templar, *args, **named)

        def walk(value: Any) -> Any:
            if type(value) is dict:
                return {key: inner if type(inner) in as_it_is else walk(inner) for key, inner in value.items()}
            if type(value) is list:
                return [inner if type(inner) in as_it_is else walk(inner) for inner in value]
            return original(templar, value)

        return walk(args[0])

    around(template.Templar, "template", quickly)
