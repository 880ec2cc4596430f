"""Keeps a run off the inventory's hosts that are not the job's, where --limit cannot say so."""

from __future__ import annotations

from typing import Any


class Fence:
    """Without a limit, or with a pattern for one, Ansible would take in hosts that were added since the job was."""

    def __init__(self, inventory: Any, accepted: set[str]) -> None:
        self.strangers = {host.name for host in inventory.get_hosts("all")} - accepted
        select, refresh = inventory.get_hosts, inventory.refresh_inventory

        def get_hosts(*args: Any, **named: Any) -> list[Any]:
            hosts = select(*args, **named)
            return [host for host in hosts if host.name not in self.strangers] if self.strangers else hosts

        def refresh_inventory() -> None:
            # These include what add_host has made so far, which is the run's own.
            before = set(inventory.hosts)
            refresh()
            self.strangers |= {host.name for host in select("all", ignore_restrictions=True)} - before - accepted

        inventory.get_hosts, inventory.refresh_inventory = get_hosts, refresh_inventory
