"""Lets `when: "'{{ env }}' == 'prod'"` work with a caller's text, before ansible-core 2.19.

Those versions paste the value into the expression, and so refuse one that is marked as data. Such a
conditional is rewritten so that it refers to the value instead, which is what later versions do.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from ansible.errors import AnsibleError
from ansible.playbook.conditional import Conditional

TEMPLATE = r"\{\{(?:(?!\}\}).)*\}\}"
TEMPLATE_OR_STRING = re.compile(rf"{TEMPLATE}|(['\"])(?:{TEMPLATE}|\\.|(?!\1).)*\1", re.DOTALL)
CONSTANT = re.compile(r"-?[0-9]+(\.[0-9]+)?|[Tt]rue|[Ff]alse")


class NotJustData(Exception):
    """The conditional takes a text for a part of its expression."""


def accept_data_in_conditionals() -> None:
    check = getattr(Conditional, "_check_conditional", None)
    if check is None:
        return

    def check_with_data(self: Any, conditional: Any, templar: Any, *rest: Any) -> Any:
        try:
            return check(self, conditional, templar, *rest)
        except AnsibleError as refusal:
            if "marked as unsafe" not in str(refusal) or hasattr(conditional, "__UNSAFE__"):
                raise
            try:
                rewritten = by_reference(str(conditional), templar.template)
            except NotJustData:
                raise refusal from None
            return check(self, rewritten, templar, *rest)

    setattr(Conditional, "_check_conditional", check_with_data)


def by_reference(source: str, render: Callable[[str], Any]) -> str:
    """The same test with no {{ }} in it. Of a rendered value, only a number or a truth value is ever pasted in."""

    def rewrite(match: re.Match[str]) -> str:
        text, quote = match.group(0, 1)
        if quote:
            return "(" + re.sub(TEMPLATE, lambda inner: f"{quote} ~ ({inner[0][2:-2]}) ~ {quote}", text) + ")"
        value = render(text)
        if not isinstance(value, str):
            return f"({text[2:-2]})"
        if CONSTANT.fullmatch(value):
            # A copy of the characters, which no longer bears the mark.
            return "".join(map(chr, map(ord, value)))
        raise NotJustData

    return TEMPLATE_OR_STRING.sub(rewrite, source)
