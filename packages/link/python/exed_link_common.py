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


def contents_of(archive: bytes) -> Dict[str, Tuple[int, int]]:
    """The checksum and size of each file in an archive, which is a zip in base64."""
    with zipfile.ZipFile(io.BytesIO(base64.b64decode(archive))) as opened:
        return {entry.filename: (entry.CRC, entry.file_size) for entry in opened.infolist()}


class Common:
    """The imported modules. They are kept out of sys.modules until the wrapper in a fork asks for them."""

    def __init__(self, archive: bytes, compiled: List[Any]) -> None:
        """`compiled` is a list to which each file's code is added as it is loaded."""
        contents = contents_of(archive)
        entry = next(name for name in ENTRIES if name.replace(".", "/") + ".py" in contents)
        self.variables: Set[str] = set()
        directory = os.path.realpath(tempfile.mkdtemp(prefix="ansible_common_payload_"))
        self._home = os.path.join(directory, "ansible_common_payload.zip")
        try:
            with open(self._home, "wb") as file:
                file.write(base64.b64decode(archive))
            self._import(entry)
        finally:
            shutil.rmtree(directory, ignore_errors=True)
            # It would remember this process's TMPDIR for the forks.
            tempfile.tempdir = None

        self._code = [(code, code.co_filename) for code in compiled]
        self._own = [module for module in self._modules.values() if self._is_inside(vars(module).get("__file__"))]
        names = [module.__file__[len(self._home) + 1 :] for module in self._own]
        self._contents = {name: contents[name] for name in names}
        self._paths = [
            (vars(module), name, value)
            for module in self._own
            for name, value in vars(module).items()
            if self._is_inside(value)
        ]

    def is_in(self, archive: bytes) -> bool:
        return self._contents.items() <= contents_of(archive).items()

    def _import(self, entry: str) -> None:
        environ: Any = type(os.environ)
        path, look_up = sys.path[:], environ.__getitem__

        def noting(mapping: Any, name: Any) -> Any:
            self.variables.add(os.fsdecode(name))
            return look_up(mapping, name)

        environ.__getitem__ = noting
        sys.path.insert(0, self._home)
        try:
            importlib.import_module(entry)
        finally:
            environ.__getitem__, sys.path[:] = look_up, path
            sys.stdout.flush()
            names = [name for name in sys.modules if name.partition(".")[0] == "ansible"]
            self._modules = {name: sys.modules.pop(name) for name in names}

    def _is_inside(self, value: Any) -> bool:
        return type(value) in (str, pathlib.PosixPath) and str(value).startswith(self._home)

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

        def moved(path: Any) -> Any:
            return type(path)(home + str(path)[len(self._home) :]) if self._is_inside(path) else path

        for names, name, value in self._paths:
            names[name] = moved(value)
        # Ansible tells by these whose deprecation it is, and tracebacks show them.
        for code, path in self._code:
            sys.modules["_imp"]._fix_co_filename(code, moved(path))
        loaders: Dict[str, Any] = {}
        for module in self._own:
            spec = module.__spec__
            prefix = spec.loader.prefix
            if prefix not in loaders:
                loaders[prefix] = zipimport.zipimporter(os.path.join(home, prefix))
            module.__loader__ = spec.loader = loaders[prefix]
            spec.origin = moved(spec.origin)
            for folders in (vars(module).get("__path__"), spec.submodule_search_locations):
                if folders:
                    folders[:] = map(moved, folders)
