"""Runs the code of Ansible's worker without a fork, on copies of all that it changes."""

from __future__ import annotations

import contextvars
import copy
import io
import sys
import types
from multiprocessing.reduction import ForkingPickler
from typing import Any

from ansible.executor.process import worker as worker_module
from ansible.playbook.loop_control import LoopControl

from . import attempt

# What the worker's code may name. Anything more is work that has not been looked at.
KNOWN_NAMES = frozenset(
    """
    AnsibleConnectionFailure AnsibleError Host Task TaskContext TaskExecutor TaskResult TemplateNotFound _RawTaskResult
    _debug _error_utils _task current_worker display os signal sys textwrap to_text traceback
    """.split()
)


def _nothing(*_: Any, **__: Any) -> None:
    pass


def _after_an_error(*_: Any) -> None:
    """The worker catches everything, also an interrupt that is meant for this process."""
    error = sys.exc_info()[1]
    if isinstance(error, (KeyboardInterrupt, SystemExit)):
        raise error
    attempt.give_up()


def _in_other_surroundings(name: str) -> Any:
    """The worker's method, with stand-ins for what belongs to a process: its signals, its streams and its display."""
    method = getattr(worker_module.WorkerProcess, name)
    assert method.__code__.co_filename == worker_module.__file__, "a plugin has changed the worker"
    unknown = (set(method.__code__.co_names) & set(vars(worker_module))) - KNOWN_NAMES
    assert not unknown, f"the worker uses {sorted(unknown)}"
    surroundings = {
        **vars(worker_module),
        "display": types.SimpleNamespace(set_queue=_nothing, debug=_nothing, warning=attempt.give_up),
        "signal": types.SimpleNamespace(signal=_nothing, SIGINT=None, SIGTERM=None),
        "sys": types.SimpleNamespace(stdout=io.StringIO(), stderr=io.StringIO()),
        "os": types.SimpleNamespace(devnull=None),
        "open": _nothing,
        "_debug": types.SimpleNamespace(register_for_stacktrace=_nothing),
        "traceback": types.SimpleNamespace(format_exc=_after_an_error),
    }
    return types.FunctionType(method.__code__, surroundings, name, method.__defaults__, method.__closure__)


class StandIn:
    run = _in_other_surroundings("run")
    _run = _in_other_surroundings("_run")
    _detach = _term = _nothing
    _hard_exit = _clean_up = _after_an_error

    def __init__(self, worker: Any) -> None:
        vars(self).update(vars(worker))
        self.messages: list[bytes] = []
        self._new_stdin = None
        self._task = _twin_with_parents(worker._task)
        self._host = _twin(worker._host)
        self._play_context = _twin(worker._play_context)
        self._task_vars = worker._task_vars.copy()
        self._final_q = object.__new__(type(worker._final_q))
        vars(self._final_q)["put"] = self._hold

    def _hold(self, message: Any, **_: Any) -> None:
        """As a real queue does, so that a message shares nothing with the variables."""
        attempt.give_up_if_slow()
        try:
            self.messages.append(bytes(ForkingPickler.dumps(message)))
        except Exception:
            attempt.give_up()


def messages_of(worker: Any, this: attempt.Attempt) -> list[bytes] | None:
    """What the worker would send, or None if it takes a fork."""
    trackers = _secret_trackers()
    try:
        return contextvars.copy_context().run(_try, worker, this)
    finally:
        for tracker in _secret_trackers() - trackers:
            tracker.unregister()


def _try(worker: Any, this: attempt.Attempt) -> list[bytes] | None:
    attempt.set_current(this)
    try:
        stand_in = StandIn(worker)
        stand_in.run()
    except (attempt.Doubt, Exception):
        return None
    finally:
        attempt.set_current(None)
    return None if this.is_doubted else stand_in.messages or None


def _secret_trackers() -> set[Any]:
    """From 2.22, each step has one, to tell the main process of new secrets."""
    masker = getattr(sys.modules.get("ansible.module_utils._internal._secrets"), "_secret_masker", None)
    return set(getattr(masker, "_new_secret_trackers", ()))


def _twin(thing: Any) -> Any:
    """Ansible's own `copy` builds each anew, which takes longer than a skipped step."""
    twin = object.__new__(type(thing))
    vars(twin).update(vars(thing))
    return twin


def _twin_with_parents(task: Any) -> Any:
    """Templating a step also templates the block or include that it is in."""
    twin = _twin(task)
    fields = vars(twin)
    for name in ("_args", "_vars", "_environment"):
        if isinstance(fields.get(name), (dict, list)):
            fields[name] = copy.copy(fields[name])
    if isinstance(fields.get("_loop_control"), LoopControl):
        fields["_loop_control"] = _twin(fields["_loop_control"])
    if fields.get("_parent") is not None:
        fields["_parent"] = _twin_with_parents(fields["_parent"])
    return twin
