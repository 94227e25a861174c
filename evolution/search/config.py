"""A preset with a user's settings, checked and ready to run."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal, cast

from pydantic import create_model

from evolution.arrays import FloatArray
from evolution.encodings.base import Encoding
from evolution.errors import InputError, ProblemError, SettingsError
from evolution.numerals import typed_whole_number
from evolution.problems.base import Preset, Problem
from evolution.problems.measures import UNSCORED
from evolution.problems.registry import find_preset
from evolution.rules.limits import MAX_COMMANDS, Limits
from evolution.search import criteria
from evolution.search.designs import Design
from evolution.search.generation import Generation
from evolution.search.settings import SearchSettings
from evolution.settings import Settings, check_settings, restated, setting

MAX_GENERATION_BYTES = 250_000_000
CHOICES, MAX_CHOICES = 9, 25  # How many designs people are given to choose from.

FitnessFunction = Callable[[Design], float | None]

_EVOLVE_ARGUMENTS = {"preset", "seed", "threads", "on_generation", "fitness"}
_GROW_ARGUMENTS = {"problem", "rewrites", "inputs", "entry"}


def settings_model(problem: type[Problem]) -> type[SearchSettings]:
    """Return one flat model of the settings of the search, the problem and its encoding."""
    return _flat_model(
        problem.__name__, problem.settings_model, problem.encoding_type().settings_model
    )


@lru_cache(maxsize=256)
def _flat_model(
    name: str, problem_model: type[Settings], encoding_model: type[Settings]
) -> type[SearchSettings]:
    taken = {*encoding_model.model_fields, *SearchSettings.model_fields}
    taken |= _EVOLVE_ARGUMENTS | _GROW_ARGUMENTS
    if clashes := sorted(taken & problem_model.model_fields.keys()):
        cause = f"the name {clashes[0]} is taken by a setting of the search or the encoding"
        raise ProblemError(f"{name}: {cause}")
    bases = (encoding_model, problem_model, SearchSettings)
    return cast(type[SearchSettings], create_model(f"{name}Run", __base__=bases))


@dataclass(frozen=True, eq=False)
class RunConfig:
    """All that a run needs besides its seed."""

    preset: Preset
    settings: SearchSettings
    problem: Problem
    encoding: Encoding
    objectives: list[criteria.Objective]
    axes: list[criteria.Span]
    own_fitness: FitnessFunction | None = None  # A user's, in place of the problem's.

    @property
    def choices(self) -> int:
        """How many designs a generation that is bred by eye has."""
        return CHOICES if self.problem.formula else self.settings.population

    @property
    def empty_fitness(self) -> float:
        """The score of a design of which nothing fits."""
        return self.problem.empty_fitness if self.own_fitness is None else UNSCORED

    def selection_fitness(self, generation: Generation) -> FloatArray:
        """Return what a generation's designs are selected by, of shape (designs,)."""
        if self.own_fitness is not None:
            return generation.fitness
        return self.problem.selection_fitness(generation.measures, generation.fitness)


def idle_settings(problem: type[Problem]) -> set[str]:
    """Return the search's settings that mean nothing to a problem with no fitness."""
    return set() if problem.formula else set(SearchSettings.model_fields) - {"search", "population"}


