"""Does the small things around a module, for which Ansible would start a shell each time."""

import os
import subprocess
from typing import Any, Dict, List


def do_all(file_ops: List[Dict[str, Any]], data: bytes) -> Dict[str, Any]:
    """Stops at the first that fails, and says which it was."""
    for index, file_op in enumerate(file_ops):
        size = file_op.get("size", 0)
        try:
            _do(file_op, data[:size])
        except OSError as error:
            failure = _by_shell(file_op["cmd"]) if "cmd" in file_op else {"code": 1, "stdout": "", "stderr": str(error)}
            if failure["code"]:
                return {"fileOp": dict(failure, index=index)}
        data = data[size:]
    return {"code": 0}


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def _do(file_op: Dict[str, Any], data: bytes) -> None:
    if "put" in file_op:
        descriptor = os.open(_encoded(file_op["put"]), os.O_WRONLY | os.O_CREAT | os.O_TRUNC, file_op["mode"])
        with open(descriptor, "wb") as file:
            file.write(data)
    elif "mkdir" in file_op:
        umask = os.umask(0o077)
        try:
            os.mkdir(_encoded(file_op["mkdir"]))
        finally:
            os.umask(umask)
    elif "permit" in file_op:
        for path in map(_encoded, file_op["permit"]):
            os.chmod(path, os.stat(path).st_mode & 0o7777 | file_op["mode"])
    else:
        _remove_flat(_encoded(file_op["remove"]))


def _remove_flat(directory: bytes) -> None:
    fd = os.open(directory, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
    try:
        for name in os.listdir(fd):
            os.unlink(name, dir_fd=fd)
    finally:
        os.close(fd)
    os.rmdir(directory)


def _by_shell(cmd: str) -> Dict[str, Any]:
    """Ansible's own command does whatever is not the common case, and gives the error in its own words."""
    pipe = subprocess.PIPE
    done = subprocess.run([b"/bin/sh", b"-c", _encoded(cmd)], stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe)
    stdout, stderr = (stream[:4096].decode("utf-8", "replace") for stream in (done.stdout, done.stderr))
    return {"code": done.returncode, "stdout": stdout, "stderr": stderr}
