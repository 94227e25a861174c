"""Compiling a problem's kernels ahead of use, or reading them from disk once that is done."""

from functools import cache
from importlib import import_module

from evolution import compile_queue, kernel_list
from evolution.kernel_cache import remove_unused_folders
from evolution.kernel_list import STAGES, Stage, kernels_of
from evolution.problems.base import Problem
from evolution.problems.registry import PRESETS, find_preset

FIRST_PRESET = next(iter(PRESETS))  # Most problems share its kernels.

_tidy_once = cache(remove_unused_folders)
_warm: set[tuple[str, tuple[Stage, ...]]] = set()


def _listed_name(preset: str | type[Problem]) -> str:
    """Return the name of the built-in problem whose kernels are all that a preset needs.

    A problem in plain Python has none of its own. One with the same encoding stands in for it.
    """
    problem = find_preset(preset)[0] if isinstance(preset, str) else preset
    if problem.is_built_in():
        return problem.name
    built_in = [other for other, _ in PRESETS.values() if other.is_built_in()]
    return next((each for each in built_in if each.encoding == problem.encoding), built_in[0]).name


def is_compiled(
    preset: str | type[Problem] = FIRST_PRESET, stages: tuple[Stage, ...] = STAGES
) -> bool:
    """Whether `warm_up` will be quick."""
    return all(map(kernel_list.is_ready, kernels_of([_listed_name(preset)], *stages)))


def compile_soon(preset: str | type[Problem]) -> None:
    """Have any processes that compile in the background turn to a preset's kernels."""
    if not is_compiled(preset):
        compile_queue.request(_listed_name(preset))


def warm_up(preset: str | type[Problem] = FIRST_PRESET, stages: tuple[Stage, ...] = STAGES) -> None:
    """Compile or load the kernels of a preset or a problem. Processes share the work.

    Kernels are also compiled at their first call, so this is needed only where that must not
    happen: in what is timed, or while a lock is held.
    """
    name = _listed_name(preset)
    if (name, stages) not in _warm:
        _tidy_once()
        compile_soon(preset)
        kernel_list.load(kernels_of([name], *stages))
        _warm.add((name, stages))


def load_if_compiled() -> None:
    """Load numba ahead of a process's first run, and the most used kernels if they exist."""
    _tidy_once()
    if is_compiled():
        warm_up()
    else:
        import_module("evolution.compiling.dispatch")
