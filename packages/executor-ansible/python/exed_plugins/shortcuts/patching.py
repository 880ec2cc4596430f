"""Replaces functions of Ansible's and Jinja's, and fails at once if one is not there."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

Function = Callable[..., Any]


def around(owner: Any, name: str, replacement: Function) -> None:
    """`replacement` is given the original, and then the call's arguments."""
    original = getattr(owner, name)

    @functools.wraps(original)
    def replaced(*args: Any, **named: Any) -> Any:
        return replacement(original, *args, **named)

    setattr(owner, name, replaced)


def before(owner: Any, name: str, check: Function) -> None:
    original = getattr(owner, name)

    @functools.wraps(original)
    def checked(*args: Any, **named: Any) -> Any:
        check(*args, **named)
        return original(*args, **named)

    setattr(owner, name, checked)
