"""Does ahead of time what every run of Ansible would otherwise do first."""

from __future__ import annotations

import contextlib
import gc
import importlib
import os
import warnings

MODULES = (
    "ansible.executor.interpreter_discovery",
    "ansible.executor.task_executor",
    "ansible.playbook.handler_task_include",
    "multiprocessing.popen_fork",
    "multiprocessing.queues",
    "multiprocessing.synchronize",
)

# Every run loads all plugins of these kinds.
WHOLE_KINDS = ("become", "callback", "connection", "shell")

# Few, because a plugin that is already loaded wins over a role's own of the same name.
PLUGINS = {
    "action": ("normal",),
    "cache": ("memory",),
    "inventory": ("exed_text", "host_list", "script", "auto", "yaml", "ini", "toml"),
    "strategy": ("linear",),
}


def preload(location: str, directory: str) -> None:
    # What is imported stays, and looking through it for garbage takes a quarter of the time.
    gc.disable()
    import ansible

    found = ansible.__path__[0]
    if os.path.realpath(found) != os.path.realpath(location):
        raise RuntimeError(f"this Python imports Ansible from {found}, but the ansible command uses {location}")

    importlib.import_module("ansible.cli.adhoc")
    importlib.import_module("ansible.cli.playbook")
    from ansible.plugins import loader

    if hasattr(loader, "init_plugin_loader"):
        loader.init_plugin_loader()
        # Each run initialises it again, which is harmless.
        warnings.filterwarnings("ignore", "AnsibleCollectionFinder has already been configured")
    for name in MODULES:
        with contextlib.suppress(ImportError):
            importlib.import_module(name)
    for kind in WHOLE_KINDS:
        list(getattr(loader, f"{kind}_loader").all(class_only=True))
    for kind, names in PLUGINS.items():
        for name in names:
            getattr(loader, f"{kind}_loader").get(name, class_only=True)
    loader.vars_loader.get("host_group_vars")
    # Parses the table by which names are redirected to collections.
    importlib.import_module("ansible_collections.ansible.builtin")
    importlib.import_module("exed_plugins.internals").prefer_pipelining()
    importlib.import_module("exed_plugins.head_start").for_every_run()
    with contextlib.suppress(Exception):
        importlib.import_module("exed_runner.archive_cache").ArchiveCache(os.path.join(directory, "archives")).install()

    # Keeps the collector from touching, and so copying, these pages in every fork.
    gc.collect()
    gc.freeze()
    gc.enable()
