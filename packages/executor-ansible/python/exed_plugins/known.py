"""What the earlier steps of this run have learnt of a host. It is in files, since each step has its own process."""

from __future__ import annotations

import contextlib
import hashlib
import os
import shutil
from typing import Any

from . import run


def recall(route: dict[str, Any], question: str) -> bytes | None:
    try:
        with open(_place(route, question), "rb") as file:
            return file.read()
    except OSError:
        return None


def note(route: dict[str, Any], question: str, answer: bytes) -> None:
    path = _place(route, question)
    # Another step may be forgetting the same address.
    with contextlib.suppress(OSError):
        os.makedirs(os.path.dirname(path), exist_ok=True)
        with open(f"{path}.{os.getpid()}", "wb") as file:
            file.write(answer)
        os.rename(file.name, path)


def forget(route: dict[str, Any]) -> None:
    """For every user at that address."""
    shutil.rmtree(os.path.dirname(_place(route, "")), ignore_errors=True)


def _place(route: dict[str, Any], question: str) -> str:
    names = (route["argv"][-1], (route["argv"], question))
    digests = (hashlib.sha256(ascii(name).encode()).hexdigest() for name in names)
    return os.path.join(run.settings["directory"], *digests)
