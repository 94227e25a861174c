"""The engine as a Python library. The package exports what is here."""

import os
import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypedDict

from evolution.errors import InputError, SettingsError
from evolution.files.lsystems import as_rules
from evolution.problems.base import PRESETS
from evolution.randomness import MAX_SEED
from evolution.rules.compiler import decompile
from evolution.rules.parser import parse, remarks
from evolution.rules.printer import to_text
from evolution.search.atlas import atlas_of
from evolution.search.config import RunConfig, idle_settings, make_config
from evolution.search.designs import Design, conditions_for, design_in, grow_design
from evolution.search.evolver import Evolver
from evolution.search.generation import Generation, Measures, Summary
from evolution.search.trade_offs import pareto_ranking
from evolution.warming import warm_up


class Kept(TypedDict):
    """A design of the last generation. `grow` gives its cells."""

    fitness: float
    measures: Measures
    genome: str


class Mapped(Kept):
    cell: list[int]  # Column and row.


@dataclass(frozen=True, eq=False)
class Result:
    """A finished run. `designs` and `commands` count the work done, revoked attempts included."""

    best: Design
    history: list[Summary]
    designs: int
    commands: int
    seconds: float
    seed: int
    ended_by: str  # The setting whose end condition was met, or "hand".
    front: list[Kept]  # After a search for trade-offs, the designs that none dominates.
    atlas: list[Mapped]  # After a search for an atlas, its filled cells.


def presets() -> dict[str, dict[str, Any]]:
    """Each preset's name, with all of its settings."""
    return {
        name: make_config(name).settings.model_dump(exclude=idle_settings(problem))
        for name, (problem, _) in PRESETS.items()
    }


def grow(
    rules: str,
    *,
    problem: str | None = None,
    rewrites: int | None = None,
    entry: str | None = None,
    **settings: Any,
) -> Design:
    """Grow rule text, and measure it if `problem` names a problem or a preset.

    `rewrites` replaces the text's own number. `settings` are the problem's. The text may be another
    program's L-system, and `entry` then chooses among those of a Fractint file.
    """
    rule_set = parse(as_rules(rules, entry).text)
    if rewrites is not None:
        rule_set = rule_set.with_rewrites(_whole("rewrites", rewrites, 0, MAX_SEED))
    design = grow_design(rule_set, conditions_for(problem, settings))
    return replace(design, notes=(*design.notes, *map(str, remarks(rule_set))))


def evolve(
    preset: str,
    *,
    seed: int | None = None,
    threads: int = 1,
    on_generation: Callable[[Summary], bool | None] | None = None,
    **settings: Any,
) -> Result:
    """Run a preset with some settings changed. A seed gives one result on any number of threads.

    `on_generation` is given each generation's history entry, and may return True to end the run.
    """
    config = make_config(preset, settings)
    if config.settings.search == "by-eye":
        raise InputError(f"{preset} is bred by eye, which needs the app: start it with serve")
    seed = random_seed() if seed is None else _whole("seed", seed, 0, MAX_SEED)
    threads = min(_whole("threads", threads, 1, MAX_SEED), 2 * (os.cpu_count() or 1))
    warm_up(preset)
    evolver, history, stopped = Evolver(config, seed, threads), [], False
    while not (evolver.ended or stopped):
        generation = evolver.step()
        if evolver.progress.best_generation == generation.number:
            with_best = generation
        history.append(generation.summary())
        stopped = on_generation is not None and on_generation(history[-1]) is True
    progress = evolver.progress
    return Result(
        best=design_in(with_best, progress.best_index, config.problem),
        history=history,
        designs=progress.designs,
        commands=progress.commands,
        seconds=progress.seconds,
        seed=seed,
        ended_by=next(iter(progress.endings(config.settings)), "hand"),
        front=_front(generation, config) if config.settings.search == "trade-offs" else [],
        atlas=_atlas(generation, config) if config.settings.search == "atlas" else [],
    )


def _kept(generation: Generation, index: int) -> Kept:
    return {
        "fitness": float(generation.fitness[index]),
        "measures": generation.measures_of(index),
        "genome": to_text(decompile(generation.genomes, index)),
    }


def _front(generation: Generation, config: RunConfig) -> list[Kept]:
    indices, *_, fronts = pareto_ranking(generation, config.objectives)
    return [_kept(generation, index) for index in indices[fronts == 0].tolist()]


def _atlas(generation: Generation, config: RunConfig) -> list[Mapped]:
    _, indices, cells = atlas_of(generation, config.axes, config.settings.atlas_bins)
    filled = zip(indices.tolist(), cells.tolist(), strict=True)
    return [{"cell": cell, **_kept(generation, index)} for index, cell in filled]


def random_seed() -> int:
    """A seed short enough to be written down."""
    return secrets.randbelow(1_000_000)


def _whole(name: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise SettingsError({name: f"should be a whole number, {least} or more; got {value!r}"})
    if value > most:
        raise SettingsError({name: f"should be at most {most}; got {value}"})
    return int(value)
