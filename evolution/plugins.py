"""Loading users' own problems: from Python files, and from installed packages' entry points.

A plugin is code that runs with all the rights of the process. Only the person who starts a process
chooses its plugins; nothing here may be reached with a name or a text from a client of the server.

The engine is imported only once there is a plugin to load.
"""

import hashlib
import importlib.util
import logging
import os
import sys
import threading
from collections.abc import Callable
from functools import partial
from importlib.machinery import SourceFileLoader
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from evolution.errors import InputError, ProblemError

if TYPE_CHECKING:
    from evolution.problems.base import Problem

ENTRY_POINT_GROUP = "formgarden.problems"

logger = logging.getLogger(__name__)


class PluginSource(NamedTuple):
    """A plugin's file."""

    module: str
    path: str
    text: bytes


_sources: dict[str, PluginSource] = {}  # By module.
_loading = threading.RLock()  # A plugin may itself call the library, which loads plugins.
_loaded_files: set[Path] = set()
_has_loaded_installed = False


def _load(run_code: Callable[[], object], source: str, remedy: str) -> int:
    """Run a plugin's code, check the problems that it registers, and return how many there are.

    If anything is wrong, none of them stays registered. `remedy` is kept with their runs, to tell
    whoever opens one without the plugin what to do.
    """
    from evolution.problems.registry import PRESETS
    from evolution.problems.user_code import traceback_of
    from evolution.search.config import make_config

    before = dict(PRESETS)
    try:
        run_code()
        new = [name for name in PRESETS if PRESETS[name] != before.get(name)]
        for name in new:
            make_config(name)
    except (Exception, SystemExit) as error:
        PRESETS.clear()
        PRESETS.update(before)
        cause = f" {error}" if isinstance(error, InputError) else f"\n{traceback_of(error)}"
        raise ProblemError(f"{source} could not be loaded:{cause}") from error
    for name in new:
        PRESETS[name][0].plugin = remedy
    return len(new)


def _run_module(source: PluginSource) -> None:
    """Run a file's text as a module of its own, which can import the modules that lie beside it."""
    loader = SourceFileLoader(source.module, source.path)
    spec = importlib.util.spec_from_loader(source.module, loader)
    assert spec is not None
    module = sys.modules[source.module] = importlib.util.module_from_spec(spec)
    folder = str(Path(source.path).parent)
    if folder not in sys.path:
        sys.path.append(folder)  # Last, so that nothing there can hide a library.
    _sources.pop(source.module, None)
    exec(loader.source_to_code(source.text, source.path), vars(module))
    _sources[source.module] = source


def _run_file(path: Path) -> None:
    module = "formgarden_plugin_" + hashlib.sha256(os.fsencode(path)).hexdigest()[:8]
    _run_module(PluginSource(module, str(path), path.read_bytes()))


def source_of(problem: "type[Problem]") -> PluginSource | None:
    """Return the plugin file that defines a problem, as it was when it was loaded, if one does."""
    return _sources.get(problem.__module__)


def run_source(source: PluginSource) -> None:
    """Make a plugin's module importable in a process that measures for another.

    Its problems stay out of the register, where another run's may have the same names.
    """
    from evolution.problems.registry import PRESETS

    with _loading:
        if _sources.get(source.module) == source:
            return
        before = dict(PRESETS)
        try:
            _run_module(source)
        finally:
            for name in PRESETS.keys() - before.keys():
                del PRESETS[name]
            PRESETS.update(before)


def load_file(path: Path) -> None:
    """Load the problems that a Python file registers, or raise `ProblemError`."""
    source = f"The plugin {path}"
    path = path.resolve()
    with _loading:
        if path in _loaded_files:
            return
        if not path.is_file():
            raise ProblemError(f"{source} is not a file")
        if not _load(partial(_run_file, path), source, f"start it with --plugin {path.name}"):
            raise ProblemError(f"{source} registers no problem; put @register above its class")
        _loaded_files.add(path)


def _run_entry_point(entry_point: EntryPoint) -> None:
    """Import an entry point's module. If it names a problem's class, register that."""
    from evolution.problems.base import Problem
    from evolution.problems.registry import PRESETS, register

    named = entry_point.load()
    is_problem = isinstance(named, type) and issubclass(named, Problem)
    if is_problem and not any(problem is named for problem, _ in PRESETS.values()):
        register(named)


def any_installed() -> bool:
    """Whether any installed package offers problems."""
    return bool(entry_points(group=ENTRY_POINT_GROUP))


def load_installed() -> None:
    """Load the problems of installed packages, once. A broken one is reported and left out."""
    global _has_loaded_installed
    with _loading:
        if _has_loaded_installed:
            return
        _has_loaded_installed = True
        for entry_point in entry_points(group=ENTRY_POINT_GROUP):
            package = entry_point.dist.name if entry_point.dist else entry_point.module
            try:
                _load(
                    partial(_run_entry_point, entry_point),
                    f"The plugin {entry_point.name} of the package {package}",
                    f"install the package {package} beside it",
                )
            except ProblemError as error:
                logger.warning("%s", error)
