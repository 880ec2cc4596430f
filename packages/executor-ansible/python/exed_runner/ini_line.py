"""Finds the line at which an INI inventory stops parsing. Some versions of Ansible do not say."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any


def print_failing_line(path: str) -> None:
    from ansible.inventory.data import InventoryData
    from ansible.parsing.dataloader import DataLoader
    from ansible.plugins import loader

    loader.init_plugin_loader()
    plugin: Any = loader.inventory_loader.get("ini")
    parse, reached = plugin._parse, []

    def counted(lines: list[str]) -> Iterator[str]:
        for number, line in enumerate(lines, 1):
            reached.append(number)
            yield line
        reached.clear()

    plugin._parse = lambda *args: parse(*args[:-1], counted(args[-1]))
    with contextlib.suppress(Exception):
        plugin.parse(InventoryData(), DataLoader(), path)
    print(*reached[-1:])
