"""FakeNOS's Cisco router on a port, with what Ansible's ios plugins ask of one."""

import pathlib
import sys
import threading

from fakenos import FakeNOS

port, marks = int(sys.argv[1]), pathlib.Path(sys.argv[2])
ANY_PROMPT = ["{base_prompt}>", "{base_prompt}#"]


def hang(*_, **__):
    (marks / "hanging").write_text("yes")
    threading.Event().wait()


network = FakeNOS({"hosts": {"r1": {"port": port, "platform": "cisco_ios"}}})
network.start()
commands = network.hosts["r1"].nos.commands
commands["show version"]["prompt"] = ANY_PROMPT
for command, output in {
    "show privilege": "Current privilege level is 1",
    "terminal width 512": "",
    "terminal width 0": "",
    "show tech-support": hang,
}.items():
    commands[command] = {"output": output, "help": command, "prompt": ANY_PROMPT}
print("ready", flush=True)
threading.Event().wait()
