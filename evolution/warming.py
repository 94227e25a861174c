"""Compiling the kernels ahead of use. That takes many seconds once, and is then read from disk."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout

from evolution.encodings.base import MUTATE
from evolution.kernel_cache import cache_folder, remove_unused_folders, sources_digest
from evolution.problems.base import PRESETS, Problem, find_preset
from evolution.randomness import streams_for
from evolution.rules.limits import Limits
from evolution.rules.syntax import RuleSet
from evolution.search.config import RunConfig, make_config
from evolution.search.designs import grow_design
from evolution.search.evolver import Evolver
from evolution.search.mating import breeder_for

FIRST_PRESET = next(iter(PRESETS))  # Its kernels take longest, and most problems share them.

_warm: set[str] = set()
_warming = threading.Lock()


def _growth() -> None:
    grow_design(RuleSet(start=()), Limits(max_commands=1, max_cells=1))


def _variation(config: RunConfig) -> None:
    size = 16  # Enough to meet each operator that has a kernel of its own.
    streams = streams_for(0, 0, size)
    parents, requests = np.zeros((size, 2), np.int32), np.full(size, MUTATE, np.uint8)
    config.encoding.vary(config.encoding.first(streams[:1]).genomes, parents, requests, streams)


def _search(config: RunConfig) -> None:
    evolver = Evolver(config, seed=0)
    evolver.step()
    breeder_for(config, 0, 2).children(evolver.step(), {0: 1}, change=0)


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


def _compiled_mark(problem: type[Problem]) -> tuple[Path, str]:
    """Return the file that says a problem's kernels are compiled, and what it then holds."""
    modules = (each.__module__ for each in (*problem.__mro__, problem.encoding))
    return cache_folder() / f"{problem.name}.compiled", sources_digest(__name__, *modules)


def is_compiled(preset: str = FIRST_PRESET) -> bool:
    """Whether `warm_up` will be quick."""
    problem = find_preset(preset)[0]
    if problem.name in _warm:
        return True
    file, digest = _compiled_mark(problem)
    try:
        return file.read_bytes() == digest.encode()
    except OSError:
        return False


def warm_up(preset: str = FIRST_PRESET) -> None:
    """Compile or load a preset's kernels. Processes that start together share the work."""
    problem = find_preset(preset)[0]
    if problem.name in _warm:
        return
    with _warming:
        if problem.name in _warm:
            return
        if not _warm:
            remove_unused_folders()
        config = make_config(problem.presets[0].name, {"population": 2, "elites": 0})
        shared: dict[str, Callable[[], None]] = {
            problem.encoding.__name__: partial(_variation, config),
        } | ({} if problem.encoding.has_bits else {"growth": _growth})
        for name, stage in shared.items():
            with suppress(Timeout), _turn_at(name, wait=False):
                stage()
        for name, stage in (shared | {problem.name: partial(_search, config)}).items():
            with _turn_at(name, wait=True):
                stage()
        with suppress(OSError):
            file, digest = _compiled_mark(problem)
            file.write_bytes(digest.encode())
        _warm.add(problem.name)
