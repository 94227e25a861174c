"""The measures that a user names as objectives, as an atlas's axes, or in a filter."""

import math
import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int64Array
from evolution.errors import SettingsError, shorten, suggestion
from evolution.numerals import AmbiguousNumberError, decimal_mark, looks_like_thousands
from evolution.problems.base import Problem
from evolution.problems.measures import FEASIBLE, Measure
from evolution.search.generation import Generation

FITNESS = Measure("fitness", "Fitness", "", "higher", "The problem's own score.")
MAX_OBJECTIVES = 10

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
    """Return all that can be an objective or an axis, by name."""
    return {each.name: each for each in (*problem.measures, FITNESS) if each != FEASIBLE}


def defaults_for(problem: type[Problem]) -> dict[str, str]:
    """Return the default `objectives` and `axes`: the problem's, or else its first measures."""
    known = list(criteria_of(problem).values())
    directed_first = sorted(known, key=lambda measure: measure.better is None)
    objectives = [each.name if each.better else f"{each.name}:higher" for each in directed_first]
    return {
        "objectives": problem.objectives or ",".join(objectives[:2]),
        "axes": problem.axes or ",".join(measure.name for measure in known[:2]),
    }


def values_of(generation: Generation, measures: list[Measure]) -> FloatArray:
    """Return some measures by name, of shape (designs, measures), with NaN where one is missing."""
    fitness = np.where(generation.is_scored(), generation.fitness, np.nan)
    return np.column_stack(
        [fitness if each == FITNESS else generation.column(each.name) for each in measures]
    )


def admitted(generation: Generation, values: FloatArray, empty_fitness: float) -> Int64Array:
    """Return the indices of the designs that can be compared by these values.

    Such a design has all of the values, is feasible, and does not score as an empty one does.
    """
    has_values = ~np.isnan(values).any(axis=1)
    has_score = generation.is_scored() & (generation.fitness != empty_fitness)
    return np.flatnonzero(has_values & has_score & generation.feasible())


def _entries(setting: str, text: str, problem: type[Problem]) -> Iterator[tuple[Measure, str]]:
    """Yield the measure and the text after the colon of each entry in `name:text, name`."""
    known = criteria_of(problem)
    seen = set()
    for entry in filter(str.strip, text.lower().split(",")):
        name, _, detail = (part.strip() for part in entry.partition(":"))
        if name not in known and name[:1].isdigit():
            cause = "commas part the measures, so write numbers without them, as in 2.5 or 1000"
            raise SettingsError({setting: f"{cause}; got '{shorten(text)}'"})
        if name not in known:
            cause = f"should name some of {', '.join(known)}; got '{shorten(name)}'"
            raise SettingsError({setting: cause + suggestion(name, known)})
        if name in seen:
            raise SettingsError({setting: f"names {name} twice"})
        seen.add(name)
        yield known[name], detail


def read_objectives(text: str, problem: type[Problem]) -> list[Objective]:
    """Read text such as `surface, legs:lower`."""
    objectives = []
    for measure, detail in _entries("objectives", text, problem):
        better = detail or measure.better
        if better not in ("higher", "lower"):
            name = measure.name
            cause = f"should say which way is better: {name}:higher or {name}:lower"
            raise SettingsError({"objectives": cause})
        objectives.append(Objective(measure, "higher" if better == "higher" else "lower"))
    if not 2 <= len(objectives) <= MAX_OBJECTIVES:
        cause = f"should name 2 to {MAX_OBJECTIVES} measures; got {len(objectives)}"
        raise SettingsError({"objectives": cause})
    return objectives


def read_spans(setting: str, text: str, problem: type[Problem]) -> list[Span]:
    """Read text such as `symmetry, legs:1..16`."""
    spans = []
    for measure, detail in _entries(setting, text, problem):
        found = _SPAN.fullmatch(detail.replace("−", "-"))
        if found and decimal_mark(found.groups()) is None:
            for end in filter(looks_like_thousands, found.groups()):
                raise SettingsError({setting: str(AmbiguousNumberError(end))})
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


def within(generation: Generation, spans: list[Span]) -> BoolArray:
    """Return for each design whether it lies in every range."""
    inside = np.ones(len(generation), bool)
    for measure, ends in spans:
        if ends:
            values = values_of(generation, [measure])[:, 0]
            inside &= (ends[0] <= values) & (values <= ends[1])
    return inside
