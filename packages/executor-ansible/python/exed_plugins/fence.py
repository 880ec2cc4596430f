"""Keeps a run to the inventory's hosts that are the job's, and asks for more when the playbook reads it again."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

# Takes names. Gives those that are `admitted`, those that are `refused`, and a new `limit` if one is needed.
Ask = Callable[[list[str]], dict[str, Any]]


class Fence:
    """Without a limit, or with a pattern for one, Ansible would take in hosts that were added since the job was."""

    def __init__(self, inventory: Any, accepted: set[str], limit_is_open: bool, ask: Ask) -> None:
        self._inventory, self._accepted, self._ask = inventory, accepted, ask
        self._select, self._refresh = inventory.get_hosts, inventory.refresh_inventory
        self.strangers = self._within_limit() - accepted if limit_is_open else set()
        self._refused: set[str] = set()
        self._limit: list[list[str]] = []
        inventory.get_hosts, inventory.refresh_inventory = self._get_hosts, self._refresh_inventory

    def _within_limit(self) -> set[str]:
        return {host.name for host in self._select("all", ignore_restrictions=True)}

    def _get_hosts(self, *args: Any, **named: Any) -> list[Any]:
        hosts = self._select(*args, **named)
        if not self.strangers and not self._refused:
            return hosts
        return [host for host in hosts if host.name not in self.strangers and host.name not in self._refused]

    def _refresh_inventory(self) -> None:
        # These include what add_host has made so far, which is the run's own.
        reachable = self._within_limit() - self.strangers
        self._refresh()
        others = [str(name) for name in self._inventory.hosts if name not in self._accepted]
        if others:
            answer = self._ask([name for name in others if name not in self._refused])
            self._accepted.update(answer["admitted"])
            self._refused.update(answer["refused"])
            self._limit = answer.get("limit") or self._limit
        # Ansible would warn of a name that has left the inventory again.
        if patterns := [pattern for name, pattern in self._limit if self._inventory.get_host(name)]:
            self._inventory.subset(patterns)
        self.strangers = (self.strangers | (self._within_limit() - reachable)) - self._accepted - self._refused
