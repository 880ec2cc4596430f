"""Turns Ansible's results into what is stored of them."""

from __future__ import annotations

import importlib
import math
import re
from collections.abc import Callable, Mapping
from typing import Any

DROPPED_KEYS = {"invocation", "stdout_lines", "stderr_lines"}
# EXEd looks for these, so they have to survive a password such as "ansible" or "msg".
STRUCTURAL_KEYS = (
    *DROPPED_KEYS,
    *("msg", "results", "item", "diff", "exception", "warnings", "deprecations", "censored"),
    *("ansible_loop", "ansible_loop_var", "_ansible_item_label"),
)
LONE_SURROGATE = re.compile("[\ud800-\udfff]")


def _masking() -> Callable[[str], str]:
    try:
        return importlib.import_module("ansible.module_utils.secrets").mask_secrets
    except ImportError:
        return lambda text: text


# Hides what ansible-core, from 2.22 on, knows to be secret.
mask = _masking()


def part(result: Any, name: str) -> Any:
    """These attributes became public in ansible-core 2.19."""
    return getattr(result, name) if hasattr(type(result), name) else getattr(result, "_" + name)


def stored_form(result: Mapping[str, Any], task: Any) -> dict[str, Any]:
    unmasked = {mask(key): key for key in STRUCTURAL_KEYS}
    internal = ("_ansible_", mask("_ansible_"))
    control = task.loop_control

    def tidy(given: Mapping[str, Any]) -> dict[str, Any]:
        fields = {unmasked.get(key, key): value for key, value in given.items()}
        if control and control.label is not None and "ansible_loop_var" in fields:
            # A label is how a playbook keeps an item's passwords out of its output.
            fields[fields["ansible_loop_var"]] = fields.get("_ansible_item_label", "(no label)")
            fields.pop("ansible_loop", None)
        if not isinstance(fields.get("exception", ""), str):
            del fields["exception"]
        if isinstance(facts := fields.get("ansible_facts"), Mapping):
            fields["ansible_facts"] = {key: fact for key, fact in facts.items() if not _starts(key, internal)}
        if isinstance(fields.get("results"), list):
            fields["results"] = [tidy(item) if isinstance(item, Mapping) else item for item in fields["results"]]
        return {key: value for key, value in fields.items() if key not in DROPPED_KEYS and not _starts(key, internal)}

    return tidy(result)


def _starts(key: Any, prefixes: tuple[str, ...]) -> bool:
    return isinstance(key, str) and key.startswith(prefixes)


def plain(
    value: Any, longest: int | None = None, change: Callable[[str], str] = str, whole_integers: bool = False
) -> Any:
    """Reduces Ansible's own types to what JSON has. Each text is put through `change`, then cut."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, int):
        return int(value) if whole_integers or abs(value) <= 1 << 53 else str(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, Mapping):
        return {str(key): plain(inner, longest, change, whole_integers) for key, inner in value.items()}
    if isinstance(value, (list, tuple, set, frozenset)):
        return [plain(inner, longest, change, whole_integers) for inner in value]
    if getattr(value, "__ENCRYPTED__", False) or type(value).__name__ == "EncryptedString":
        return "(encrypted)"
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return LONE_SURROGATE.sub("\ufffd", change(text)[:longest])
