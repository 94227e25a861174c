"""Compiling the kernels ahead of use. That takes many seconds once, and is then read from disk."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial

import numpy as np
from filelock import FileLock, Timeout

from evolution.encodings.base import MUTATE
from evolution.kernels import cache_folder
from evolution.problems.base import PRESETS, find_preset
from evolution.randomness import streams_for
from evolution.rules.limits import Limits
from evolution.rules.syntax import RuleSet
from evolution.search.designs import grow_design
from evolution.search.evolver import Evolver
from evolution.search.mating import maker_for
from evolution.search.plan import Plan, make_plan

FIRST_PRESET = next(iter(PRESETS))  # Its kernels take longest, and most problems share them.

_warm: set[str] = set()
_warming = threading.Lock()


def _growth() -> None:
    grow_design(RuleSet(start=()), Limits(max_commands=1, max_cells=1))


def _variation(plan: Plan) -> None:
    size = 16  # Enough to meet each operator that has a kernel of its own.
    streams = streams_for(0, 0, size)
    parents, requests = np.zeros((size, 2), np.int32), np.full(size, MUTATE, np.uint8)
    plan.encoding.vary(plan.encoding.first(streams[:1]).genomes, parents, requests, streams)


def _search(plan: Plan) -> None:
    evolver = Evolver(plan, seed=0)
    evolver.step()
    maker_for(plan, 0, 2).children(evolver.step(), {0: 1}, change=0)


@contextmanager
def _turn_at(stage: str, wait: bool) -> Iterator[None]:
    """Keep other processes from compiling the same kernels, or raise `Timeout` if one is."""
    with ExitStack() as held:
        try:
            cache_folder().mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(cache_folder() / f"{stage}.lock", -1 if wait else 0))
        except Timeout:
            raise
        except OSError:
            pass  # With no folder to share, there is nothing to wait for.
        yield


def is_compiled(preset: str = FIRST_PRESET) -> bool:
    """Whether `warm_up` will be quick."""
    name = find_preset(preset)[0].name
    return name in _warm or (cache_folder() / f"{name}.compiled").exists()


def warm_up(preset: str = FIRST_PRESET) -> None:
    """Compile or load a preset's kernels. Processes that start together share the work."""
    problem = find_preset(preset)[0]
    if problem.name in _warm:
        return
    with _warming:
        if problem.name in _warm:
            return
        plan = make_plan(problem.presets[0].name, {"population": 2, "elites": 0})
        shared: dict[str, Callable[[], None]] = {
            problem.encoding.__name__: partial(_variation, plan),
        } | ({} if problem.encoding.has_bits else {"growth": _growth})
        for name, stage in shared.items():
            with suppress(Timeout), _turn_at(name, wait=False):
                stage()
        for name, stage in (shared | {problem.name: partial(_search, plan)}).items():
            with _turn_at(name, wait=True):
                stage()
        with suppress(OSError):
            (cache_folder() / f"{problem.name}.compiled").touch()
        _warm.add(problem.name)
