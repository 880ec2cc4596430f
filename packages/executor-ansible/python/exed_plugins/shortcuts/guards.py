"""Watches every way from a step to code that is not known to be harmless, and ends an attempt there."""

from __future__ import annotations

import functools
import os
import sys
from typing import Any

from ansible import constants, template
from ansible.inventory.manager import InventoryManager
from ansible.playbook.task import Task
from ansible.plugins import loader
from ansible.plugins.action import ActionBase
from ansible.utils.display import Display
from ansible.vars.hostvars import HostVars
from ansible.vars.manager import VariableManager
from jinja2 import nodes
from jinja2.compiler import CodeGenerator
from jinja2.runtime import Context

from . import attempt, harmless
from .patching import Function, around, before

# No harmless step comes to these. They would stop one that a later Ansible has given more to do.
SIDE_EFFECTS = frozenset(
    """
    os.chdir os.exec os.fork os.forkpty os.posix_spawn os.putenv os.system os.unsetenv socket.connect subprocess.Popen
    tempfile.mkdtemp tempfile.mkstemp time.sleep
    """.split()
)


def install() -> None:
    attempt.begin_run()
    extensions = getattr(constants, "DEFAULT_JINJA2_EXTENSIONS", None) or ""
    named = extensions.replace(",", " ").split() if isinstance(extensions, str) else extensions
    assert harmless.JINJA_EXTENSIONS.issuperset(named), "an extension of Jinja may do anything"
    templating = template if harmless.HAS_OLD_TEMPLATES else sys.modules["ansible._internal._templating._jinja_plugins"]
    assert hasattr(Display(), "_final_q")

    around(getattr(templating, "JinjaPluginIntercept"), "__getitem__", _get_jinja_plugin)
    before(Context, "call", _check_call)
    # From 2.19 a template works on copies. Before, a filter can be handed a method, and `set` can write to a mapping.
    if harmless.HAS_OLD_TEMPLATES:
        for name in ("getattr", "getitem"):
            around(getattr(template, "AnsibleEnvironment"), name, _get_part)
    before(CodeGenerator, "visit_AssignBlock", _check_assignment)
    before(loader.PluginLoader, "get_with_context", _check_plugin)
    around(loader.PluginLoader, "_load_module_source", _load_plugin)
    # The first thing that happens to a step whose conditions hold, and the last before it acts.
    before(Task, "post_validate", _check_action)
    before(ActionBase, "__init__", _check_action)
    # Another host's variables take plugins to read, and asking for localhost creates it.
    before(VariableManager, "get_vars", attempt.give_up)
    before(InventoryManager, "get_host", attempt.give_up)
    before(HostVars, "__iter__", attempt.give_up)
    # Ansible looks at this before it shows anything, or notes that it has.
    setattr(Display, "_final_q", property(_queue_of_display, _set_queue_of_display))
    sys.addaudithook(_check_event)


def has_only_own_jinja_plugins() -> bool:
    """One of the operator's may take a built-in one's name, and all of them are loaded to find out."""
    kinds = (loader.filter_loader, loader.test_loader)
    return not any(_has_foreign_files(kind, len(kind._extra_dirs)) for kind in kinds)


@functools.cache
def _has_foreign_files(kind: Any, _directories_added: int) -> bool:
    paths = kind._get_paths_with_context()
    return any(os.path.isdir(path.path) and os.listdir(path.path) for path in paths if not path.internal)


def _get_jinja_plugin(get: Function, plugins: Any, name: Any) -> Any:
    _check_jinja_plugin(plugins, name)
    return attempt.uninterrupted(get, plugins, name)


@attempt.or_give_up
def _check_jinja_plugin(plugins: Any, name: Any) -> None:
    kind = getattr(plugins, "_plugin_loader", None) or plugins._pluginloader
    known = harmless.FILTERS if kind is loader.filter_loader else harmless.TESTS
    if harmless.short_name(name) not in known or _has_foreign_files(kind, len(kind._extra_dirs)):
        attempt.meet_unknown_code()
    attempt.give_up_if_slow()


def _load_plugin(load: Function, kind: Any, *args: Any, **named: Any) -> Any:
    if not any(map(harmless.is_own_file, [*args, *named.values()])):
        attempt.give_up()
    module = attempt.uninterrupted(load, kind, *args, **named)
    # Before 2.19, one that is loaded wins over that of a role which is included later.
    if attempt.current() and module.__name__.startswith("ansible.plugins.lookup."):
        sys.modules.pop(module.__name__, None)
    return module


@attempt.or_give_up
def _check_call(_context: Any, callee: Any, /, *_: Any, **__: Any) -> None:
    if not harmless.is_harmless_call(callee):
        attempt.meet_unknown_code()
    attempt.give_up_if_slow()


def _get_part(get: Function, environment: Any, whole: Any, name: Any) -> Any:
    part = get(environment, whole, name)
    if type(part) in harmless.METHODS:
        _check_call(None, part)
    return part


def _check_assignment(_generator: Any, node: Any, _frame: Any) -> None:
    if not isinstance(node.target, nodes.Name):
        attempt.meet_unknown_code()


@attempt.or_give_up
def _check_plugin(kind: Any, name: str, *_: Any, **named: Any) -> None:
    current = attempt.current()
    if not current or kind in (loader.filter_loader, loader.test_loader):
        return
    is_wanted = name == current.loop_lookup if kind is loader.lookup_loader else current.may_run
    if not is_wanted or "." in harmless.short_name(name):
        attempt.give_up()
    path = kind.find_plugin(name, collection_list=named.get("collection_list"))
    if path and not harmless.is_own_file(path):
        attempt.give_up()


def _check_action(*_: Any, **__: Any) -> None:
    if (current := attempt.current()) and not current.may_run:
        attempt.give_up()


def _check_event(event: str, _: Any) -> None:
    if event in SIDE_EFFECTS:
        attempt.give_up()


def _queue_of_display(display: Any) -> Any:
    attempt.give_up()
    return vars(display).get("_final_q")


def _set_queue_of_display(display: Any, queue: Any) -> None:
    vars(display)["_final_q"] = queue
