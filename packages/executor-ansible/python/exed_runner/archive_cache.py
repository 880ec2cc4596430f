"""Keeps the archives that Ansible builds for modules, so that a later run need not build them again.

Ansible has a cache of them for each run. An archive is put into it from this one if nothing that it
was built from has changed. The same archive then also reaches the hosts, which have it already.
"""

from __future__ import annotations

import contextlib
import inspect
import json
import os
import re
import shutil
import tempfile
import time
from typing import Any

from ansible import constants
from ansible.executor import module_common

from .archive_sources import Sources, digest

MOST_ARCHIVES = 256
COLLECTION = re.compile(rb"ansible_collections[./](\w+)[./](\w+)")


class Build:
    """Watches Ansible gather a module's imports, in the place of its display."""

    def __init__(self, module: str) -> None:
        self.module = module
        self.began = time.time()
        self.collections: set[str] = set()
        # A run that took a kept archive would miss the warning.
        self.warned = False
        self.display = getattr(module_common, "display")

    def __getattr__(self, name: str) -> Any:
        self.warned |= name in ("warning", "deprecated")
        return getattr(self.display, name)


class ArchiveCache:
    def __init__(self, directory: str) -> None:
        self._directory = directory
        self._wrap: Any = getattr(module_common, "_find_module_utils")
        self._gather: Any = getattr(module_common, "recursive_finder")
        self._signature = inspect.signature(self._wrap)
        self._build: Build | None = None

    def install(self) -> None:
        """Raises if this Ansible builds archives in another way."""
        assert {"module_name", "b_module_data", "module_path", "module_compression"} <= set(self._signature.parameters)
        assert list(inspect.signature(self._gather).parameters)[1:4] == ["module_fqn", "module_data", "zf"]
        os.mkdir(self._directory)
        vars(module_common).update(_find_module_utils=self._wrap_module, recursive_finder=self._gather_imports)

    def _wrap_module(self, *args: Any, **named: Any) -> Any:
        given = self._signature.bind(*args, **named).arguments
        module = (given["module_name"], os.path.realpath(given["module_path"]), given["module_compression"])
        temporary = getattr(constants, "DEFAULT_LOCAL_TMP")
        cache, looked_up = os.path.join(temporary, "ansiballz_cache"), os.path.join(temporary, digest(module))
        if os.path.exists(looked_up):
            return self._wrap(*args, **named)

        place = self._build = None
        # It is only a cache, and another run may be filling or emptying it.
        with contextlib.suppress(OSError):
            sources = Sources()
            place = os.path.join(self._directory, digest((module, bytes(given["b_module_data"]), sources.general)))
            self._take(place, sources, cache)
        wrapped = self._wrap(*args, **named)
        with contextlib.suppress(OSError):
            open(looked_up, "w").close()
            if place and self._build:
                self._keep(place, self._build, cache)
        return wrapped

    def _gather_imports(self, name: str, module_fqn: str, module_data: bytes, zf: Any, *rest: Any, **named: Any) -> Any:
        build = self._build = Build(module_fqn)
        setattr(module_common, "display", build)
        try:
            metadata = self._gather(name, module_fqn, module_data, zf, *rest, **named)
        finally:
            setattr(module_common, "display", build.display)
        # Also those that it only tries to import.
        texts = [module_fqn.encode(), module_data, *map(str.encode, zf.namelist()), *map(zf.read, zf.namelist())]
        build.collections = {b"/".join(found).decode() for text in texts for found in COLLECTION.findall(text)}
        return metadata

    def _take(self, place: str, sources: Sources, cache: str) -> None:
        with open(os.path.join(place, "about"), encoding="utf-8") as file:
            about = json.load(file)
        if about["state"] == sources.of_collections(about["collections"]):
            os.utime(place)
            os.makedirs(cache, exist_ok=True)
            os.link(os.path.join(place, about["state"]), os.path.join(cache, about["name"]))

    def _keep(self, place: str, build: Build, cache: str) -> None:
        finished = (name for name in os.listdir(cache) if not name.endswith(("-part", ".lock")))
        names = [name for name in finished if name.startswith(f"{build.module}-")]
        sources, collections = Sources(), sorted(build.collections)
        state = sources.of_collections(collections)
        if len(names) != 1 or build.warned or sources.changed_near(build.began):
            return
        draft = tempfile.mkdtemp(dir=self._directory)
        os.link(os.path.join(cache, names[0]), os.path.join(draft, state))
        with open(os.path.join(draft, "about"), "w", encoding="utf-8") as file:
            json.dump({"name": names[0], "collections": collections, "state": state}, file)
        by_use = sorted(os.scandir(self._directory), key=lambda entry: entry.stat().st_mtime)
        for old in [place, *by_use[:-MOST_ARCHIVES]]:
            shutil.rmtree(old, ignore_errors=True)
        os.rename(draft, place)
