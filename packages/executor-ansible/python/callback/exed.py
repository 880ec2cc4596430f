"""Reports a run to EXEd, one JSON line an event.

It extends Ansible's default callback, whose text goes nowhere but to log_path, and its warnings to stderr.
"""

from __future__ import annotations

import os
import signal
import sys
from typing import Any, NoReturn

from ansible.plugins.callback import default

sys.path.append(os.path.dirname(os.path.dirname(os.path.realpath(__file__))))

from exed_plugins import devices, head_start, in_place, internals, run, waiting
from exed_plugins.conditionals import accept_data_in_conditionals
from exed_plugins.coverage import Coverage, is_include, unlimited_hosts
from exed_plugins.fence import Fence
from exed_plugins.journal import Journal
from exed_plugins.notes import Notes, dry_run_marks, marks_of, new_files, place_of
from exed_plugins.results import mask, part, plain, stored_form
from exed_plugins.shortcuts.install import take_shortcuts
from exed_plugins.stats import StatsReporter

DOCUMENTATION = """
name: exed
type: stdout
short_description: Reports events to EXEd
description: Used by EXEd only.
extends_documentation_fragment: [default_callback, result_format_callback]
"""

internals.keep_warnings_whole()

# A host's name, and a task's id.
Place = tuple[str, str]

ABOVE_ANY_VERBOSITY = 99


