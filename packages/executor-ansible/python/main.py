"""Started by EXEd with Ansible's own interpreter, with `resident SETTINGS`, `vaults SETTINGS`, `ini-line FILE` or
`plain`."""

import json
import sys

if sys.argv[1] == "resident":
    from exed_runner import resident

    resident.serve(**json.loads(sys.argv[2]))
elif sys.argv[1] == "vaults":
    from exed_runner import vaults

    vaults.print_values(**json.loads(sys.argv[2]))
elif sys.argv[1] == "ini-line":
    from exed_runner import ini_line

    ini_line.print_failing_line(sys.argv[2])
else:
    from exed_runner import plain

    plain.serve()
