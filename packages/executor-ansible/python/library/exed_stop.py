#!/usr/bin/python
"""Ends the processes of one step, found by the marker in their environment: TERM, then KILL.

Hosts may have Python 2.7, hence the type comments.
"""

import os
import signal
import time

from ansible.module_utils.basic import AnsibleModule

GRACE_SECONDS = ((signal.SIGTERM, 2.0), (signal.SIGKILL, 1.0))


def read(pid, name):
    # type: (str, str) -> bytes
    try:
        with open("/proc/%s/%s" % (pid, name), "rb") as file:
            return file.read()
    except EnvironmentError:
        return b""


def find(marker, known):
    # type: (bytes, set[int]) -> set[int]
    """The live processes that bear the marker or are already known, and their descendants."""
    parents, found = {}, set()
    for pid in filter(str.isdigit, os.listdir("/proc")):
        stat = read(pid, "stat").rpartition(b")")[2].split()
        if not stat or stat[0] == b"Z":
            continue
        parents[int(pid)] = int(stat[1])
        # Another user's environment is hidden, but the shell that set it shows the marker too.
        bears_it = any(b"EXED_STEP=" + marker in read(pid, name) for name in ("environ", "cmdline"))
        # A module that a link's helper forked has it in its name.
        if bears_it or int(pid) in known or read(pid, "comm").strip() == b"exed-" + marker[:10]:
            found.add(int(pid))
    while True:
        children = set(pid for pid, parent in parents.items() if parent in found) - found
        if not children:
            return found
        found |= children


def main():
    # type: () -> None
    module = AnsibleModule(argument_spec={"marker": {"required": True}}, no_log=True)
    params = module.params  # type: dict
    if not os.path.exists("/proc/self/environ"):
        module.fail_json(msg="the host has no /proc in which to find the processes")
    marker = params["marker"].encode()
    alive = find(marker, set())
    for number, seconds in GRACE_SECONDS:
        deadline = time.time() + seconds
        signalled = set()
        while alive and time.time() < deadline:
            # What a TERM handler starts in order to tidy up is left alone until the KILL.
            for pid in alive - signalled if number == signal.SIGKILL or not signalled else ():
                signalled.add(pid)
                try:
                    os.kill(pid, number)
                except OSError:
                    pass
            time.sleep(0.02)
            alive = find(marker, alive)
    if alive:
        module.fail_json(msg="processes %s are still running" % ", ".join(map(str, sorted(alive))))
    module.exit_json(changed=False)


if __name__ == "__main__":
    main()
