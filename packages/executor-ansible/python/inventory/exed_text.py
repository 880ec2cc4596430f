"""Lets Ansible's own plugins read an inventory that was saved with a byte-order mark, or as UTF-16."""

from __future__ import annotations

import codecs
import os
import tempfile
from typing import Any

from ansible import constants
from ansible.errors import AnsibleParserError
from ansible.plugins.inventory import BaseInventoryPlugin
from ansible.plugins.loader import inventory_loader

DOCUMENTATION = """
name: exed_text
short_description: Reads inventories as Windows editors save them
description: Used by EXEd only.
"""

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _encoding_of(path: str) -> str | None:
    """None for plain UTF-8, and for a program."""
    with open(path, "rb") as file:
        start = file.read(4)
    unmarked = {(False, True) * 2: "utf-16-le", (True, False) * 2: "utf-16-be"}.get(tuple(not byte for byte in start))
    return next((name for mark, name in MARKS.items() if start.startswith(mark)), unmarked)


class InventoryModule(BaseInventoryPlugin):
    NAME = "exed_text"

    def verify_file(self, path: str) -> bool:
        return os.path.isfile(path) and _encoding_of(path) is not None

    def parse(self, inventory: Any, loader: Any, path: str, cache: bool = True) -> None:
        with open(path, encoding=_encoding_of(path)) as file:
            text = file.read()
        # Ansible still takes the hosts for the original's, and looks for their variables beside that.
        with tempfile.TemporaryDirectory(dir=getattr(constants, "DEFAULT_LOCAL_TMP")) as directory:
            copy = os.path.join(directory, os.path.basename(path))
            with open(copy, "w", encoding="utf-8") as file:
                file.write(text)
            failure = "no enabled plugin reads such a file"
            for name in getattr(constants, "INVENTORY_ENABLED"):
                plugin = inventory_loader.get(name)
                if plugin and plugin.verify_file(copy):
                    try:
                        return plugin.parse(inventory, loader, copy, cache=cache)
                    except Exception as error:
                        # A file with no ending is tried as YAML before it is tried as INI.
                        if name != "ini" or not path.endswith((".yml", ".yaml", ".json")):
                            failure = str(error).replace(copy, path)
        raise AnsibleParserError(failure)
