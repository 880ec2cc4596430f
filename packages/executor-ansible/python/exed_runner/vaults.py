"""Prints, as JSON, every value in the vaults under some paths that the project's passwords open."""

from __future__ import annotations

import contextlib
import json
import os
import re
from collections.abc import Iterator
from typing import Any

LARGEST_FILE = 8 << 20
VAULT = re.compile(rb"(\$ANSIBLE_VAULT;[^\s\\]+)((?:(?:\s|\\n)+[0-9a-f]{2,}\b(?!:))+)")


def print_values(paths: list[str], arguments: list[str]) -> None:
    from ansible.errors import AnsibleError

    vault, values = _vault_for(arguments), set()
    for header, body in {found for path in paths for text in _texts_under(path) for found in VAULT.findall(text)}:
        # One for which there is no password cannot reach the output either.
        with contextlib.suppress(AnsibleError):
            opened = vault.decrypt(header + b"\n" + re.sub(rb"\s|\\n", b"", body))
            values.update(_values_in(bytes(opened).decode(errors="replace")))
    print("\n" + json.dumps(sorted(values)))


def _vault_for(arguments: list[str]) -> Any:
    from ansible import constants, context
    from ansible.cli import CLI
    from ansible.cli.adhoc import AdHocCLI
    from ansible.parsing.dataloader import DataLoader
    from ansible.parsing.vault import VaultLib

    CLI.run(AdHocCLI(["ansible", *arguments, "all"]))
    given: Any = context.CLIARGS
    identities = [*getattr(constants, "DEFAULT_VAULT_IDENTITY_LIST"), *given["vault_ids"]]
    files = list(given["vault_password_files"])
    return VaultLib(CLI.setup_vault_secrets(DataLoader(), identities, files, ask_vault_pass=False, auto_prompt=False))


def _texts_under(path: str) -> Iterator[bytes]:
    files = [path]
    for directory, folders, names in os.walk(path):
        folders[:] = [name for name in folders if name != ".git"]
        files += [os.path.join(directory, name) for name in names]
    for name in files:
        if os.path.isfile(name) and os.path.getsize(name) <= LARGEST_FILE:
            with contextlib.suppress(OSError), open(name, "rb") as file:
                yield file.read()


def _values_in(text: str) -> Iterator[str]:
    """All of it, since it may be one password or a file to copy, and each value if it is a file of variables."""
    import yaml

    yield text.strip()
    with contextlib.suppress(yaml.YAMLError):
        nodes, seen = [yaml.compose(text)], set()
        for node in nodes:
            if id(node) in seen:
                continue
            seen.add(id(node))
            if isinstance(node, yaml.MappingNode):
                nodes += [value for _, value in node.value]
            elif isinstance(node, yaml.SequenceNode):
                nodes += node.value
            elif node:
                yield node.value.strip()
