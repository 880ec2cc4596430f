"""Writes the files that EXEd sends for a run. In a sandbox EXEd could be led astray if it wrote them itself."""

from __future__ import annotations

import json
import os

from .wire import Message


def create(path: str, text: str, mode: int = 0o600) -> str:
    with open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, mode), "wb") as file:
        file.write(text.encode(errors="replace"))
    return path


def lay_out(directory: str, files: Message, links: dict[str, str]) -> None:
    for name in {os.path.dirname(name) for name in (*files, *links)} - {""}:
        os.makedirs(os.path.join(directory, name), exist_ok=True)
    for name, target in links.items():
        os.symlink(target, os.path.join(directory, name))
    for name, file in files.items():
        create(os.path.join(directory, name), file["text"], file["mode"])


def pass_on(directory: str, answer: Message) -> None:
    """To the callback, which waits for the file."""
    os.rename(create(os.path.join(directory, "answer.new"), json.dumps(answer)), os.path.join(directory, "answer"))
