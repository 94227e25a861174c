"""Carrying designs over into a run with other settings."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from time import monotonic
from typing import Any

import numpy as np

from evolution.encodings.base import COPIED, GIVEN, NO_PARENT, Offspring
from evolution.encodings.genomes import Genomes, joined
from evolution.errors import InputError, SettingsError
from evolution.randomness import streams_for
from evolution.rules.growth import Grower
from evolution.rules.limits import FITS
from evolution.search import criteria
from evolution.search.config import RunConfig, config_of
from evolution.search.evaluation import Evaluator, threads_for
from evolution.search.generation import Generation
from evolution.search.settings import SearchSettings

_MOST_AT_ONCE = 256
_ELITE_SHARE = 5  # A smaller population keeps at most one elite in so many, as a preset's does.


def _usual_settings(source: RunConfig, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return what a new run would take by default, given its other settings."""
    problem = type(source.problem)
    usual = criteria.defaults_for(problem) if problem.formula else {}
    return {**usual, **source.preset.settings, **problem.defaults_from(settings)}


def forked_config(source: RunConfig, asked: Mapping[str, Any]) -> RunConfig:
    """Check a run's settings with some changed, or raise `SettingsError`.

    A setting that follows from others, as the objectives do from a brief's aims, follows the
    changes too, unless it was chosen by hand. The rules that the source started from are dropped.
    """
    if asked.get("start_rules", "") != "":
        raise SettingsError({"start_rules": "cannot be given, as a fork starts from its designs"})
    kept = source.settings.model_dump() | {"start_rules": ""}
    with suppress(InputError):  # Checking reports that.
        before = _usual_settings(source, kept)
        for name, usual in _usual_settings(source, {**kept, **asked}).items():
            if usual != before.get(name) and kept[name] == before.get(name, kept[name]):
                kept[name] = usual

    problem = type(source.problem)
    if "population" in asked and "elites" not in asked:
        trial = config_of(problem, source.preset, {**kept, **asked, "elites": 0})
        if trial.settings.population < source.settings.population:
            most = max(trial.settings.population // _ELITE_SHARE, 1)
            kept["elites"] = min(kept["elites"], most)
    return config_of(problem, source.preset, {**kept, **asked})


def changed_settings(source: RunConfig, fork: RunConfig) -> list[str]:
    """Return the names of the settings in which a fork differs, apart from `start_rules`."""
    before = source.settings.model_dump()
    after = fork.settings.model_dump(exclude={"start_rules"})
    return [name for name, value in after.items() if value != before[name]]


def _changes_to_designs(source: RunConfig, fork: RunConfig) -> list[str]:
    """Return the changed settings that could change a design's form or its scores."""
    weights = {f"weight_{operator}" for operator in fork.encoding.operators}
    only_for_search = SearchSettings.model_fields.keys() | weights
    return [name for name in changed_settings(source, fork) if name not in only_for_search]


def _adopted(genomes: Genomes, source: RunConfig, fork: RunConfig, seed: int) -> Genomes:
    """Return genomes that the fork's kernels can take, or raise `SettingsError`."""
    if fork.problem.lattice != source.problem.lattice:
        cause = f"these genomes are on lattice {genomes.lattice}"
        raise SettingsError({"lattice": f"{cause}, and cannot grow on {fork.problem.lattice}"})
    adopted = fork.encoding.adopt(genomes, source.settings, streams_for(seed, 0, len(genomes)))
    if not fork.encoding.can_vary(adopted):
        cause = "with this, a run has genomes of another kind than these"
        raise SettingsError(dict.fromkeys(_changes_to_designs(source, fork), cause))
    return adopted


def _why_none_grows(genomes: Genomes, fork: RunConfig) -> str:
    """Return the cause if no genome has a form under the fork's limits, or else nothing."""
    problem = fork.problem
    grower = Grower(problem.limits)
    cause = "nothing of them is left"
    for index in range(len(genomes)):
        genome = genomes[[index]]
        [outcome] = problem.outcomes(grower, genome)
        if outcome["fits"] and not next(problem.grow(grower, genome)).forms[0].is_empty:
            return ""
        if outcome["broken"] != FITS:
            cause = f"one {problem.limits.describe(int(outcome['broken']))}, for example"
    return f"with this, none of these designs can grow: {cause}"


def _measured_in_parts(genomes: Genomes, fork: RunConfig) -> Iterator[Generation]:
    """Yield the genomes scored, a few at first and then more, unless designs are costly."""
    threads = threads_for(fork.problem)
    evaluator = Evaluator(fork, threads)
    done = 0
    while done < len(genomes):
        size = threads if fork.problem.is_costly else min(done + 1, _MOST_AT_ONCE)
        part = joined([genomes[done : done + size]])
        parents = np.full((len(part), 2), NO_PARENT, np.int32)
        yield evaluator.evaluate(0, Offspring(part, parents, np.full(len(part), COPIED, np.uint8)))[
            0
        ]
        done += len(part)


def carried_over(
    designs: Generation, source: RunConfig, fork: RunConfig, seed: int, seconds: float = math.inf
) -> Generation | None:
    """Return designs as a fork's first generation, grown and measured under its settings.

    Return None if measuring has not ended after `seconds`. Raise `SettingsError` if the genomes
    cannot live under those settings. They may be changed in place.
    """
    changes = _changes_to_designs(source, fork)
    if not changes:
        return designs
    deadline = monotonic() + seconds
    genomes = _adopted(designs.genomes, source, fork, seed)
    if fork.problem.is_costly and fork.problem.seconds_to_assess(genomes[[0]]) > seconds:
        return None
    if cause := _why_none_grows(genomes, fork):
        raise SettingsError(dict.fromkeys(changes, cause))

    parts: list[Generation] = []
    for part in _measured_in_parts(genomes, fork):
        parts.append(part)
        if monotonic() > deadline and sum(map(len, parts)) < len(genomes):
            return None

    names = parts[0].measure_names
    measures = np.concatenate([part.measures for part in parts])
    earlier = np.column_stack([designs.column(name) for name in names])
    # A family tree passes over copies, but should show a design that has come out otherwise.
    is_same = np.isclose(measures, earlier, rtol=0, atol=0, equal_nan=True).all(axis=1)
    return replace(
        parts[0],
        genomes=joined([part.genomes for part in parts]),
        parents=designs.parents,
        operators=np.where(is_same, COPIED, GIVEN).astype(np.uint8),
        fitness=np.concatenate([part.fitness for part in parts]),
        measures=measures,
    )
