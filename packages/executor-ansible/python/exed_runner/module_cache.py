"""Lets single-module runs reuse the archive that Ansible builds for a module.

Roles never share it: they can bring their own modules, and an edit has to be seen.
"""

from __future__ import annotations

import contextlib
import os

CACHE = "ansiballz_cache"


def link_modules(source_parent: str, target_parent: str) -> None:
    source, target = os.path.join(source_parent, CACHE), os.path.join(target_parent, CACHE)
    # It is only a cache, and another run may be filling or removing it.
    with contextlib.suppress(OSError):
        names = os.listdir(source)
        with contextlib.suppress(FileExistsError):
            os.mkdir(target, 0o700)
        for name in names:
            if not name.endswith("-part") and not os.path.exists(os.path.join(target, name)):
                os.link(os.path.join(source, name), os.path.join(target, name))
