"""What a run did not come to: the hosts of plays that never started, and tags that no task has."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from typing import Any

from ansible import constants
from ansible.template import Templar

from .internals import RunState

INCLUDES = {"include", "include_tasks", "include_role"}
SPECIAL_TAGS = {"all", "tagged", "untagged", "always", "never"}


def is_include(task: Any) -> bool:
    return task.action.rpartition(".")[2] in INCLUDES


class Coverage:
    def __init__(self, playbook: Any, state: RunState | None, tags: list[str], skips_tags: bool) -> None:
        self._plays = playbook.get_plays()
        self._state = state
        self._unseen_tags = set(tags) - SPECIAL_TAGS
        self._skips_tags = skips_tags
        # The hosts of the batches that have started, by play.
        self._batches: dict[str, set[str]] = {}
        self._has_unread_tasks = False

    def play_started(self, play: Any) -> set[str]:
        """Returns the hosts of its batch."""
        with _no_complaint_about_patterns():
            hosts = self._state.inventory.get_hosts(play.hosts) if self._state else []
        names = {host.name for host in hosts}
        self._batches.setdefault(play._uuid, set()).update(names)
        return names

    def task_started(self, task: Any) -> None:
        self._unseen_tags -= set(map(str, task.tags))
        self._has_unread_tasks |= self._skips_tags and is_include(task)

    def task_skipped(self, task: Any) -> None:
        self._has_unread_tasks |= is_include(task)

    def hosts_not_reached(self) -> set[str]:
        """Those of the plays and batches that were still to come when the run ended."""
        if not self._state:
            return set()
        started = [index for index, play in enumerate(self._plays) if play._uuid in self._batches]
        waiting: set[str] = set()
        for play in self._plays[max(started, default=0) :]:
            waiting |= _hosts_of(play, self._state) - self._batches.get(play._uuid, set())
        return waiting

    def unknown_tags(self) -> tuple[list[str], bool]:
        """The requested tags that were found on no task, and whether it is certain that no task has them."""
        certain = not self._has_unread_tasks
        for play in self._plays if self._unseen_tags else ():
            for task in _tasks_in([*play.compile(), *play.handlers]):
                tags = set(map(str, task.tags))
                self._unseen_tags -= tags
                left_out = is_include(task) and not self._batches.get(play._uuid)
                certain = certain and not left_out and not any("{" in tag for tag in tags)
        return sorted(self._unseen_tags), certain


def unlimited_hosts(play: Any, state: RunState) -> list[Any]:
    with _no_complaint_about_patterns():
        return state.inventory.get_hosts(play.hosts, ignore_limits=True, ignore_restrictions=True)


def _hosts_of(play: Any, state: RunState) -> set[str]:
    with _no_complaint_about_patterns():
        try:
            pattern = Templar(loader=state.loader, variables=state.variables.get_vars(play=play)).template(play.hosts)
            hosts = state.inventory.get_hosts(pattern, ignore_restrictions=True)
        except Exception:
            # It may depend on what a step that never ran would have set.
            hosts = state.inventory.get_hosts("all", ignore_restrictions=True)
    return {host.name for host in hosts}


def _tasks_in(blocks: Iterable[Any]) -> Iterator[Any]:
    for item in blocks:
        if hasattr(item, "block"):
            yield from _tasks_in([*item.block, *item.rescue, *item.always])
        else:
            yield item


@contextlib.contextmanager
def _no_complaint_about_patterns() -> Iterator[None]:
    setting = getattr(constants, "HOST_PATTERN_MISMATCH")
    setattr(constants, "HOST_PATTERN_MISMATCH", "ignore")
    try:
        yield
    finally:
        setattr(constants, "HOST_PATTERN_MISMATCH", setting)
