"""Which kernels each built-in problem calls, and with which types of argument.

With that list, any process can compile any kernel without running anything, so several can share
the work. `python -m tests.list_kernels` writes it. It only decides when a kernel is compiled: one
that is missing from it is compiled at its first call.
"""

import json
import logging
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

from evolution.kernel_cache import compile_lock, module_folder

logger = logging.getLogger(__name__)

FILE = Path(__file__).with_suffix(".json")

# What checking a preset's settings needs, as Home does. What making and showing a run's first
# generation needs, with that. What the rest of the run adds.
Stage = Literal["settings", "first", "later"]
STAGES: tuple[Stage, ...] = ("first", "later")

_loaded: set[str] = set()


@cache
def _listed() -> dict[str, dict[str, Any]]:
    listed: dict[str, dict[str, Any]] = json.loads(FILE.read_text(encoding="utf-8"))
    return listed


def listed_problems() -> list[str]:
    return list(_listed()["problems"])


def kernels_of(problems: Iterable[str], *stages: Stage) -> list[str]:
    """Return the full names of the kernels that problems need, in the order of need."""
    needs = [_listed()["problems"].get(problem, {}) for problem in problems]
    names = (name for stage in stages for need in needs for name in need.get(stage, ()))
    return list(dict.fromkeys(names))


def signatures_of(kernel: str) -> list[list[Any]]:
    """Return each listed set of a kernel's argument types, as `describe` gives them."""
    return list(_listed()["kernels"].get(kernel, ()))


def _mark(kernel: str) -> Path:
    module, _, name = kernel.rpartition(".")
    return module_folder(module) / f"{name}.compiled"


def is_ready(kernel: str) -> bool:
    """Whether a listed kernel has been compiled, by any process."""
    try:
        return kernel in _loaded or _mark(kernel).exists()
    except OSError:
        return False


def _load(kernel: str) -> None:
    from evolution.compiling.signatures import type_described

    module, _, name = kernel.rpartition(".")
    try:
        dispatcher = getattr(import_module(module), name).dispatcher()
        for signature in signatures_of(kernel):
            dispatcher.compile(tuple(map(type_described, signature)))
    except Exception as error:  # It has been edited. If it is at fault, its first call says so.
        logger.info("%s is out of date for %s: %s", FILE.name, kernel, error)
    _loaded.add(kernel)


def compile_unless_taken(kernel: str) -> bool:
    """Compile a listed kernel, or return False at once if another process or thread is at it."""
    module, _, name = kernel.rpartition(".")
    with compile_lock(module, name, wait=False) as is_free:
        if is_free:
            _load(kernel)
            with suppress(OSError):
                _mark(kernel).touch()
    return is_free


def load(kernels: list[str]) -> None:
    """Make listed kernels ready to call. Compile those that nobody else is at, then wait."""
    for kernel in kernels:
        if not is_ready(kernel):
            compile_unless_taken(kernel)
    for kernel in kernels:
        if kernel not in _loaded:
            was_ready = is_ready(kernel)
            _load(kernel)
            if not was_ready:  # Whoever was at it may have come to it by a call, or have died.
                with suppress(OSError):
                    _mark(kernel).touch()
