"""Compiling the kernels ahead of use. That takes many seconds once, and is then read from disk."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout

from evolution.encodings.base import MUTATE
from evolution.encodings.genomes import Genome
from evolution.geometry.form import Form
from evolution.kernel_cache import cache_folder, remove_unused_folders, sources_digest
from evolution.problems.base import Problem
from evolution.problems.kinds import HasKinds
from evolution.problems.registry import PRESETS, find_preset
from evolution.randomness import streams_for
from evolution.rules.limits import Limits
from evolution.rules.syntax import RuleSet
from evolution.search.config import RunConfig, make_config
from evolution.search.evolver import Evolver
from evolution.search.growing import grow_design
from evolution.search.interactive.breeders import breeder_for

FIRST_PRESET = next(iter(PRESETS))  # Its kernels take longest, and most problems share them.

_warm: set[str] = set()
_warming = threading.Lock()


def _compile_growth() -> None:
    grow_design(Genome((RuleSet(start=()),)), Limits(max_commands=1, max_cells=1))


def _compile_variation(config: RunConfig) -> None:
    size = 16  # Enough to meet each operator that has a kernel of its own.
    streams = streams_for(0, 0, size)
    parents = np.zeros((size, 2), np.int32)
    requests = np.full(size, MUTATE, np.uint8)
    config.encoding.vary(config.encoding.first(streams[:1]).genomes, parents, requests, streams)


def _compile_search(config: RunConfig) -> None:
    evolver = Evolver(config, seed=0)
    evolver.step()
    breeder_for(config, 0, 2).children(evolver.step(), {0: 1}, change=0)
    if isinstance(config.problem, HasKinds):  # So short a run may offer its archive nothing.
        config.problem.tidiness(Form(config.problem.lattice, np.zeros((1, 4), np.int32)))


@contextmanager
def _compile_lock(stage: str, wait: bool) -> Iterator[None]:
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


def _problem_to_compile(preset: str | type[Problem]) -> type[Problem]:
    """Return the problem whose trial run compiles all that a preset needs.

    A problem in plain Python has no kernels, and its code is never run just to warm up. A built-in
    problem stands in for it, with the same encoding if there is one.
    """
    problem = find_preset(preset)[0] if isinstance(preset, str) else preset
    if problem.is_built_in():
        return problem
    built_in = [other for other, _ in PRESETS.values() if other.is_built_in()]
    return next((other for other in built_in if other.encoding == problem.encoding), built_in[0])


def _compiled_mark(problem: type[Problem]) -> tuple[Path, bytes]:
    """Return the file that says a problem's kernels are compiled, and what it then holds."""
    modules = (each.__module__ for each in (*problem.__mro__, problem.encoding_type()))
    digest = sources_digest(__name__, *modules)
    return cache_folder() / f"{problem.name}.compiled", digest.encode()


def is_compiled(preset: str | type[Problem] = FIRST_PRESET) -> bool:
    """Whether `warm_up` will be quick."""
    problem = _problem_to_compile(preset)
    if problem.name in _warm:
        return True
    file, digest = _compiled_mark(problem)
    try:
        return file.read_bytes() == digest
    except OSError:
        return False


def _compile(problem: type[Problem]) -> None:
    tiny = {"population": 2, "elites": 0, **problem.trial_settings}
    config = make_config(problem.presets[0].name, tiny)
    shared_stages: dict[str, Callable[[], None]] = {
        problem.encoding: partial(_compile_variation, config)
    }
    if problem.encoding_type().genome_type.subjects:  # It has rule sets to grow.
        shared_stages["growth"] = _compile_growth

    # First take whichever stages no other process is at, then wait for the rest.
    for name, stage in shared_stages.items():
        with suppress(Timeout), _compile_lock(name, wait=False):
            stage()
    all_stages = shared_stages | {problem.name: partial(_compile_search, config)}
    for name, stage in all_stages.items():
        with _compile_lock(name, wait=True):
            stage()

    file, digest = _compiled_mark(problem)
    with suppress(OSError):
        file.write_bytes(digest)


def warm_up(preset: str | type[Problem] = FIRST_PRESET) -> None:
    """Compile or load the kernels of a preset or a problem.

    Processes that start together share the work.
    """
    problem = _problem_to_compile(preset)
    if problem.name in _warm:
        return
    with _warming:
        if problem.name in _warm:
            return
        if not _warm:
            remove_unused_folders()
        _compile(problem)
        _warm.add(problem.name)
