"""Lets the tests' Pythons share what they compile from Ansible's archives, which is most of what a module costs.

The runner copies this file into a temporary folder, and the compiled code is kept below that.
"""

import gc
import marshal
import os
import sys
import zipimport

_compile_source = getattr(zipimport, "_compile_source", None)
_imp = sys.modules["_imp"]


def _compile_once(path: str, source: bytes, *rest: object) -> object:
    assert _compile_source
    # Only Ansible's own code, since another's may warn as it is compiled.
    if ".zip/ansible/module_utils/" not in path and ".zip/ansible/modules/" not in path:
        return _compile_source(path, source, *rest)
    name = "%x-%d-%s" % (sys.hexversion, len(source), _imp.source_hash(0, source).hex())
    kept = os.path.join(os.path.dirname(__file__), "compiled", name)
    try:
        with open(kept, "rb") as file:
            code = marshal.loads(file.read())
        _imp._fix_co_filename(code, path)
    except OSError:
        code = _compile_source(path, source, *rest)
        _keep(kept, marshal.dumps(code))
    return code


def _keep(path: str, content: bytes) -> None:
    draft = "%s.%s" % (path, os.urandom(8).hex())
    try:
        with open(draft, "wb") as file:
            file.write(content)
        os.rename(draft, path)
    except OSError:
        # Other users may only read.
        pass


# They are short-lived, and a seventh of their time went into collecting while they imported.
gc.set_threshold(100_000)
if _compile_source and not sys.flags.optimize:
    setattr(zipimport, "_compile_source", _compile_once)
