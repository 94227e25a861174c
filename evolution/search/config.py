"""A preset with a user's settings, checked and ready to run."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, cast

from pydantic import create_model

from evolution.encodings.base import Encoding
from evolution.errors import SettingsError
from evolution.problems.base import Preset, Problem, find_preset
from evolution.search.criteria import Objective, Span, read_axes, read_objectives
from evolution.search.settings import SearchSettings
from evolution.settings import check_settings

MAX_GENERATION_BYTES = 250_000_000
CHOICES, MAX_CHOICES = 9, 25


@cache
def settings_model(problem: type[Problem]) -> type[SearchSettings]:
    """One flat model: the settings of the search, then the problem's, then its encoding's."""
    bases = (problem.encoding.settings_model, problem.settings_model, SearchSettings)
    return cast(type[SearchSettings], create_model(f"{problem.__name__}Run", __base__=bases))


@dataclass(frozen=True, eq=False)
class RunConfig:
    preset: Preset
    settings: SearchSettings
    problem: Problem
    encoding: Encoding
    objectives: list[Objective]
    axes: list[Span]

    @property
    def choices(self) -> int:
        """How many designs a generation bred by eye has."""
        return CHOICES if self.problem.formula else self.settings.population


def idle_settings(problem: type[Problem]) -> set[str]:
    """The search's settings that mean nothing to a problem with no fitness."""
    return set() if problem.formula else set(SearchSettings.model_fields) - {"search", "population"}


def _merged(problem: type[Problem], preset: Preset, changes: Mapping[str, Any]) -> dict[str, Any]:
    """A preset's own elites shrink with a population that is made smaller."""
    values = {**preset.settings, **changes}
    for name, default in ("objectives", problem.objectives), ("axes", problem.axes):
        if values.get(name, "") == "":
            values[name] = preset.settings.get(name, default)
    if "elites" in preset.settings.keys() - changes.keys():
        with suppress(KeyError, TypeError, ValueError, OverflowError):  # Checking reports those.
            values["elites"] = min(values["elites"], max(int(changes["population"]) // 5, 1))
    return values


def make_config(preset_name: str, changes: Mapping[str, Any] | None = None) -> RunConfig:
    """Raise `SettingsError` for an unknown preset or for settings that cannot work."""
    problem_class, preset = find_preset(preset_name)
    settings = check_settings(
        settings_model(problem_class), _merged(problem_class, preset, changes or {})
    )
    if not problem_class.formula and settings.search != "by-eye":
        raise SettingsError({"search": f"should be by-eye, since {preset.name} has no fitness"})
    if not problem_class.formula and settings.population > MAX_CHOICES:
        cause = (
            f"should be at most {MAX_CHOICES} to choose from by eye; got {settings.population:,}"
        )
        raise SettingsError({"population": cause})
    problem = problem_class(settings)
    encoding = problem.encoding(settings, problem.lattice, problem.arithmetic)
    most = MAX_GENERATION_BYTES // encoding.genome_bytes()
    if settings.population > most:
        cause = f"should be at most {most:,} with genomes this large; got {settings.population:,}"
        raise SettingsError({"population": cause})
    if not problem.formula:
        return RunConfig(preset, settings, problem, encoding, [], [])
    objectives = read_objectives(settings.objectives, problem_class)
    axes = read_axes(settings.axes, problem_class)
    return RunConfig(preset, settings, problem, encoding, objectives, axes)
