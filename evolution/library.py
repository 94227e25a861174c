"""The engine as a Python library. The package exports what is here."""

import os
import secrets
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from evolution.encodings.base import read_genome
from evolution.errors import InputError, SettingsError, shorten
from evolution.files.briefs import load_brief
from evolution.files.lsystems import as_rules
from evolution.files.start_rules import with_start_rules_translated
from evolution.plugins import load_installed
from evolution.problems.briefs.reading import kind_of
from evolution.problems.registry import PRESETS
from evolution.randomness import MAX_SEED
from evolution.rules.limits import Limits
from evolution.search.config import RunConfig, conditions_for, idle_settings, make_config
from evolution.search.designs import Design, figure_of
from evolution.search.evaluation import Evaluator, threads_for
from evolution.search.evolver import Evolver
from evolution.search.generation import Summary
from evolution.search.growing import grow_design, with_figure
from evolution.search.results import Result, result_of
from evolution.search.sampling import RunSample, design_of
from evolution.warming import warm_up

if TYPE_CHECKING:
    from evolution.spreading.workers import Workers


def presets() -> dict[str, dict[str, Any]]:
    """Return each preset's name, with all of its settings."""
    load_installed()
    return {
        name: make_config(name).settings.model_dump(exclude=idle_settings(problem))
        for name, (problem, _) in PRESETS.items()
    }


def resolve_brief(
    named: str | os.PathLike[str],
    settings: dict[str, Any],
    on_note: Callable[[str], object] | None = None,
) -> tuple[str, dict[str, Any]]:
    """Return a preset's name and settings. A path, or a name that ends in .toml, is a brief."""
    if not isinstance(named, os.PathLike) and not str(named).lower().endswith(".toml"):
        return named, settings
    if "brief" in settings:
        raise SettingsError({"brief": f"cannot be set, since the brief is {os.fspath(named)}"})
    try:
        text = load_brief(Path(named), on_note)
        kind = kind_of(text)
    except InputError as error:
        error.add_note(f"In the brief {os.fspath(named)}")
        raise
    return kind, {**settings, "brief": text}


def grow(
    rules: str,
    *,
    problem: str | os.PathLike[str] | None = None,
    rewrites: int | None = None,
    inputs: Sequence[float] | None = None,
    entry: str | None = None,
    **settings: Any,
) -> Design:
    """Grow rule text, and measure it if `problem` names a problem, a preset or a brief's file.

    `rewrites` replaces the text's own number, and `inputs` the first values that its start line
    gives to a rule. `settings` are the problem's. The text may be another program's L-system, and
    `entry` then chooses among those of a Fractint file.
    """
    load_installed()
    translated = as_rules(rules, entry)
    genome = read_genome(translated.text)
    if rewrites is not None:
        genome = genome.with_rewrites(_integer("rewrites", rewrites, 0, MAX_SEED))
    if inputs is not None:
        genome = genome.with_inputs(inputs)
    if problem is not None:
        problem, settings = resolve_brief(problem, settings)
    design = grow_design(genome, conditions_for(problem, settings))
    if translated.drawn and figure_of(design) is None:
        design = with_figure(design, translated.drawn, Limits())
    # Remarks on a translation would point at lines that the user has never seen.
    remarks = translated.notes if translated.source else map(str, genome.remarks())
    return replace(design, notes=(*design.notes, *remarks))


def evolve(
    preset: str | os.PathLike[str],
    *,
    seed: int | None = None,
    threads: int | None = None,
    on_generation: Callable[[Summary], bool | None] | None = None,
    fitness: Callable[[Design], float | None] | None = None,
    executor: "Executor | Workers | None" = None,
    **settings: Any,
) -> Result:
    """Run a preset, or the brief in a file, with some settings changed.

    A seed gives one result on any number of threads. By default there is one, and for a brief one
    for each core.
    `on_generation` is given each generation's history entry, and may return True to end the run.
    `fitness` replaces the preset's own. It is given a `Design` and returns a number, where higher
    is better. A design for which it returns NaN, infinity or None ranks last.
    `executor` is any `concurrent.futures.Executor`. Its workers measure the designs and call
    `fitness`, with the same result. It is left open.
    """
    load_installed()
    if fitness is not None and not callable(fitness):
        cause = f"should be a function that takes a design; got {shorten(repr(fitness))}"
        raise SettingsError({"fitness": cause})
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        cause = f"should be a concurrent.futures.Executor; got {shorten(repr(executor))}"
        raise SettingsError({"executor": cause})
    preset, settings = resolve_brief(preset, settings)
    config = make_config(preset, with_start_rules_translated(preset, settings), fitness)
    if config.settings.search == "by-eye":
        raise InputError(f"{preset} is bred by eye, which needs the app: start it with serve")
    seed = random_seed() if seed is None else _integer("seed", seed, 0, MAX_SEED)
    if threads is None:
        threads = threads_for(config.problem)
    threads = min(_integer("threads", threads, 1, MAX_SEED), 2 * (os.cpu_count() or 1))

    warm_up(preset)
    evolver = Evolver(config, seed, threads, evaluator=_evaluator_on(executor, config, threads))
    history = []
    sample = RunSample(config)
    while not evolver.ended:
        generation = evolver.step()
        if evolver.progress.best_generation == generation.number:
            with_best = generation
        sample.add(generation)
        sample.follow_archive(evolver.progress.search_state, partial(design_of, generation))
        history.append(generation.summary())
        if on_generation is not None and on_generation(history[-1]) is True:
            break
    return result_of(config, seed, evolver.progress, history, sample, with_best, last=generation)


def _evaluator_on(
    executor: "Executor | Workers | None", config: RunConfig, threads: int
) -> Evaluator | None:
    if executor is None:
        return None
    from evolution.spreading.evaluator import SpreadEvaluator
    from evolution.spreading.workers import workers_of

    return SpreadEvaluator(config, workers_of(executor), threads)


def random_seed() -> int:
    """Return a seed short enough to be written down."""
    return secrets.randbelow(1_000_000)


def _integer(name: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, float) and value.is_integer():  # Such as 1e3.
        value = int(value)
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise SettingsError({name: f"should be a whole number, {least} or more; got {value!r}"})
    if value > most:
        raise SettingsError({name: f"should be at most {most}; got {value}"})
    return int(value)
