"""Compiling every listed kernel in the background, and first those that someone waits for.

Processes share the queue through the cache's folder. A file there for each problem that was asked
for says when that was.
"""

import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

from evolution.kernel_cache import cache_folder
from evolution.kernel_list import (
    STAGES,
    Stage,
    compile_unless_taken,
    is_ready,
    kernels_of,
    listed_problems,
)

_LEAVE_CORES_S = 10  # To a run that was just asked for, which needs them for its first designs.
_FORGET_AFTER_S = 120
_LOOK_EVERY_S = 0.05


def _requests_folder() -> Path:
    return cache_folder() / "requests"


def request(problem: str) -> None:
    """Put a built-in problem's kernels at the head of the queue."""
    with suppress(OSError):
        _requests_folder().mkdir(parents=True, exist_ok=True)
        (_requests_folder() / problem).touch()


def _requested(within_s: float = _FORGET_AFTER_S) -> list[str]:
    """Return the problems that were asked for lately, the earliest first."""
    try:
        times = {file.name: file.stat().st_mtime for file in _requests_folder().iterdir()}
    except OSError:
        return []
    recent = [name for name in times if abs(time.time() - times[name]) < within_s]
    return sorted(recent, key=times.__getitem__)


def _most_shared_first(stage: Stage) -> list[str]:
    uses = Counter(name for each in listed_problems() for name in kernels_of([each], stage))
    return [name for name, _ in uses.most_common()]


def _missing(kernels: list[str]) -> list[str]:
    return [kernel for kernel in dict.fromkeys(kernels) if not is_ready(kernel)]


def is_empty() -> bool:
    """Whether every listed kernel has been compiled."""
    return all(map(is_ready, kernels_of(listed_problems(), *STAGES)))


def next_kernels(is_spare: bool = False) -> list[str] | None:
    """Return the kernels that should be compiled now, the most urgent first, or None at the end.

    A spare compiler only shortens the wait for the first run, and then leaves its core free.
    """
    requested = _requested()
    if urgent := _missing(kernels_of(requested, *STAGES)):
        return urgent
    early = _most_shared_first("settings") + _most_shared_first("first")
    if is_spare:
        return None if requested else _missing(early) or None
    others = _missing(early + _most_shared_first("later"))
    if not others:
        return None
    return [] if _requested(_LEAVE_CORES_S) else others


class _Overtaken(BaseException):
    """Ends a compilation. numba would take an `Exception` for a fault in the kernel."""


def _compile_unless_overtaken(kernel: str) -> bool:
    """Compile a kernel, but stop if a run is asked for that needs others first.

    Return False if another process is at it.
    """
    from numba.core import event

    known = _requested()

    class Watcher(event.Listener):
        def on_start(self, _event: Any) -> None:
            new = [problem for problem in _requested() if problem not in known]
            if new and kernel not in kernels_of([*known, *new], "first"):
                raise _Overtaken

        def on_end(self, _event: Any) -> None:
            """Nothing is to be done after a pass."""

    with suppress(_Overtaken), event.install_listener("numba:run_pass", Watcher()):
        return compile_unless_taken(kernel)
    return True


def work_through(is_spare: bool = False) -> None:
    """Compile kernels until none is left. It may take a minute, and keeps them all in memory."""
    while (kernels := next_kernels(is_spare)) is not None:
        if not any(map(_compile_unless_overtaken, kernels)):
            time.sleep(_LOOK_EVERY_S)