def _with_preset(preset: Preset, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return a preset's settings with a user's changes. Its elites shrink with its population."""
    values = {**preset.settings, **changes}
    if "elites" in preset.settings.keys() - changes.keys():
        with suppress(KeyError, TypeError, ValueError, OverflowError):  # Checking reports those.
            typed = changes["population"]
            population = typed_whole_number(typed) if isinstance(typed, str) else int(typed)
            values["elites"] = min(values["elites"], max(population // 5, 1))
    return values


def _check_by_eye(preset: Preset, settings: SearchSettings) -> None:
    if settings.search != "by-eye":
        raise SettingsError({"search": f"should be by-eye, since {preset.name} has no fitness"})
    if settings.population > MAX_CHOICES:
        cause = f"should be at most {MAX_CHOICES} to choose from by eye"
        raise SettingsError({"population": f"{cause}; got {settings.population:,}"})


def config_of(
    problem_type: type[Problem],
    preset: Preset,
    changes: Mapping[str, Any],
    own_fitness: FitnessFunction | None = None,
) -> RunConfig:
    """Check a preset with some settings changed, or raise `SettingsError`."""
    has_fitness = problem_type.formula is not None or own_fitness is not None
    values = _with_preset(preset, changes)
    with suppress(InputError):  # Checking reports that.
        for name, default in problem_type.defaults_from(values).items():
            if changes.get(name, "") == "":
                values[name] = default
    if has_fitness:
        for name, default in criteria.defaults_for(problem_type).items():
            if values.get(name, "") == "":
                values[name] = preset.settings.get(name, default)
    settings = check_settings(settings_model(problem_type), values)
    if not has_fitness:
        _check_by_eye(preset, settings)

    problem = problem_type(settings)
    encoding = problem.encoding_type()(settings, problem.lattice, problem.arithmetic)
    most = MAX_GENERATION_BYTES // encoding.genome_bytes()
    if settings.population > most:
        cause = f"should be at most {most:,} with genomes this large; got {settings.population:,}"
        raise SettingsError({"population": cause})

    objectives = criteria.read_objectives(settings.objectives, problem_type) if has_fitness else []
    axes = criteria.read_axes(settings.axes, problem_type) if has_fitness else []
    return RunConfig(preset, settings, problem, encoding, objectives, axes, own_fitness)


def make_config(
    preset_name: str,
    changes: Mapping[str, Any] | None = None,
    own_fitness: FitnessFunction | None = None,
) -> RunConfig:
    """Check a registered preset with some settings changed, or raise `SettingsError`."""
    problem_type, preset = find_preset(preset_name)
    if own_fitness is not None and problem_type.formula is None:
        # These two were chosen for breeding by eye.
        kept = {k: v for k, v in preset.settings.items() if k not in ("search", "population")}
        preset = replace(preset, settings=kept)
    if own_fitness is not None and preset.settings.get("fresh_cycles"):
        # Short tries suit the preset's own fitness. Another may need the whole run to climb.
        kept = {k: v for k, v in preset.settings.items() if k not in ("fresh_cycles", "cycle")}
        preset = replace(preset, settings=kept)
    return config_of(problem_type, preset, changes or {}, own_fitness)


def _still_in_use(problem_type: type[Problem], stored: Mapping[str, Any]) -> dict[str, Any]:
    """Return a stored run's settings without those that its problem no longer has any use for.

    Objectives and axes that the run's search never reads may name measures that are gone.
    """
    known = settings_model(problem_type).model_fields
    settings = {name: value for name, value in stored.items() if name in known}
    readers: dict[str, tuple[str, Callable[[str, type[Problem]], object]]] = {
        "objectives": ("trade-offs", criteria.read_objectives),
        "axes": ("atlas", criteria.read_axes),
    }
    for name, (search, read) in readers.items():
        try:
            if settings.get("search") != search and isinstance(settings.get(name), str):
                read(settings[name], problem_type)
        except SettingsError:
            del settings[name]
    return settings


def stored_config(
    problem_type: type[Problem],
    preset: Preset,
    stored: Mapping[str, Any],
    changes: Mapping[str, Any] | None = None,
) -> RunConfig:
    """Check a stored run's settings with some changed, or raise `SettingsError`.

    A built-in problem's setting that is newer than the run takes its plain default and not the
    preset's, so the run goes on as it began. A user's problem may have lost settings or measures.
    """
    model = settings_model(problem_type)
    stored = restated(model, stored)
    if problem_type.is_built_in():
        stored = {name: model.model_fields[name].default for name in preset.settings} | stored
    else:
        stored = _still_in_use(problem_type, stored)
    return config_of(problem_type, preset, {**stored, **(changes or {})})


def problem_of(problem_type: type[Problem], preset: Preset, changes: Mapping[str, Any]) -> Problem:
    """Return a preset's problem, with some of the problem's own settings changed."""
    own = problem_type.settings_model.model_fields.keys() - problem_type.search_only_settings
    inherited = {name: value for name, value in preset.settings.items() if name in own}
    return problem_type(check_settings(problem_type.settings_model, {**inherited, **changes}))


def stored_problem(
    problem_type: type[Problem], preset: Preset, stored: Mapping[str, Any]
) -> Problem:
    """Return a stored run's problem. Newer settings take their defaults as in `stored_config`."""
    names = problem_type.settings_model.model_fields
    own = {name: value for name, value in stored.items() if name in names}
    if problem_type.is_built_in():
        preset = replace(preset, settings={})
    return problem_of(problem_type, preset, own)


def problem_for(preset_name: str, changes: Mapping[str, Any]) -> Problem:
    """Return a registered preset's problem, with some of the problem's own settings changed."""
    return problem_of(*find_preset(preset_name, asked_as="problem"), changes)


class FreeGrowthSettings(Settings):
    max_commands: int = setting(
        MAX_COMMANDS, "Most commands", "After unrolling.", group="Site", ge=1, le=MAX_COMMANDS
    )
    overflow: Literal["revoke", "reject", "clip"] = setting(
        "revoke", "Past a limit", "Use fewer rewrites, or refuse.", group="Site"
    )


def conditions_for(problem: str | None, changes: Mapping[str, Any]) -> Problem | Limits:
    """Return what rules are grown under: a problem, or bare limits if there is none."""
    if problem is not None:
        return problem_for(problem, changes)
    free = check_settings(FreeGrowthSettings, changes)
    return Limits(free.max_commands, overflow=free.overflow)
