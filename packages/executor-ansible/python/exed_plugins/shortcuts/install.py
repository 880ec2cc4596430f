"""Takes each shortcut for which this Ansible has the internals. Without one, Ansible does the work as usual."""

from __future__ import annotations

import importlib
import sys

from ansible.utils.display import Display


def take_shortcuts() -> None:
    # The shortcuts add up to 2 frames to each 7 of a template's, which must still go as deep as in Ansible.
    sys.setrecursionlimit(sys.getrecursionlimit() * 3 // 2)
    _take("variables")
    if _take("guards"):
        for name in ("kept_facts", "compiled", "unforked"):
            _take(name)


def _take(name: str) -> bool:
    try:
        importlib.import_module(f"{__package__}.{name}").install()
    except Exception as error:
        Display().verbose(f"EXEd does without its shortcut {name}: {error!r}", caplevel=0)
        return False
    return True
