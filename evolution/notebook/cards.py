"""What a notebook shows of a design and of a result."""

from collections.abc import Iterator
from functools import singledispatch

import numpy as np

from evolution.arrays import FloatArray
from evolution.files.direction import isolated
from evolution.files.pictures import thumbnail
from evolution.geometry.form import Form
from evolution.geometry.views import BLUE, ORANGE, View
from evolution.notebook import markup, plots
from evolution.problems.measures import FEASIBLE, Measure
from evolution.problems.reports import Headline
from evolution.search.criteria import FITNESS
from evolution.search.designs import (
    Design,
    figure_of,
    headline_of,
    problem_of,
    size_of,
    tile_of,
)
from evolution.search.display import number_text
from evolution.search.results import FinalDesign, Result, charted_of

_PICTURE_SIZE = (400, 300)
_TILE_SIZE = (152, 124)
_PIXEL_RATIO = 2  # So that pictures are sharp on a dense screen.

_ENDINGS = {
    "generations": "It ran all its generations.",
    "target_fitness": "It reached its target fitness.",
    "time_limit_s": "It reached its time limit.",
    "plateau": "It ended when it no longer improved.",
    "hand": "It was ended early.",
}


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def _value_text(measure: Measure, value: float | None) -> str:
    if value is not None and measure.unit == FEASIBLE.unit:
        return "Yes" if value else "No"
    return number_text(value)


def _unit_of(measure: Measure) -> str:
    """Return a measure's unit, unless its label or its value says that already."""
    is_evident = measure.unit in (FEASIBLE.unit, *measure.label.lower().split())
    return "" if is_evident else isolated(measure.unit)


def _label_of(measure: Measure) -> str:
    label = isolated(measure.label)
    return f"{label} ({unit})" if (unit := _unit_of(measure)) else label


def _is_infeasible(design: Design) -> bool:
    return design.measures.get(FEASIBLE.name) == 0


def _is_empty(design: Design) -> bool:
    figure = figure_of(design)
    return size_of(design)[0] == 0 and (figure is None or figure.is_empty)


def _shown_measure(headline: Headline | None) -> Measure:
    return headline.measure if headline else FITNESS


def _merit(design: Design, headline: Headline | None) -> str:
    """Return a design's fitness, or the measure that this stands for, with any reservation."""
    if _is_empty(design):
        return "empty"
    value = design.measures[headline.measure.name] if headline else design.fitness
    unit = "" if value is None else _unit_of(_shown_measure(headline))
    merit = f"{number_text(value)} {unit}".rstrip()
    return f"{merit}, infeasible" if _is_infeasible(design) else merit


def _picture(tile: Form | View, description: str, size: tuple[int, int]) -> str:
    if isinstance(tile, View) and tile.drawing:
        return markup.svg_image(tile.drawing, description, size)
    pixels = (size[0] * _PIXEL_RATIO, size[1] * _PIXEL_RATIO)
    return markup.image(thumbnail(tile, pixels), "image/png", description, size)


def _legend(tile: Form | View) -> str:
    if not isinstance(tile, View) or tile.drawing:
        return ""
    used = set(np.unique(tile.paint).tolist())
    entries = [
        markup.swatch(swatch.colour, swatch.label)
        for index, swatch in enumerate(tile.swatches)
        if swatch.label and (swatch.is_scale or index in used)
    ]
    return "".join(entries) if len(entries) > 1 else ""


def _measure_rows(design: Design) -> Iterator[tuple[str, str]]:
    problem = problem_of(design)
    known = {measure.name: measure for measure in problem.measures} if problem else {}
    if design.fitness is not None:
        yield FITNESS.label, number_text(design.fitness)
    for name, value in design.measures.items():
        measure = known.get(name) or Measure(name)
        yield _label_of(measure), _value_text(measure, value)


def _title(design: Design, name: str, headline: Headline | None) -> str:
    if _is_empty(design):
        return f"{name}: empty"
    if design.fitness is None:
        is_continuous = design.lattice == "continuous"
        where = "in open space" if is_continuous else f"on the {design.lattice} lattice"
        return f"{name}: {_counted(*size_of(design))} {where}"
    return f"{name}: {_shown_measure(headline).label.lower()} {_merit(design, headline)}"


