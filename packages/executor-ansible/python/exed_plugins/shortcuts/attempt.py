"""An attempt to run a step in Ansible's main process. It is given up just before anything that might leave a trace."""

from __future__ import annotations

import functools
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

# Nothing else moves on during an attempt.
MOST_CPU_SECONDS = 0.25


class Doubt(BaseException):
    """Not an Exception, which Ansible would turn into a failed step."""


@dataclass
class Attempt:
    # Whether the step may go on when its conditions hold.
    may_run: bool
    # The one lookup that it may use, as in `with_items`.
    loop_lookup: str | None
    thread: int = field(default_factory=threading.get_ident)
    began: float = field(default_factory=time.thread_time)
    # Remembered too, in case something swallows the Doubt.
    is_doubted: bool = False

    def cpu_seconds(self) -> float:
        return time.thread_time() - self.began


_current: Attempt | None = None
_main_process = os.getpid()

# Called before a template reaches code that may change its variables.
on_unknown_code: list[Callable[[], None]] = []


def begin_run() -> None:
    global _main_process
    _main_process = os.getpid()


def in_main_process() -> bool:
    return os.getpid() == _main_process


def set_current(attempt: Attempt | None) -> None:
    global _current
    _current = attempt


def current() -> Attempt | None:
    """None on Ansible's other threads, which go on with their work."""
    return _current if _current and _current.thread == threading.get_ident() else None


def give_up(*_: object, **__: object) -> None:
    """Does nothing outside an attempt."""
    if attempt := current():
        attempt.is_doubted = True
        raise Doubt


def give_up_if_slow() -> None:
    if (attempt := current()) and attempt.cpu_seconds() > MOST_CPU_SECONDS:
        give_up()


def uninterrupted(load: Callable[..., Any], /, *args: Any, **named: Any) -> Any:
    """For loading Ansible's own plugins, which would stay half loaded if the attempt ended meanwhile."""
    attempt = current()
    if not attempt:
        return load(*args, **named)
    set_current(None)
    try:
        return load(*args, **named)
    finally:
        set_current(attempt)


def is_possible() -> bool:
    return threading.current_thread() is threading.main_thread()


def if_harmless(compute: Callable[[], Any]) -> Any:
    """What it gives within the attempt that is under way. With none, it gets its own, and gives None if that ends."""
    if current():
        return compute()
    this = Attempt(may_run=False, loop_lookup=None)
    set_current(this)
    try:
        value = compute()
    except (Doubt, Exception):
        return None
    finally:
        set_current(None)
    return None if this.is_doubted else value


def meet_unknown_code() -> None:
    give_up()
    for listener in on_unknown_code:
        listener()


def or_give_up(judge: Callable[..., Any]) -> Callable[..., Any]:
    """For our own code within Ansible's, which would take its error for the step's, or leave a template as it is."""

    @functools.wraps(judge)
    def judged(*args: Any, **named: Any) -> Any:
        try:
            return judge(*args, **named)
        except Exception:
            return meet_unknown_code()

    return judged
