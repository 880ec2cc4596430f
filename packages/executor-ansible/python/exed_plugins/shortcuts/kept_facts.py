"""Ansible copies and cleans all of a host's facts for each step. This keeps the copies until the facts change."""

from __future__ import annotations

import itertools
import operator
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ansible.plugins.loader import connection_loader
from ansible.plugins.strategy import StrategyBase
from ansible.vars import manager

from . import attempt
from .patching import Function, around, before

# Each costs up to four copies of its facts. The other hosts of a play are left to Ansible.
MOST_HOSTS = 100


@dataclass
class Kept:
    make: Function
    given: dict[str, Any]
    # A fact that is named like a connection's setting is removed, and a role may bring a connection.
    connections: int
    made: dict[str, Any]

    def is_for(self, make: Function, given: dict[str, Any]) -> bool:
        """Ansible replaces a fact as a whole, and never changes one within."""
        is_alike = make is self.make and _connections() == self.connections and list(given) == list(self.given)
        return is_alike and all(map(operator.is_, given.values(), self.given.values()))


class Gathering(threading.local):
    """The call of `get_vars` that a thread is in."""

    # By the order in which the call makes them.
    kept: dict[int, Kept] | None = None
    calls: Iterator[int] = iter(())


_by_host: dict[str, dict[int, Kept]] = {}
_gathering = Gathering()


def install() -> None:
    _connections()
    cleaner = "_clean_and_deprecate_top_level_facts"
    around(manager, cleaner if hasattr(manager, cleaner) else "clean_facts", _made_once)
    around(manager, "namespace_facts", lambda make, facts: _copies_in(_made_once(make, facts)))
    if hasattr(manager, "wrap_var"):
        around(manager, "wrap_var", _made_once)
    before(StrategyBase, "__init__", _forget)
    attempt.on_unknown_code.append(_forget)
    around(manager.VariableManager, "get_vars", _get_vars)


def _forget(*_: Any, **__: Any) -> None:
    """The copies that are in use now stay with their step, which may do with them what it likes."""
    # A worker has no use for them, and freeing them would copy every page that they are on.
    if attempt.in_main_process():
        _by_host.clear()


def _copies_in(mappings: dict[str, Any]) -> dict[str, Any]:
    return {name: mapping.copy() for name, mapping in mappings.items()}


def _connections() -> int:
    return len(getattr(connection_loader, "_extra_dirs"))


def _get_vars(get_vars: Function, variables: Any, *args: Any, **named: Any) -> Any:
    """Only a strategy passes `_hosts`. Callbacks, `hostvars` and workers get copies of their own."""
    host = named["host"].name if named.get("host") and "_hosts" in named and attempt.in_main_process() else None
    has_room = host in _by_host or len(_by_host) < MOST_HOSTS
    outer = _gathering.kept, _gathering.calls
    _gathering.kept = _by_host.setdefault(host, {}) if host and has_room else None
    _gathering.calls = itertools.count()
    try:
        return get_vars(variables, *args, **named)
    finally:
        _gathering.kept, _gathering.calls = outer


def _made_once(make: Function, given: Any) -> Any:
    if _gathering.kept is None or not isinstance(given, dict):
        return make(given)
    call = next(_gathering.calls)
    kept = _gathering.kept.get(call)
    if not kept or not kept.is_for(make, given):
        kept = _gathering.kept[call] = Kept(make, dict(given), _connections(), make(given))
    return kept.made.copy()
