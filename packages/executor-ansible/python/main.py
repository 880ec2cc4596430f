"""Started by EXEd with Ansible's own interpreter, as `main.py resident SETTINGS` or `main.py plain`."""

import json
import sys

if sys.argv[1] == "resident":
    from exed_runner import resident

    resident.serve(**json.loads(sys.argv[2]))
else:
    from exed_runner import plain

    plain.serve()
