"""The settings of the search itself."""

import re
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from evolution.errors import SettingsError
from evolution.settings import Settings, setting

MAX_POPULATION = 10_000
MAX_GENERATIONS = 1_000_000

SearchName = Literal["auto", "genetic", "niches", "trade-offs", "atlas", "by-eye"]
Selection = Literal["tournament", "roulette", "scaled-roulette"]


def _search(default: Any, title: str, description: str, **hints: Any) -> Any:
    return setting(default, title, description, group="Search", live=True, **hints)


def _selecting(default: Any, title: str, description: str, **hints: Any) -> Any:
    return _search(default, title, description, only_with=("auto", "genetic", "by-eye"), **hints)


def _auto(default: Any, title: str, description: str, **hints: Any) -> Any:
    hints["only_with"] = ("auto",)
    return setting(default, title, description, group="Auto search", live=True, **hints)


def _ending(default: Any, title: str, description: str, **hints: Any) -> Any:
    return setting(default, title, description, group="Ending", live=True, **hints)


class SearchSettings(Settings):
    search: SearchName = setting(
        "auto",
        "Search",
        "For the best design (auto, genetic), for many (niches, trade-offs, atlas), or by eye.",
        group="Search",
        main=True,
    )
    objectives: str = setting(
        "",
        "Objectives",
        "Two to ten measures to trade off against each other.",
        group="Search",
        main=True,
        editor="objectives",
        only_with=("trade-offs",),
        max_length=500,
    )
    axes: str = setting(
        "",
        "Axes",
        "Two measures. Without a range, an axis grows with the designs.",
        group="Search",
        main=True,
        editor="axes",
        only_with=("atlas",),
        max_length=500,
    )
    atlas_bins: int = setting(
        16,
        "Cells along an axis",
        "An axis has at most so many.",
        group="Search",
        only_with=("atlas",),
        ge=2,
        le=40,
    )
    population: int = setting(
        100,
        "Population",
        "Designs in each generation.",
        group="Search",
        unit="designs",
        main=True,
        ge=2,
        le=MAX_POPULATION,
    )
    generations: int = _ending(
        1000,
        "Generations",
        "How many to breed after the first, random one.",
        main=True,
        ge=0,
        le=MAX_GENERATIONS,
    )
    selection: Selection = _selecting(
        "tournament", "Selection", "How parents are drawn from a generation."
    )
    tournament_size: int = _selecting(
        4, "Tournament size", "The best of so many is a parent.", unit="designs", ge=1, le=1000
    )
    scaling: float = _selecting(
        2,
        "Roulette scaling",
        "In scaled roulette, the best's chance over the mean's.",
        ge=1,
        le=100,
    )
    elites: int = _selecting(
        2, "Elites", "The best so many pass on unchanged.", unit="designs", ge=0, le=MAX_POPULATION
    )
    crossover_rate: float = _search(
        0.5, "Crossover rate", "The chance that a child has two parents.", ge=0, le=1
    )
    mutation_rate: float = _search(
        1, "Mutation rate", "The chance that any other child is mutated, not copied.", ge=0, le=1
    )
    operator_weights: Literal["fixed", "adaptive"] = _search(
        "fixed",
        "Operator weights",
        "Adaptive ones grow for operators whose children have lately beaten their parents.",
    )
    islands: int = _auto(1, "Islands", "How many race apart at first.", ge=1, le=100)
    cycle: int = _auto(
        1000,
        "Cycle",
        "Islands and tolerance dwindle over so long, and then begin again.",
        unit="generations",
        ge=1,
        le=MAX_GENERATIONS,
    )
    fresh_cycles: bool = _auto(
        False,
        "Fresh cycles",
        "Begin each cycle from random designs alone, with the best so far kept aside.",
    )
    parsimony: bool = _auto(
        False,
        "Parsimony",
        "Of designs that measure the same, breed from the shortest genome, not the newest.",
    )
    patience: int = _auto(
        30,
        "Patience",
        "An island that is behind restarts after so long with no gain.",
        unit="generations",
        ge=1,
        le=MAX_GENERATIONS,
    )
    tolerance: float = _auto(
        0,
        "Tolerance",
        "At first, designs within this share of their island's record count as equally good.",
        ge=0,
        le=1,
    )
    second_mutation: float = _search(
        0,
        "Second mutation",
        "The chance that a child is mutated once more. Not in genetic.",
        ge=0,
        le=1,
    )
    target_fitness: float | None = _ending(
        None, "Target fitness", "Stop when a design scores this much."
    )
    time_limit_s: float | None = _ending(
        None, "Time limit", "Stop after this much work.", unit="s", gt=0
    )
    plateau: int | None = _ending(
        None, "Plateau", "Stop after so long with no better design.", unit="generations", ge=1
    )

    @field_validator("target_fitness", "time_limit_s", "plateau", mode="before")
    @classmethod
    def _read_none(cls, value: Any) -> Any:
        return None if value in ("", "none", "null") else value

    @classmethod
    def _restate_stored(cls, stored: dict[str, Any]) -> dict[str, Any]:
        if isinstance(stored.get("axes"), str):  # In a stored range, 1.000 is 1.
            stored["axes"] = re.sub(r"(?<=\d)\.000(?!\d)", "", stored["axes"])
        return super()._restate_stored(stored)

    @model_validator(mode="after")
    def _check_elites(self) -> Self:
        if self.elites > self.population:
            cause = f"should be at most the population, {self.population}; got {self.elites}"
            raise SettingsError({"elites": cause})
        return self
