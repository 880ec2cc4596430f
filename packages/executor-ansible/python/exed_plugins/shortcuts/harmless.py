"""What a step may use without a fork: code that only computes, and gives the same answer each time."""

from __future__ import annotations

import os
import sys
import types
from typing import Any

import ansible
from ansible import template
from jinja2.runtime import LoopContext, Macro
from jinja2.utils import Namespace

# Those from before 2.19. Late releases of 2.16 have a few of the newer modules, so those tell nothing.
HAS_OLD_TEMPLATES = hasattr(template, "_escape_backslashes")

FILTERS = frozenset(
    """
    abs b64decode b64encode basename batch bool capitalize center checksum combinations combine comment count d
    default dict2items dictsort difference dirname e escape extract filesizeformat first flatten float format
    from_json from_yaml from_yaml_all groupby hash human_readable human_to_bytes indent int intersect items
    items2dict join last length list log lower mandatory map max md5 min normpath path_join permutations pow product
    quote regex_escape regex_findall regex_replace regex_search reject rejectattr rekey_on_member replace reverse
    root round safe select selectattr sha1 slice sort split splitext string subelements sum symmetric_difference
    ternary title to_datetime to_json to_nice_json to_nice_yaml to_uuid to_yaml tojson trim truncate type_debug
    union unique upper urldecode urlencode urlsplit win_basename win_dirname wordcount wordwrap zip zip_longest
    """.split()
)

TESTS = frozenset(
    """
    != < <= == > >= abs all any boolean change changed contains defined divisibleby eq equalto even failed failure false
    falsy finished float ge greaterthan gt in integer is_abs isnan issubset issuperset iterable le lessthan lower lt
    mapping match nan ne none number odd reachable regex sameas search sequence skip skipped started string subset
    succeeded success successful superset true truthy undefined unreachable upper uri url urn version version_compare
    """.split()
)

LOOP_LOOKUPS = frozenset("dict indexed_items items list nested sequence subelements together".split())

ACTIONS = frozenset("assert debug fail include_role include_tasks set_fact".split())

JINJA_EXTENSIONS = frozenset(("jinja2.ext.do", "jinja2.ext.loopcontrols"))

METHODS = (types.MethodType, types.BuiltinMethodType)
READING_METHODS = frozenset("copy count get index items keys values".split())

# Ansible's own, and EXEd's.
OWN_DIRECTORIES = tuple(
    directory + os.sep for directory in (ansible.__path__[0], os.path.realpath(__file__).rsplit(os.sep, 3)[0])
)


def short_name(name: Any) -> str:
    """Leaves the dots in the name of a collection's plugin, so that it is on no list."""
    return str(name).removeprefix("ansible.builtin.").removeprefix("ansible.legacy.")


def is_own_file(path: Any) -> bool:
    return isinstance(path, str) and path.startswith(OWN_DIRECTORIES)


def is_own_class(kind: type) -> bool:
    return is_own_file(getattr(sys.modules.get(kind.__module__), "__file__", None))


def is_harmless_call(callee: Any) -> bool:
    kind = type(callee)
    if kind is Macro or callee is range or callee is dict or callee is Namespace:
        return True
    if isinstance(callee, types.FunctionType):
        # How `with_items` reaches its lookup, from 2.19. The lookup is judged when it is loaded.
        return callee.__qualname__.endswith("_get_loop_items.<locals>.invoke_lookup")
    if kind not in METHODS:
        return False
    owner = type(callee.__self__)
    if owner.__module__ != "builtins" and owner is not LoopContext and not is_own_class(owner):
        return False
    if issubclass(owner, (dict, list, tuple)):
        return callee.__name__ in READING_METHODS
    return issubclass(owner, (str, LoopContext)) and not callee.__name__.startswith("_")
