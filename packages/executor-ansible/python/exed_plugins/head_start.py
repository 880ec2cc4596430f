"""Does before the fork what each of Ansible's workers would do after it. What cannot be done here is left to them."""

from __future__ import annotations

import argparse
import contextlib
import gc
import importlib
import itertools
import os

from ansible.plugins import loader


def for_every_run() -> None:
    """In the resident process. Nothing of the operator's may be loaded, since it can be edited."""
    preparations = (_import_jinja_plugins, _compile_jinja_lexer, _describe_results, _import_encoders, _parse_arguments)
    for prepare in (*preparations, _import_shortcuts):
        with contextlib.suppress(Exception):
            prepare()


def for_this_step() -> None:
    """In the run's main process. Ansible forgets these plugins by itself when a role brings its own."""
    with contextlib.suppress(Exception):
        for kind in (loader.filter_loader, loader.test_loader):
            if not getattr(kind, "_cached_non_collection_wrappers") and _has_only_builtins(kind):
                list(kind.all())


def spare_inherited_objects() -> None:
    """A worker's collector would copy every page that it looks at."""
    os.register_at_fork(after_in_child=gc.freeze)


def _has_only_builtins(kind: loader.PluginLoader) -> bool:
    """An operator's plugin may warn as it loads, which Ansible shows only if a template needs it."""
    paths = getattr(kind, "_get_paths_with_context")()
    return not any(os.path.isdir(path.path) and os.listdir(path.path) for path in paths if not path.internal)


def _import_jinja_plugins() -> None:
    for kind in (loader.filter_loader, loader.test_loader):
        if _has_only_builtins(kind):
            list(kind.all())
        getattr(kind, "_clear_caches")()


def _compile_jinja_lexer() -> None:
    from ansible import template
    from ansible.parsing.dataloader import DataLoader

    trust = getattr(template, "trust_as_template", str)
    template.Templar(loader=DataLoader()).template(trust("{% if 1 %}{{ [1] }} {{ 'a' }}{% endif %}"))


def _describe_results() -> None:
    result = importlib.import_module("ansible._internal._task").UnifiedTaskResult
    for flag in (False, True):
        result.get_result_key_to_resolved_field_mapping(source_is_module=flag)
    for first, second in itertools.product((False, True), repeat=2):
        result._get_field_name_to_result_key_mapping(for_callback=first, for_round_trip=second)


def _import_encoders() -> None:
    for profile in ("legacy", "modern"):
        for direction in ("c2m", "m2c"):
            importlib.import_module(f"ansible.module_utils._internal._json._profiles._module_{profile}_{direction}")


def _import_shortcuts() -> None:
    """But for `unforked`, which has to see the worker as a run's plugins have left it."""
    for name in ("variables", "kept_facts", "compiled"):
        importlib.import_module(f"{__package__}.shortcuts.{name}")


def _parse_arguments() -> None:
    """The ssh connection does so, and the first parser of a process imports and compiles what it needs."""
    parser = argparse.ArgumentParser()
    parser.add_argument("-t", action="count")
    parser.add_argument("-o", action="append")
    parser.parse_known_args(["-o", "value", "-t"])