def _design_card(design: Design, name: str, headline: Headline | None) -> str:
    """Return a design's picture beside its measures, with its notes above them."""
    parts = []
    if not _is_empty(design):
        tile = tile_of(design)
        picture = _picture(tile, f"A design of {_counted(*size_of(design))}", _PICTURE_SIZE)
        parts.append(markup.block(picture + _legend(tile), f"max-width:{_PICTURE_SIZE[0]}px"))
    if rows := list(_measure_rows(design)):
        parts.append(markup.table(rows))
    title = markup.heading(_title(design, name, headline))
    return "".join([title, *map(markup.remark, design.notes), markup.row(parts)])


def _history_values(result: Result, key: str, headline: Headline | None) -> FloatArray:
    """Return one figure of each generation, in the headline's unit. A penalty is a gap there."""
    fitness = np.array([dict(summary)[key] for summary in result.history], float)
    if headline:
        fitness[fitness < 0] = np.nan
        if headline.is_reciprocal:
            with np.errstate(divide="ignore", over="ignore"):
                fitness = 1 / fitness
    return np.where(np.isfinite(fitness), fitness, np.nan)


def _history_chart(result: Result) -> str:
    headline = charted_of(result).headline
    if np.isnan(_history_values(result, "max", headline)).all():
        headline = None  # No design was feasible, so the penalties are all that there is to show.
    best = plots.Line("Best", BLUE, _history_values(result, "max", headline))
    if np.isnan(best.values).all():
        return ""
    mean_label = "Harmonic mean" if headline and headline.is_reciprocal else "Mean"
    mean = plots.Line(mean_label, ORANGE, _history_values(result, "mean", headline))
    is_mean_hidden = np.array_equal(best.values, mean.values, equal_nan=True)
    measure = _shown_measure(headline)
    chart = plots.line_chart(_label_of(measure), [best] if is_mean_hidden else [best, mean])
    return markup.svg_image(chart, f"{measure.label} by generation", plots.SIZE)


def _value_in(design: FinalDesign, measure: Measure) -> float | None:
    return design["fitness"] if measure == FITNESS else design["measures"][measure.name]


def _overview_chart(result: Result) -> str:
    """Return a Pareto front by its first two objectives, or an atlas by its axes."""
    designs = result.front or result.atlas
    axes = charted_of(result).axes[:2]
    if not designs or len(axes) < 2:
        return ""
    points = np.array([[_value_in(design, axis) for axis in axes] for design in designs], float)
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return ""
    chart = plots.dot_chart(_label_of(axes[0]), _label_of(axes[1]), points)
    description = "The Pareto front" if result.front else "The designs of the atlas"
    return markup.svg_image(chart, description, plots.SIZE)


def _shortlist(result: Result) -> str:
    headline = charted_of(result).headline
    tiles = []
    for index, design in enumerate(result.shortlist):
        picture = _picture(tile_of(design), f"Design {index} of the shortlist", _TILE_SIZE)
        caption = markup.text(f"[{index}] {_merit(design, headline)}")
        tiles.append(markup.block(picture + caption, f"width:{_TILE_SIZE[0]}px;font-size:0.9em"))
    title = f"Shortlist, with each design's {_shown_measure(headline).label.lower()}"
    return markup.heading(title) + markup.row(tiles)


def _account(result: Result) -> str:
    """Return a few sentences on how a run went."""
    designs = _counted(result.designs, "design")
    generation = result.history[-1]["generation"]
    sentences = [f"It made {designs} by generation {generation:,}.", _ENDINGS[result.ended_by]]
    if result.front:
        sentences.append(f"Its Pareto front has {_counted(len(result.front), 'design')}.")
    if result.atlas:
        sentences.append(f"Its atlas has {_counted(len(result.atlas), 'design')}.")
    if result.best.fitness is None:
        sentences.append("No design had a fitness.")
    return " ".join(sentences)


def _framed(parts: list[str]) -> str:
    return markup.block("".join(parts), "line-height:1.5;white-space:normal;overflow-wrap:anywhere")


@singledispatch
def html_of(shown: object) -> str:
    """Return a `Design` or a `Result` as HTML that needs no other file."""
    raise TypeError(f"a notebook cannot show a {type(shown).__name__}")


@html_of.register
def _design_html(design: Design) -> str:
    return _framed([_design_card(design, "Design", headline_of(design))])


@html_of.register
def _result_html(result: Result) -> str:
    charted = charted_of(result)
    parts = [
        markup.heading(f"{isolated(charted.title)}, seed {result.seed}"),
        markup.remark(_account(result)),
        markup.row([_history_chart(result), _overview_chart(result)]),
        _design_card(result.best, "Best design", charted.headline),
    ]
    if len(result.shortlist) > 1:
        parts.append(_shortlist(result))
    return _framed(parts)
