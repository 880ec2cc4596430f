"""Reports what set_stats is given as the run goes on, since a run that aborts or is stopped has no recap."""

from __future__ import annotations

import atexit
import json
import os
from collections.abc import Callable
from typing import Any

from .results import mask, plain

WHOLE_RUN = "_run"


class StatsReporter:
    def __init__(self, send: Callable[[dict[str, Any]], None]) -> None:
        self._send = send
        self._custom: dict[str, dict[str, Any]] = {}
        self._unsent: dict[tuple[str, str], None] = {}

    def watch(self, stats: Any) -> None:
        """Without this they are reported only with the recap."""
        self._custom = stats.custom
        for method in ("set_custom_stats", "update_custom_stats"):
            setattr(stats, method, self._noting(getattr(stats, method)))
        owner = os.getpid()
        atexit.register(lambda: os.getpid() == owner and self.report_changes())

    def report_changes(self) -> None:
        changed, self._unsent = self._unsent, {}
        # As JSON texts, which keep a number's spelling and are never cut.
        values = [
            [str(host), str(name), json.dumps(plain(self._custom[host][name], change=mask, whole_integers=True))]
            for host, name in changed
        ]
        if values:
            self._send({"event": "stats", "values": values})

    def report_all(self, stats: Any) -> None:
        self._custom = stats.custom
        self._unsent = {(host, name): None for host, own in stats.custom.items() for name in own}
        self.report_changes()

    def _noting(self, change: Callable[..., Any]) -> Callable[..., Any]:
        def noted(which: str, what: Any, host: str | None = None) -> Any:
            self._unsent[WHOLE_RUN if host is None else host, which] = None
            return change(which, what, host)

        return noted
