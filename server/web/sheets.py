"""A run's history, designs and stars as CSV, made a chunk at a time."""

from collections.abc import Iterator
from typing import Any

from evolution.files.generations import unpack
from evolution.files.sheets import sheet_header, sheet_lines
from evolution.search.generation import Generation
from server.runs.models import Run
from server.runs.queries import packed_generations

_SUMMARIES_A_CHUNK = 10_000


def history_sheet(run: Run) -> Iterator[bytes]:
    """Yield a sheet with a line for each generation."""
    columns = ("number", "min", "mean", "max", "size", "origin", "source")
    yield sheet_header(["run", "generation", "min", "mean", "max", "designs", "origin", "source"])
    for first in range(0, run.generation + 1, _SUMMARIES_A_CHUNK):
        rows = run.generations.filter(number__gte=first, number__lt=first + _SUMMARIES_A_CHUNK)
        values = rows.order_by("number").values_list(*columns)
        yield sheet_lines((run.title, *row) for row in values)


def stars_sheet(run: Run) -> Iterator[bytes]:
    """Yield a sheet with a line for each star."""
    yield sheet_header(["run", "generation", "design", "author", "note", "starred"])
    yield sheet_lines(
        (
            run.title,
            star.generation,
            star.index,
            star.person.shown_name,
            star.note,
            star.created.isoformat(timespec="seconds"),
        )
        for star in run.stars.select_related("person")
    )


def designs_sheet(run: Run, numbers: range) -> Iterator[bytes]:
    """Yield a sheet with a line for each design of the generations with these numbers."""
    measure_names = [measure.name for measure in run.problem().measures]
    yield sheet_header(
        ["run", "generation", "design", "operator", "parent", "mate", "fitness", *measure_names]
    )
    for batch in packed_generations(run, numbers):
        for _, data in batch:
            yield _design_lines(run, unpack(data), measure_names)


def _design_lines(run: Run, generation: Generation, measure_names: list[str]) -> bytes:
    indices = range(len(generation))
    return sheet_lines(_design_line(run, generation, index, measure_names) for index in indices)


def _design_line(
    run: Run, generation: Generation, index: int, measure_names: list[str]
) -> list[Any]:
    operator = generation.operator_of(index)
    parent, mate = [*generation.parents_of(index), None, None][:2]
    fitness = generation.fitness_of(index) if run.has_fitness else None
    measures = generation.measures_of(index)
    values = [measures.get(name) for name in measure_names]
    return [run.title, generation.number, index, operator, parent, mate, fitness, *values]
