"""Lets Ansible's main process sleep until there is news.

It looks for results every millisecond, and for a free worker ten times as often, which takes up to
half a CPU from the workers that it waits for. It still looks, but seldom, for whatever else may happen.
"""

from __future__ import annotations

import contextlib
import multiprocessing
import multiprocessing.connection
import threading
import time
import types
from typing import Any

FOR_A_WORKER, FOR_A_RESULT = 0.0001, 0.001
LONGEST_NAP = 0.01


def wait_instead_of_polling() -> None:
    with contextlib.suppress(ImportError, AssertionError):
        from ansible.executor.task_queue_manager import FinalQueue
        from ansible.plugins import strategy

        assert getattr(strategy, "time", None) is time
        news, receive = threading.Event(), FinalQueue.get

        def get(queue: Any, *args: Any, **named: Any) -> Any:
            # The thread that receives results comes back for more once it has passed the last one on.
            news.set()
            return receive(queue, *args, **named)

        def sleep(seconds: float) -> None:
            if seconds == FOR_A_WORKER:
                workers = multiprocessing.active_children()
                multiprocessing.connection.wait([worker.sentinel for worker in workers], LONGEST_NAP)
            elif seconds == FOR_A_RESULT:
                news.wait(LONGEST_NAP)
                news.clear()
            else:
                time.sleep(seconds)

        setattr(FinalQueue, "get", get)
        setattr(strategy, "time", types.SimpleNamespace(**{**vars(time), "sleep": sleep}))
