"""What Ansible's default callback prints beside a step's result, for EXEd's log."""

from __future__ import annotations

import json
import os
import zlib
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from ansible import constants, context

from .results import mask, plain, stored_form

STATUS_NUMBERS = {"ok": 1, "skipped": 2, "failed": 3, "changed": 5}
MOST_OF_A_KIND = 1000
GATHERERS = {"setup", "gather_facts"}


def _label(item: Any) -> str:
    value = plain(item, change=mask)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _delegate_in(host_label: str) -> str:
    return host_label.partition(" -> ")[2].partition("(")[0]


def marks_of(task: Any, host_label: str) -> dict[str, Any]:
    """Fields of a result's entry that follow from its task."""
    delegate = _delegate_in(host_label)
    if delegate:
        # A loop may have one for each item, and then this is still the template.
        return {} if "{" in delegate else {"delegated_to": mask(delegate)}
    if task.action.rpartition(".")[2] in GATHERERS:
        return {"gathered": "some" if task.args.get("filter") else "all"}
    return {}


def dry_run_marks(task: Any, result: Mapping[str, Any]) -> dict[str, Any]:
    """Where a dry run is not what it seems."""
    if not context.CLIARGS.get("check"):
        return {}
    if task.check_mode is False and result.get("changed"):
        return {"for_real": True}
    # From 2.15, a result names the condition that was false.
    items = result.get("results")
    parts = [part for part in (items if isinstance(items, list) else [result]) if isinstance(part, Mapping)]
    is_unexplained = any("skip_reason" in part and "false_condition" not in part for part in parts)
    return {"unjudged": True} if is_unexplained and "ansible_check_mode" in str(task.when) else {}


def new_files(result: Mapping[str, Any], task: Any) -> list[str]:
    """The diff of a file that does not exist yet names only its source."""
    given, dest = result.get("diff"), task.args.get("dest")
    if not isinstance(dest, str) or not isinstance(given, (list, Mapping)):
        return []
    diffs = [diff for diff in (given if isinstance(given, list) else [given]) if isinstance(diff, Mapping)]
    sources = [str(diff["after_header"]) for diff in diffs if "after_header" in diff and "before_header" not in diff]
    return [mask(dest + os.path.basename(source) if dest.endswith("/") else dest) for source in sources]


def place_of(task: Any) -> str:
    """Tells apart steps of one name, by where they are written. It is the same on every worker."""
    ending = "/".join(task.get_path().split("/")[-3:])
    return format(zlib.crc32(ending.encode(errors="replace")), "x")


class Notes:
    def __init__(self, send: Callable[..., None]) -> None:
        self._send = send
        self._counts: dict[str, Counter[str]] = {}
        self._items: dict[str, list[dict[str, Any]]] = {}

    def step_started(self, host: str) -> None:
        self._counts.pop(host, None)
        self._items.pop(host, None)

    def add(self, host: str, kind: str, **fields: Any) -> None:
        counts = self._counts.setdefault(host, Counter())
        counts[kind] += 1
        if counts[kind] <= MOST_OF_A_KIND:
            self._send("note", host=host, note={"kind": kind, **fields})

    def item(self, host: str, task: Any, result: Mapping[str, Any], status: str, host_label: str) -> None:
        fields = stored_form(result, task)
        item = fields.get(fields.get("ansible_loop_var", "item"), "(hidden)")
        self.add(host, "item", item=_label(item), status=STATUS_NUMBERS[status])
        marks: dict[str, Any] = {status: True} if status in ("failed", "skipped") else {}
        if delegate := _delegate_in(host_label):
            marks["delegated_to"] = mask(delegate)
        self._items.setdefault(host, []).append(marks)

    def with_items_marked(self, host: str, result: dict[str, Any]) -> dict[str, Any]:
        """A loop's own result lacks its items' delegates, and under no_log may not say which of them failed."""
        marks, items = self._items.pop(host, []), result.get("results")
        if marks and isinstance(items, list) and len(items) == len(marks):
            result["results"] = [{**item, **own} if isinstance(item, dict) else item for item, own in zip(items, marks)]
        return result

    def include(self, included: Any, item: Any) -> None:
        name, here = str(included._filename), os.getcwd() + os.sep
        label = {"item": _label(item)} if item and not included._task.no_log else {}
        for host in included._hosts:
            self.add(host.name, "include", file=mask(name.removeprefix(here)), **label)

    def warnings(self, host: str, result: Mapping[str, Any]) -> None:
        """Deprecations are left to the end of the log, where they have Ansible's words on when they take effect."""
        given = result.get("warnings") if getattr(constants, "ACTION_WARNINGS", True) else None
        for text in given if isinstance(given, list) else ():
            if isinstance(text, str):
                self.add(host, "warning", text=mask(text))
