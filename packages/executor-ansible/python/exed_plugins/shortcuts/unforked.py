"""Tries each step that may be skipped or harmless in Ansible's main process first, and forks if that is given up."""

from __future__ import annotations

import pickle
import types
from collections import Counter, deque
from typing import Any

from ansible.executor.process.worker import WorkerProcess
from ansible.plugins import strategy as strategies

from . import harmless, stand_in
from .attempt import Attempt
from .patching import Function, around

# A step that takes longer is better spread over the cores.
SLOW_CPU_SECONDS = 0.05
# By how many the hosts that forked after all may outnumber the others, before a step is no longer tried.
MOST_SETBACKS = 3


class Play:
    """The attempts of one batch of a play."""

    def __init__(self, strategy: Any) -> None:
        self.strategy = strategy
        self.is_suited = harmless.is_own_class(type(strategy)) and not strategy.debugger_active
        self._setbacks: Counter[str] = Counter()
        # Results come when a worker's would: once the strategy waits for one, and not while it starts the next hosts.
        self._held: deque[list[bytes]] = deque()

    def has_run(self, worker: Any) -> bool:
        self.deliver(but=len(self.strategy._workers) - 1)
        task = worker._task
        attempt = _attempt_at(task) if self._setbacks[task._uuid] < MOST_SETBACKS else None
        if not attempt:
            return False
        messages = stand_in.messages_of(worker, attempt)
        self._setbacks[task._uuid] += -1 if messages and attempt.cpu_seconds() < SLOW_CPU_SECONDS else 1
        if messages:
            self._held.append(messages)
        return bool(messages)

    def deliver(self, but: int = 0) -> None:
        """By the code of the thread that receives what workers send."""
        while len(self._held) > but:
            messages = iter([*map(pickle.loads, self._held.popleft()), strategies._sentinel])
            strategies.results_thread_main(Receiver(self.strategy, types.SimpleNamespace(get=messages.__next__)))


class Receiver:
    """A strategy, with another queue to read."""

    def __init__(self, strategy: Any, queue: Any) -> None:
        self._strategy, self._final_q = strategy, queue

    def __getattr__(self, name: str) -> Any:
        return getattr(self._strategy, name)


_play: Play | None = None


def install() -> None:
    assert "_final_q" in strategies.results_thread_main.__code__.co_names and strategies._sentinel
    around(strategies.StrategyBase, "_process_pending_results", _process_results)
    around(strategies.StrategyBase, "__init__", _begin_play)
    around(WorkerProcess, "start", _start)


def _begin_play(construct: Function, strategy: Any, *args: Any, **named: Any) -> None:
    global _play
    construct(strategy, *args, **named)
    _play = Play(strategy)


def _start(fork: Function, worker: Any) -> None:
    if not (_play and _play.is_suited and _play.has_run(worker)):
        fork(worker)


def _process_results(process: Function, strategy: Any, *args: Any, **named: Any) -> Any:
    # With `max_passes`, it only takes what has come by now.
    if _play and _play.strategy is strategy and not named.get("max_passes"):
        _play.deliver()
    return process(strategy, *args, **named)


def _attempt_at(task: Any) -> Attempt | None:
    may_run = harmless.short_name(task.action) in harmless.ACTIONS
    if not may_run and not task.when:
        return None
    if task.throttle or task.debugger or (task.loop_control and task.loop_control.pause):
        return None
    waits = may_run and (task.until or task.timeout or task.async_val or _has_own_retries(task))
    lookup = task.loop_with if harmless.short_name(task.loop_with) in harmless.LOOP_LOOKUPS else None
    return Attempt(may_run=may_run and not waits, loop_lookup=lookup)


def _has_own_retries(task: Any) -> bool:
    """From 2.16 they count without `until`. Before, every task has three."""
    return task.retries != task.fattributes["retries"].default
