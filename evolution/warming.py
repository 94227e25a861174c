"""Compiling the kernels ahead of use. That takes many seconds once, and is then read from disk."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np
from filelock import FileLock, Timeout

from evolution.encodings.base import MUTATE
from evolution.kernels import cache_folder
from evolution.problems.base import PRESETS
from evolution.randomness import streams_for
from evolution.rules.limits import Limits
from evolution.rules.syntax import RuleSet
from evolution.search.by_eye import ByEye
from evolution.search.designs import grow_design
from evolution.search.evolver import Evolver
from evolution.search.plan import Plan, make_plan

_warm = threading.Event()
_warming = threading.Lock()


def _small_plans() -> list[Plan]:
    one_of_each = {problem: name for name, (problem, _) in PRESETS.items()}
    return [make_plan(name, {"population": 2, "elites": 0}) for name in one_of_each.values()]


def _growth() -> None:
    grow_design(RuleSet(start=()), Limits(max_commands=1, max_cells=1))


def _variation() -> None:
    for plan in _small_plans():
        streams = streams_for(0, 0, 2)
        parents, requests = np.zeros((2, 2), np.int32), np.full(2, MUTATE, np.uint8)
        plan.encoding.vary(plan.encoding.first(streams).genomes, parents, requests, streams)


def _search() -> None:
    for plan in _small_plans():
        evolver = Evolver(plan, seed=0)
        evolver.step()
        ByEye(plan, 0, 2).children(evolver.step(), {0: 1}, change=0)


@contextmanager
def _turn_at(stage: Callable[[], None], wait: bool) -> Iterator[None]:
    """Keep other processes from compiling the same kernels, or raise `Timeout` if one is."""
    with ExitStack() as held:
        try:
            cache_folder().mkdir(parents=True, exist_ok=True)
            lock = FileLock(cache_folder() / f"{stage.__name__}.lock", timeout=-1 if wait else 0)
            held.enter_context(lock)
        except Timeout:
            raise
        except OSError:
            pass  # With no folder to share, there is nothing to wait for.
        yield


def is_compiled() -> bool:
    """Whether `warm_up` will be quick."""
    return _warm.is_set() or (cache_folder() / "compiled").exists()


def warm_up() -> None:
    """Compile or load every kernel. Processes that start together share the work."""
    with _warming:
        if _warm.is_set():
            return
        for stage in (_variation, _growth):
            with suppress(Timeout), _turn_at(stage, wait=False):
                stage()
        for stage in (_variation, _growth, _search):
            with _turn_at(stage, wait=True):
                stage()
        with suppress(OSError):
            (cache_folder() / "compiled").touch()
        _warm.set()
