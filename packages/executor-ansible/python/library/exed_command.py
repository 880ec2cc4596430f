#!/usr/bin/python
"""Runs a shell command with no input and no terminal, and keeps a bounded part of its output.

Ansible's own shell module holds all output in memory, alters bytes that are not UTF-8, and
leaves stdin open unless pipelining is on. Hosts may have Python 2.7, hence the type comments.
"""

import base64
import os
import select
import subprocess
import time

from ansible.module_utils.basic import AnsibleModule
from ansible.module_utils.common.text.converters import to_bytes

# How long to go on reading after the exit, if something that the command left behind holds the pipes.
LINGER_SECONDS = 0.2


def collect(process, keep):
    # type: (subprocess.Popen[bytes], int) -> list[bytearray]
    assert process.stdout and process.stderr
    fds = [process.stdout.fileno(), process.stderr.fileno()]
    kept = dict((fd, bytearray()) for fd in fds)
    reading = list(fds)
    deadline = None
    while reading and (deadline is None or time.time() < deadline):
        if deadline is None and process.poll() is not None:
            deadline = time.time() + LINGER_SECONDS
        for fd in select.select(reading, [], [], 0.05)[0]:
            chunk = os.read(fd, 1 << 20)
            kept[fd] += chunk[: keep - len(kept[fd])]
            if not chunk:
                reading.remove(fd)
    if reading:
        # A daemon would die of SIGPIPE at its next write if nobody held the other end.
        for fd in reading:
            with open(os.devnull, "wb") as null:
                subprocess.Popen(["cat"], stdin=fd, stdout=null, stderr=null, close_fds=True, preexec_fn=os.setsid)
    return [kept[fd] for fd in fds]


def main():
    # type: () -> None
    spec = {"host": {}, "cmd": {}, "env": {"type": "list"}, "keep": {"type": "int"}, "playbook_dir": {}, "workdir": {}}
    module = AnsibleModule(argument_spec=spec, no_log=True)
    params = module.params  # type: dict
    # A local connection starts in the playbook's directory, which here is a temporary one.
    if os.path.realpath(params["playbook_dir"]) == os.getcwd():
        os.chdir(params["workdir"])
    env = dict(getattr(os, "environb", os.environ))  # type: dict
    env[b"EXED_HOST"] = to_bytes(params["host"])
    for pair in params["env"]:
        name, value = base64.b64decode(pair).split(b"=", 1)
        env[name] = value
    with open(os.devnull, "rb") as null:
        process = subprocess.Popen(
            # The blank keeps a leading "-" from being read as an option. FreeBSD's sh would run a "--".
            [b"/bin/sh", b"-c", b" " + base64.b64decode(params["cmd"])],
            env=env,
            stdin=null,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            close_fds=True,
            preexec_fn=os.setsid,
        )
    out, err = [base64.b64encode(bytes(data)).decode() for data in collect(process, params["keep"])]
    code = process.wait()
    module.exit_json(changed=True, code=code if code >= 0 else 128 - code, out=out, err=err)


if __name__ == "__main__":
    main()
