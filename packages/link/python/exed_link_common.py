"""Imports once what Ansible's wrapper would import before the first line of each module.

Nothing else is imported ahead: a module may change its surroundings before its own imports.
"""

import base64
import importlib
import importlib.machinery
import io
import os
import pathlib
import shutil
import sys
import tempfile
import zipfile
import zipimport
from typing import Any, Dict, List, Set, Tuple

# The wrapper imports the first of these that the archive has.
ENTRIES = ("ansible.module_utils._internal._ansiballz._loader", "ansible.module_utils.basic")
# From ansible-core 2.19, every module reads its arguments and writes its result with these.
CODECS = tuple("ansible.module_utils._internal._json._profiles._module_legacy_" + way for way in ("c2m", "m2c"))


def contents_of(archive: bytes) -> Dict[str, Tuple[int, int]]:
    """The checksum and size of each file in an archive, which is a zip in base64."""
    with zipfile.ZipFile(io.BytesIO(base64.b64decode(archive))) as opened:
        return {entry.filename: (entry.CRC, entry.file_size) for entry in opened.infolist()}


def _those_in(contents: Dict[str, Any], modules: Tuple[str, ...]) -> List[str]:
    return [name for name in modules if name.replace(".", "/") + ".py" in contents]


class Common:
    """The imported modules. They are kept out of sys.modules until the wrapper in a fork asks for them."""

    def __init__(self, archive: bytes, compiled: List[Any]) -> None:
        """`compiled` is a list to which each file's code is added as it is loaded."""
        contents = contents_of(archive)
        entry, codecs = _those_in(contents, ENTRIES)[0], _those_in(contents, CODECS)
        self.variables: Set[str] = set()
        directory = os.path.realpath(tempfile.mkdtemp(prefix="ansible_common_payload_"))
        self._home = os.path.join(directory, "ansible_common_payload.zip")
        try:
            with open(self._home, "wb") as file:
                file.write(base64.b64decode(archive))
            self._import([entry, *codecs])
        finally:
            shutil.rmtree(directory, ignore_errors=True)
            # It would remember this process's TMPDIR for the forks.
            tempfile.tempdir = None

        own: List[Any] = [each for each in self._modules.values() if self._is_inside(vars(each).get("__file__"))]
        self._contents = {name: contents[name] for name in (self._below(module.__file__)[1:] for module in own)}
        # All that names the archive, with the rest of each path. It is found here, since a fork is slow to look.
        self._code = [(code, self._below(code.co_filename)) for code in compiled if self._is_inside(code.co_filename)]
        self._specs = [(vars(module), module.__spec__, module.__spec__.loader.prefix) for module in own]
        tables = [table for module in own for table in (vars(module), vars(module.__spec__))]
        folders = [vars(module).get("__path__") for module in own]
        folders += [module.__spec__.submodule_search_locations for module in own]
        places: List[Tuple[Any, Any]] = [(table, name) for table in tables for name in table]
        places += [(listed, index) for listed in filter(None, folders) for index in range(len(listed))]
        self._paths = [
            (holder, key, type(holder[key]), self._below(holder[key]))
            for holder, key in places
            if self._is_inside(holder[key])
        ]

    def is_in(self, archive: bytes) -> bool:
        return self._contents.items() <= contents_of(archive).items()

    def _import(self, wanted: List[str]) -> None:
        environ: Any = type(os.environ)
        path, look_up = sys.path[:], environ.__getitem__

        def noting(mapping: Any, name: Any) -> Any:
            self.variables.add(os.fsdecode(name))
            return look_up(mapping, name)

        environ.__getitem__ = noting
        sys.path.insert(0, self._home)
        try:
            for name in wanted:
                importlib.import_module(name)
        finally:
            environ.__getitem__, sys.path[:] = look_up, path
            sys.stdout.flush()
            names = [name for name in sys.modules if name.partition(".")[0] == "ansible"]
            self._modules = {name: sys.modules.pop(name) for name in names}

    def _is_inside(self, value: Any) -> bool:
        return type(value) in (str, pathlib.PosixPath) and str(value).startswith(self._home)

    def _below(self, path: Any) -> str:
        return str(path)[len(self._home) :]

    # From here on it is an importer, in a fork.

    def find_spec(self, name: str, *_: Any) -> Any:
        return importlib.machinery.ModuleSpec(name, self) if name == "ansible" else None  # type: ignore[arg-type]

    def create_module(self, _spec: Any) -> None:
        return None

    def exec_module(self, _module: Any) -> None:
        sys.meta_path.remove(self)
        self._move_to(sys.path[0])
        sys.modules.update(self._modules)

    def _move_to(self, home: str) -> None:
        """Makes the modules seem to come from the archive that the wrapper has just written."""
        for holder, key, kind, rest in self._paths:
            holder[key] = kind(home + rest)
        # Ansible tells by these whose deprecation it is, and tracebacks show them.
        rename = sys.modules["_imp"]._fix_co_filename
        for code, rest in self._code:
            rename(code, home + rest)
        top = zipimport.zipimporter(home)
        loaders = {"": top}
        for names, spec, prefix in self._specs:
            if prefix not in loaders:
                loaders[prefix] = object.__new__(type(top))
                vars(loaders[prefix]).update(vars(top), prefix=prefix)
            names["__loader__"] = spec.loader = loaders[prefix]