class CallbackModule(default.CallbackModule):
    CALLBACK_VERSION = 2.0
    CALLBACK_TYPE = "stdout"
    CALLBACK_NAME = "exed"

    def __init__(self) -> None:
        super().__init__()
        run.begin()
        # Where cowsay is installed, each banner would start it.
        self._display.b_cowsay = None
        self._journal = Journal(os.path.join(run.settings["directory"], "steps"))
        self._state: internals.RunState | None = None
        self._fence: Fence | None = None
        self._names: dict[str, str] = {}
        self._steps: dict[Place, str] = {}
        self._first_failed_items: dict[Place, dict[str, Any]] = {}
        self._notes = Notes(self._send)
        self._stats = StatsReporter(self._write)
        self._play: Any = None
        self._marks: dict[Place, dict[str, Any]] = {}
        self._handlers: set[str] = set()
        self._rescues: dict[str, int] = {}
        self._last_was_include: dict[str, bool] = {}

    def v2_playbook_on_start(self, playbook: Any) -> None:
        settings = run.settings
        self._state = state = internals.RunState.find()
        if state:
            self._stats.watch(state.stats)
        if settings["fenced"] or (state and settings["takesNewcomers"]):
            try:
                assert state
                self._fence = Fence(state.inventory, set(settings["hosts"]), settings["fenced"], self._ask_for)
            except Exception as error:
                self._refuse(f"EXEd cannot keep this version of Ansible to the job's hosts ({error!r})")
        devices.watch_actions(settings.get("hostModule"))
        self._coverage = Coverage(playbook, state, settings["tags"], settings["skipsTags"])
        self._gone = [host for host in settings["hosts"] if state and host not in state.inventory.hosts]
        run.restore_environment()
        if settings.get("basedir"):
            internals.move_playbook(playbook, settings["basedir"])
        internals.prefer_pipelining()
        head_start.spare_inherited_objects()
        waiting.wait_instead_of_polling()
        if settings.get("withoutForks"):
            in_place.spare_forks()
        elif settings.get("takesShortcuts"):
            take_shortcuts()
        if settings["hasCallersText"]:
            accept_data_in_conditionals()
        super().v2_playbook_on_start(playbook)

    def v2_playbook_on_play_start(self, play: Any) -> None:
        self._play = play
        self._stats.report_changes()
        hosts = self._coverage.play_started(play)
        if self._state:
            hosts -= self._state.failed() | self._state.unreachable()
        free = str(play.strategy).endswith(("free", "host_pinned"))
        self._send("play", name=mask(play.get_name()), hosts=len(hosts), free=free)
        super().v2_playbook_on_play_start(play)

    def v2_playbook_on_no_hosts_matched(self) -> None:
        self._send("no_hosts")
        if run.settings["hostsOfOtherSlices"]:
            self._keep_up_with_other_slices()
        super().v2_playbook_on_no_hosts_matched()

    def v2_playbook_on_task_start(self, task: Any, is_conditional: bool = False) -> None:
        self._note_task(task)
        super().v2_playbook_on_task_start(task, is_conditional)

    def v2_playbook_on_handler_task_start(self, task: Any) -> None:
        self._note_task(task)
        self._handlers.add(task._uuid)
        super().v2_playbook_on_handler_task_start(task)

    def v2_playbook_on_vars_prompt(self, varname: str, *rest: Any, **_named: Any) -> None:
        default = rest[6] if len(rest) > 6 else None
        if default is None:
            # Ansible would go on with the text "None".
            self._refuse(f'the playbook prompts for "{varname}"; pass it in extra_vars')

    def v2_runner_on_start(self, host: Any, task: Any) -> None:
        step = self._steps[host.name, task._uuid] = run.begin_step(host.name, self._name(task))
        self._journal.started(host, task, step)
        self._notes.step_started(host.name)
        is_handler = task._uuid in self._handlers
        self._send("start", host=host.name, name=self._name(task), handler=is_handler, place=place_of(task))
        super().v2_runner_on_start(host, task)

    def v2_runner_retry(self, result: Any) -> None:
        data = part(result, "result")
        self._notes.add(part(result, "host").name, "retry", left=data.get("retries", 0) - data.get("attempts", 0))
        super().v2_runner_retry(result)

    def v2_runner_on_async_poll(self, result: Any) -> None:
        self._notes.add(part(result, "host").name, "waiting")
        super().v2_runner_on_async_poll(result)

    def v2_on_file_diff(self, result: Any) -> None:
        self._marks_for(result)["diffed"] = True
        super().v2_on_file_diff(result)

    def v2_runner_item_on_ok(self, result: Any) -> None:
        self._report_item(result, "changed" if result.is_changed() else "ok")
        super().v2_runner_item_on_ok(result)

    def v2_runner_item_on_skipped(self, result: Any) -> None:
        self._report_item(result, "skipped")
        super().v2_runner_item_on_skipped(result)

    def v2_runner_item_on_failed(self, result: Any) -> None:
        self._report_item(result, "failed")
        # The task's own result does not say which of its items failed, on every version.
        host, task = part(result, "host").name, part(result, "task")
        self._first_failed_items.setdefault((host, task._uuid), stored_form(part(result, "result"), task))
        super().v2_runner_item_on_failed(result)

    def v2_runner_on_ok(self, result: Any) -> None:
        self._report(result, "changed" if result.is_changed() else "ok")
        super().v2_runner_on_ok(result)

    def v2_runner_on_failed(self, result: Any, ignore_errors: bool = False) -> None:
        host = part(result, "host").name
        before = self._rescues.get(host, 0)
        self._rescues[host] = self._state.rescues_on(host) if self._state else 0
        self._report(result, "failed", ignored=bool(ignore_errors), rescued=self._rescues[host] > before)
        super().v2_runner_on_failed(result, ignore_errors)

    def v2_runner_on_skipped(self, result: Any) -> None:
        self._coverage.task_skipped(part(result, "task"))
        self._report(result, "skipped")
        super().v2_runner_on_skipped(result)

    def v2_runner_on_unreachable(self, result: Any) -> None:
        self._report(result, "unreachable", ignored=part(result, "task").ignore_unreachable is True)
        super().v2_runner_on_unreachable(result)

    def v2_playbook_on_include(self, included_file: Any) -> None:
        self._last_was_include.update((host.name, False) for host in included_file._hosts)
        self._notes.include(included_file, self._get_item_label(included_file._vars))
        super().v2_playbook_on_include(included_file)

    def v2_playbook_on_stats(self, stats: Any) -> None:
        state = self._state
        failed = state.failed() if state else set(stats.failures)
        unreachable = state.unreachable() if state else set(stats.dark)
        self._stats.report_all(stats)
        unknown_tags, certain = self._coverage.unknown_tags()
        self._send(
            "recap",
            counts={host: stats.summarize(host) for host in stats.processed},
            # Some versions count no failure for a role that could not be included.
            failed=[host for host in failed if stats.failures.get(host) or self._last_was_include.get(host)],
            unreachable=unreachable,
            unfinished=failed | self._coverage.hosts_not_reached() if failed or unreachable else [],
            gone=self._gone,
            strangers=sorted(self._fence.strangers) if self._fence else [],
            unknownTags={"tags": unknown_tags, "certain": certain},
        )
        super().v2_playbook_on_stats(stats)

    def _ask_for(self, hosts: list[str]) -> dict[str, Any]:
        if not run.settings["takesNewcomers"]:
            return {"admitted": [], "refused": []}
        self._write({"event": "newcomers", "hosts": hosts})
        answer = run.await_answer()
        if "error" in answer:
            self._refuse(answer["error"])
        return answer

    def _keep_up_with_other_slices(self) -> None:
        """The task to start at may be in this play, and the plays after it are then to run here too."""
        try:
            assert self._state
            others = set(run.settings["hostsOfOtherSlices"])
            hosts = [host for host in unlimited_hosts(self._play, self._state) if host.name in others]
            if hosts:
                self._state.pass_start(self._play, hosts)
        except Exception as error:
            self._refuse(f"EXEd cannot start this version of Ansible at a task in slices ({error!r})")

    def _note_task(self, task: Any) -> None:
        self._stats.report_changes()
        # Only now is the name templated.
        self._names[task._uuid] = mask(task.get_name())
        self._coverage.task_started(task)
        # For a single step it would only be a delay.
        if len(self._names) > 1:
            head_start.for_this_step()

    def _name(self, task: Any) -> str:
        return self._names.get(task._uuid) or mask(task.get_name())

    def _marks_for(self, result: Any) -> dict[str, Any]:
        marks = self._marks.setdefault((part(result, "host").name, part(result, "task")._uuid), {})
        if self._run_is_verbose(result, verbosity=ABOVE_ANY_VERBOSITY):
            marks["shown"] = True
        return marks

    def _note_new_files(self, result: Any) -> None:
        marks = self._marks_for(result)
        if paths := new_files(part(result, "result"), part(result, "task")):
            marks.setdefault("new_files", []).extend(paths)

    def _report_item(self, result: Any, status: str) -> None:
        self._note_new_files(result)
        host, task = part(result, "host").name, part(result, "task")
        self._notes.item(host, task, part(result, "result"), status, self.host_label(result))

    def _report(self, result: Any, status: str, **flags: bool) -> None:
        host, task = part(result, "host").name, part(result, "task")
        self._journal.ended(host)
        self._last_was_include[host] = is_include(task) and status == "ok"
        note = run.take_note(self._steps.pop((host, task._uuid), ""))
        self._note_new_files(result)
        marks = {**self._marks_for(result), **marks_of(task, self.host_label(result))}
        marks.update(dry_run_marks(task, part(result, "result")))
        if note.get("onController") and not devices.are_device_facts(part(result, "result")):
            marks.pop("gathered", None)
        del self._marks[host, task._uuid]
        self._notes.warnings(host, part(result, "result"))
        # The default callback passes over these where it is set to hide the result.
        self._handle_warnings(part(result, "result"))
        self._send(
            "result",
            host=host,
            name=self._name(task),
            status=status,
            result=self._notes.with_items_marked(host, stored_form(part(result, "result"), task)),
            failedItem=self._first_failed_items.pop((host, task._uuid), None),
            note=note,
            marks=marks,
            **flags,
        )

    def _refuse(self, reason: str) -> NoReturn:
        self._stats.report_changes()
        self._send("refusal", reason=reason)
        # Ansible would only warn of an exception, and go on.
        os._exit(1)

    def _send(self, event: str, **fields: Any) -> None:
        self._write(plain({"event": event, **fields}, run.settings["longestText"]))

    def _write(self, message: dict[str, Any]) -> None:
        try:
            run.write_line(run.settings["eventsFd"], message)
        except ConnectionError:
            # Ansible would only warn, and go on changing hosts with nobody watching. The supervisor
            # ends this process; if that has gone too, the kernel does.
            os.kill(os.getpid(), signal.SIGSTOP if os.getppid() != 1 else signal.SIGKILL)
