"""Sums up the files, outside Ansible itself, that can go into a module's archive."""

from __future__ import annotations

import hashlib
import os
from typing import Any

import ansible
from ansible.plugins.loader import module_utils_loader
from ansible.utils.collection_loader import AnsibleCollectionConfig

# Some file systems count in seconds, so two edits that close together can look like one.
CLOCK_GRAIN_SECONDS = 2
IN_A_COLLECTION = ("plugins", "meta")


def digest(value: Any) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()


class Sources:
    def __init__(self) -> None:
        self._newest = 0.0
        roots = (os.path.join(path, "ansible_collections") for path in AnsibleCollectionConfig.collection_paths)
        self._roots = [os.path.realpath(root) for root in roots if os.path.isdir(root)]
        own = os.path.join(os.path.realpath(ansible.__path__[0]), "")
        paths = map(os.path.realpath, getattr(module_utils_loader, "_get_paths")(subdirs=False))
        # Any of these can replace one of Ansible's own, and so they count for every module.
        self.general = [self._files(path) for path in paths if os.path.isdir(path) and not path.startswith(own)]

    def of_collections(self, names: list[str]) -> str:
        """Each name is "namespace/collection"."""
        homes = [os.path.join(root, name) for name in names for root in self._roots]
        return digest([self._files(os.path.join(home, part)) for home in homes for part in IN_A_COLLECTION])

    def changed_near(self, moment: float) -> bool:
        """Whether any file that was looked at may have been edited since then."""
        return self._newest > moment - CLOCK_GRAIN_SECONDS

    def _files(self, top: str) -> list[tuple[str, int, int, int]]:
        found = []
        for directory, inner, names in os.walk(top, followlinks=True):
            inner[:] = sorted(set(inner) - {"__pycache__"})
            for path in (os.path.join(directory, name) for name in sorted(names)):
                status = os.stat(path)
                self._newest = max(self._newest, status.st_ctime)
                found.append((path, status.st_ino, status.st_size, status.st_ctime_ns))
        return found
