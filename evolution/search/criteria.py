"""The measures that a user names as objectives, as an atlas's axes, or in a filter."""

import math
import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from evolution.errors import SettingsError, shorten, suggestion
from evolution.kernels import Array
from evolution.problems.base import FEASIBLE, Measure, Problem
from evolution.search.generation import Generation

FITNESS = Measure("fitness", "Fitness", "", "higher", "The problem's own score.")
MAX_OBJECTIVES = 4

_NUMBER = r"\s*([-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?)\s*"
_SPAN = re.compile(rf"{_NUMBER}\.\.{_NUMBER}")


class Objective(NamedTuple):
    measure: Measure
    better: Literal["higher", "lower"]


class Span(NamedTuple):
    """A measure, and perhaps the least and the most of it that are of interest."""

    measure: Measure
    ends: tuple[float, float] | None


def criteria_of(problem: type[Problem]) -> dict[str, Measure]:
    return {each.name: each for each in (*problem.measures, FITNESS) if each != FEASIBLE}


def values_of(generation: Generation, measures: list[Measure]) -> Array:
    """Shape (designs, measures)."""
    names = (*generation.measure_names, FITNESS.name)
    columns = [names.index(measure.name) for measure in measures]
    return np.column_stack([generation.measures, generation.fitness])[:, columns]


def admitted(generation: Generation, values: Array) -> Array:
    """The designs that can be compared by these values: they have all of them, score something,
    and are feasible."""
    return np.flatnonzero(
        ~np.isnan(values).any(axis=1) & (generation.fitness != 0) & generation.feasible()
    )


def _entries(setting: str, text: str, problem: type[Problem]) -> Iterator[tuple[Measure, str]]:
    known, seen = criteria_of(problem), set()
    for entry in filter(str.strip, text.lower().split(",")):
        name, _, detail = (part.strip() for part in entry.partition(":"))
        if name not in known:
            cause = f"should name some of {', '.join(known)}; got '{shorten(name)}'"
            raise SettingsError({setting: cause + suggestion(name, known)})
        if name in seen:
            raise SettingsError({setting: f"names {name} twice"})
        seen.add(name)
        yield known[name], detail


def read_objectives(text: str, problem: type[Problem]) -> list[Objective]:
    """From `surface, legs:lower`."""
    objectives = []
    for measure, detail in _entries("objectives", text, problem):
        if (better := detail or measure.better) not in ("higher", "lower"):
            name = measure.name
            cause = f"should say which way is better: {name}:higher or {name}:lower"
            raise SettingsError({"objectives": cause})
        objectives.append(Objective(measure, "higher" if better == "higher" else "lower"))
    if not 2 <= len(objectives) <= MAX_OBJECTIVES:
        cause = f"should name 2 to {MAX_OBJECTIVES} measures; got {len(objectives)}"
        raise SettingsError({"objectives": cause})
    return objectives


def read_spans(setting: str, text: str, problem: type[Problem]) -> list[Span]:
    """From `symmetry, legs:1..16`."""
    spans = []
    for measure, detail in _entries(setting, text, problem):
        found = _SPAN.fullmatch(detail)
        ends = (float(found[1]), float(found[2])) if found else None
        if detail and not (ends and math.isfinite(ends[1] - ends[0]) and ends[0] <= ends[1]):
            cause = f"a range runs from low to high, as in {measure.name}:0..100"
            raise SettingsError({setting: f"{cause}; got '{shorten(detail)}'"})
        spans.append(Span(measure, ends))
    return spans


def read_axes(text: str, problem: type[Problem]) -> list[Span]:
    axes = read_spans("axes", text, problem)
    if len(axes) != 2:
        raise SettingsError({"axes": f"should name two measures; got {len(axes)}"})
    for measure, ends in axes:
        if ends and ends[0] == ends[1]:
            raise SettingsError({"axes": f"the range of {measure.name} has no width"})
    return axes


def within(generation: Generation, spans: list[Span]) -> Array:
    """For each design, whether it lies in every range."""
    inside = np.ones(len(generation), bool)
    for measure, ends in spans:
        if ends:
            values = values_of(generation, [measure])[:, 0]
            inside &= (ends[0] <= values) & (values <= ends[1])
    return inside
