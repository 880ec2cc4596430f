"""Runs one command on a minion, in the minion's own Python, and prints how it went as JSON.

Salt's cmd module alters bytes that are not UTF-8, waits for daemons, and drops all of a long output.
"""

import base64
import json
import os
import pwd
import select
import signal
import subprocess
import sys
import time
import zlib
from typing import Any, Dict, List

# What a daemon writes this soon after the command's end still counts as the command's.
LINGER_SECONDS = 0.2
# Salt drops a result of more than 1 MiB, and base64 adds a third.
MOST_PACKED = 700_000
# A master of 3006 often loses a result that does not fit into its event socket's buffer at once.
MOST_PACKED_BEFORE_3008 = 120_000


def main(order: Dict[str, Any]) -> None:
    minion, release = sys.argv[1:]
    # A stop reaches this process too, which has to keep the pipes open for the command's last words.
    signal.signal(signal.SIGTERM, lambda *_: None)
    try:
        _become(order["user"])
        env = dict(os.environb)
        env.update((name.encode(), text.encode()) for name, text in order["env"].items())
        env[b"EXED_HOST"] = os.fsencode(minion)
        # By this a stop finds what has left both the command's session and its family.
        env[b"EXED_STEP"] = os.urandom(16).hex().encode()
        pipe = subprocess.PIPE
        # The blank keeps a leading "-" from being read as an option.
        argv = [b"/bin/sh", b"-c", b" " + order["cmd"].encode()]
        shell = subprocess.Popen(
            argv, env=env, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, start_new_session=True
        )
    except (OSError, ValueError) as error:
        return print(json.dumps({"error": str(error)}))
    streams = _read(shell, order["keep"])
    code = shell.wait()
    output = _pack(streams, MOST_PACKED if int(release) >= 3008 else MOST_PACKED_BEFORE_3008)
    print(json.dumps({"code": code if code >= 0 else 128 - code, **output}))


def _become(user: str) -> None:
    try:
        account = pwd.getpwnam(user) if user else pwd.getpwuid(os.geteuid())
    except KeyError:
        raise ValueError(f"unknown user {user or os.geteuid()}") from None
    if account.pw_uid != os.geteuid():
        if os.geteuid() != 0:
            raise ValueError(f"the minion does not run as root, and so cannot become {user}")
        os.initgroups(user, account.pw_gid)
        os.setgid(account.pw_gid)
        os.setuid(account.pw_uid)
        os.environ.update(HOME=account.pw_dir, USER=user, LOGNAME=user)
    home = os.environ.setdefault("HOME", account.pw_dir)
    os.chdir(home if os.access(home, os.X_OK) else "/")


def _read(shell: "subprocess.Popen[bytes]", keep: int) -> List[bytes]:
    streams = {stream.fileno(): bytearray() for stream in (shell.stdout, shell.stderr) if stream}
    unfinished, until = set(streams), float("inf")
    while unfinished and time.monotonic() < until:
        if shell.poll() is not None:
            until = min(until, time.monotonic() + LINGER_SECONDS)
        for fd in select.select(unfinished, (), (), 0.05)[0]:
            if chunk := os.read(fd, 1 << 20):
                streams[fd] += chunk[: keep - len(streams[fd])]
            else:
                unfinished.discard(fd)
    # Somebody has to read what a daemon writes, or it dies of SIGPIPE.
    for fd in unfinished:
        null = subprocess.DEVNULL
        subprocess.Popen(["cat"], stdin=fd, stdout=null, stderr=null, cwd="/", start_new_session=True)
    return [bytes(kept) for kept in streams.values()]


def _pack(streams: List[bytes], most: int) -> Dict[str, Any]:
    """As much of their starts as Salt will carry."""
    room = longest = max(map(len, streams))
    while True:
        packed = [zlib.compress(stream[:room]) for stream in streams]
        size = sum(map(len, packed))
        if size <= most:
            stdout, stderr = (base64.b64encode(data).decode() for data in packed)
            return {"stdout": stdout, "stderr": stderr, "cutAt": room if room < longest else None}
        room = int(room * min(0.95, most / size))
