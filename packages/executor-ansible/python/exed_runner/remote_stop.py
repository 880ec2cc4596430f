"""Ends, on the hosts, the steps that an interrupted run left under way. Killing ssh does not."""

from __future__ import annotations

import json
import os
import re
import select
from collections.abc import Iterator

from . import run_files
from .command import Command, Launcher
from .wire import Message

MOST_FORKS = 50
# The runtime waits 20 s for an executor to stop.
TIMEOUT_SECONDS = 15


def stop_remote_steps(journal: str, request: Message, launch: Launcher) -> dict[str, str]:
    """Returns, for each host where the step may still be running, why that is."""
    steps = _steps_under_way(journal)
    doubts = {host: step["doubt"] for host, step in steps.items() if step.get("doubt")}
    marked = {host: step for host, step in steps.items() if step.get("marker") and host not in doubts}
    if not marked:
        return doubts

    doubts.update(dict.fromkeys(marked, "the host did not answer in time"))
    for event in _run_stop_play(marked, request, launch):
        if event["event"] != "result" or event["status"] == "skipped" or event["name"] != "stop":
            continue
        if event["status"] in ("ok", "changed"):
            doubts.pop(event["host"], None)
        else:
            doubts[event["host"]] = str(event["result"].get("msg", event["status"]))
    return doubts


def _steps_under_way(journal: str) -> dict[str, Message]:
    latest = {line["host"]: line.get("step") for line in _read_lines(journal)}
    return {host: step for host, step in latest.items() if step}


def _read_lines(path: str) -> Iterator[Message]:
    if os.path.exists(path):
        with open(path, encoding="utf-8") as file:
            yield from (json.loads(line) for line in file if line.endswith("\n"))


def _plays(steps: dict[str, Message]) -> list[Message]:
    """One task for each way in which the steps reached their hosts, so that it has their rights."""
    ways: dict[str, dict[str, str]] = {}
    for host, step in steps.items():
        ways.setdefault(json.dumps(step["keywords"], sort_keys=True), {})[host] = step["marker"]
    tasks = [
        {
            **json.loads(keywords),
            "name": "stop",
            "exed_stop": {"marker": "{{ exed_markers[inventory_hostname] }}"},
            "vars": {"exed_markers": markers},
            "when": "inventory_hostname in exed_markers",
        }
        for keywords, markers in ways.items()
    ]
    remaking = [{"add_host": _literal(step["made"])} for step in steps.values() if step["made"]]
    common = {"gather_facts": False, "strategy": "linear"}
    return [
        {**common, "hosts": "localhost", "tasks": remaking},
        {**common, "hosts": list(map(_pattern_for, steps)), "tasks": tasks},
    ]


def _literal(arguments: Message) -> Message:
    return {name: {"__ansible_unsafe": value} if isinstance(value, str) else value for name, value in arguments.items()}


def _pattern_for(host: str) -> str:
    """A pattern is split at blanks, commas and colons, so such a name has to be written as a regular expression."""
    escaped = re.sub(r"[^\w.-]", lambda match: f"\\U{ord(match[0]):08x}", host)
    return host if escaped == host else f"~^{escaped}$"


def _run_stop_play(steps: dict[str, Message], request: Message, launch: Launcher) -> Iterator[Message]:
    directory = os.path.join(request["directory"], "stop")
    os.mkdir(directory)
    run_files.lay_out(directory, {}, request["stop"]["links"])
    argv = [
        *request["stop"]["argv"],
        f"--forks={min(len(steps), MOST_FORKS)}",
        run_files.create(os.path.join(directory, "play.json"), json.dumps(_plays(steps))),
    ]
    events = run_files.create(os.path.join(directory, "events"), "")
    with open(events, "ab") as sink:
        command = Command(launch, argv, directory, sink.fileno(), request["stop"]["settings"])
    select.select([command.exited_fd], [], [], TIMEOUT_SECONDS)
    command.end()
    return _read_lines(events)
