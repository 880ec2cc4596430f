"""Gives a fork of the resident process its own copy of what Ansible sets up once, on import."""

from __future__ import annotations

import logging
import multiprocessing
import os
import secrets
import sys
import tempfile


def make_state_private(temporary: str) -> None:
    from ansible import constants

    # Modules are cached in it, and an ssh-agent has its socket there.
    setattr(constants, "DEFAULT_LOCAL_TMP", temporary)
    tempfile.tempdir = None

    # Before 2.19. Forks share these semaphores, and a run that is killed while it holds one never frees it.
    locks = getattr(sys.modules.get("ansible.executor.action_write_locks"), "action_write_locks", {})
    for name in locks:
        locks[name] = multiprocessing.Lock()

    multiprocessing.current_process().authkey = os.urandom(32)
    # The ids of plays and tasks start with this, and callbacks that keep a history rely on them.
    setattr(sys.modules["ansible.utils.vars"], "random_int", secrets.token_hex(4))

    # log_path may have been rotated since. A closed handler opens its file again when it next writes.
    for handler in logging.root.handlers:
        if isinstance(handler, logging.FileHandler):
            handler.close()
