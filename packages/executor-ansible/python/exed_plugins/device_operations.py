"""Ping and facts for a device, which the modules of those names would take from the controller."""

from __future__ import annotations

from typing import Any
from urllib.error import HTTPError

from ansible import constants
from ansible.errors import AnsibleConnectionFailure
from ansible.module_utils.connection import Connection, ConnectionError

# For each kind of connection, a call that has to reach the device and changes nothing.
PROBES = {"network_cli": "get_prompt", "netconf": "get_capabilities"}
UNAUTHORISED = 401


def ping(connection: Any) -> dict[str, Any]:
    kind = connection.transport.rpartition(".")[2]
    try:
        if kind == "httpapi":
            _ask_api(connection)
        elif kind in PROBES:
            getattr(Connection(connection.socket_path), PROBES[kind])()
        else:
            return {"failed": True, "msg": f"EXEd cannot ping a device over {connection.transport}"}
    except (ConnectionError, AnsibleConnectionFailure, OSError) as error:
        return {"unreachable": True, "msg": str(error)}
    return {}


def _ask_api(connection: Any) -> None:
    """In this process, since the connection's daemon cannot hand on a response."""
    try:
        connection.send("/", None, method="GET")
    except HTTPError as error:
        # Any answer but a refused login shows that the API is there.
        if error.code == UNAUTHORISED:
            raise
    finally:
        connection.close()


def facts(action: Any, task_vars: Any) -> dict[str, Any]:
    network_os = action._play_context.network_os or ""
    known = getattr(constants, "config").get_config_value("CONNECTION_FACTS_MODULES", variables=task_vars)
    module = known.get(network_os, f"{network_os}_facts")
    if not action._shared_loader_obj.module_loader.has_plugin(module):
        return {"failed": True, "msg": f'there is no module for the facts of a device of the kind "{network_os}"'}
    # Some would otherwise give the running configuration, with its passwords.
    args = {"gather_subset": ["min"]} if network_os in known else {}
    return action._execute_module(module_name=module, module_args=args, task_vars=task_vars)
