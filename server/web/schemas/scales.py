"""The true size of designs, by which those of different problems are drawn at one scale."""

import threading
from collections.abc import Mapping
from typing import Any

from cachetools import LRUCache, cached

from evolution import Design
from evolution.files.exports.piece import brief_of
from evolution.problems.base import Problem
from evolution.search.designs import built_of, form_of, problem_of
from server.web.schemas.fields import fields_of


@cached(LRUCache(maxsize=512), lock=threading.Lock())
def _length_settings(problem: type[Problem]) -> set[str]:
    return {field.name for field in fields_of(problem) if field.unit in ("m", "mm")}


def tile_unit_m(design: Design, settings: Mapping[str, Any]) -> float | None:
    """Return the metres in one unit of a design's tile, or None if it has no true size.

    Any design can be exported at some size, but that is its true one only if its problem is set
    in metres or millimetres. `settings` are its run's.
    """
    problem = problem_of(design)
    if problem is None or form_of(design).is_empty:
        return None
    if brief := brief_of(problem):
        return float(brief.grid.cell_mm.min()) / 1000  # Its tile's unit is a cell's least side.
    lengths = _length_settings(type(problem))
    if problem.is_built_in() and "unit_m" in lengths:
        return float(settings["unit_m"])
    if lengths and type(problem).built is not Problem.built:
        return built_of(design)[1] / 1000
    return None
