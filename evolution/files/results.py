"""Designs and results as the JSON that `grow` and `evolve` promise."""

from typing import Any

import numpy as np
import orjson

from evolution.arrays import FloatArray
from evolution.geometry.arrangement import Arrangement
from evolution.geometry.compositions import Composition
from evolution.geometry.form import KIND, KINDS
from evolution.search.designs import Design, extras_of, figure_of, form_of
from evolution.search.results import Result


def _cells(design: Design) -> orjson.Fragment:
    """Naming the kinds in the finished text is ten times quicker than in a million lists."""
    cells = np.ascontiguousarray(form_of(design).cells[:, : KIND + 1])
    text = orjson.dumps(cells, option=orjson.OPT_SERIALIZE_NUMPY)
    for number, kind in enumerate(KINDS):
        text = text.replace(f",{number}]".encode(), f',"{kind}"]'.encode())
    return orjson.Fragment(text)


def _figure(design: Design) -> dict[str, Any]:
    figure = figure_of(design)
    if figure is None:
        return {}
    parts = {"segments": figure.segments, "polygons": figure.polygons()}
    return {
        key: orjson.Fragment(orjson.dumps(arrays, option=orjson.OPT_SERIALIZE_NUMPY))
        for key, arrays in parts.items()
    }


def plain_number(value: float | None) -> int | float | None:
    """A whole number as an int, so that a count prints without a decimal point."""
    return int(value) if value is not None and value.is_integer() and abs(value) < 2**53 else value


def _design(design: Design) -> dict[str, Any]:
    return {
        "lattice": design.lattice,
        "rewrites": design.rewrites,
        "commands": design.commands,
        "measures": {name: plain_number(value) for name, value in design.measures.items()},
        "fitness": design.fitness,
        "notes": design.notes,
        "cells": _cells(design),
        **({"cuts": design.cuts} if design.cuts else {}),
        **({} if design.faces is None else {"faces": design.faces}),
        **_figure(design),
        **extras_of(design),
    }


def _point(coordinates: FloatArray) -> list[int | float | None]:
    return list(map(plain_number, coordinates.tolist()))


def cells_of(composition: Composition) -> list[dict[str, Any]]:
    """Describe each cell by its bounds and weight, and a polygon's by its corners and edges too."""
    weights = (composition.parts / composition.parts_per_weight).tolist()
    if not isinstance(composition, Arrangement):
        boxes = zip(composition.corners(0), composition.corners(1), weights, strict=True)
        return [
            {"low": _point(low), "high": _point(high), "weight": weight}
            for low, high, weight in boxes
        ]
    faces = zip(composition.faces, composition.edge_weights, weights, strict=True)
    return [
        {
            "low": _point(face.min(axis=0)),
            "high": _point(face.max(axis=0)),
            "weight": weight,
            "corners": list(map(_point, face)),
            "edge_weights": edge_weights,
        }
        for face, edge_weights, weight in faces
    ]


def design_json(design: Design) -> bytes:
    return orjson.dumps(_design(design), option=orjson.OPT_APPEND_NEWLINE)


def _evolved(design: Design) -> dict[str, Any]:
    """Describe the best design of a run, or one of its shortlist."""
    return {"genome": design.genome, **_design(design)}


def result_json(result: Result) -> bytes:
    designs = {"best": _evolved(result.best), "shortlist": list(map(_evolved, result.shortlist))}
    public = {name: value for name, value in vars(result).items() if not name.startswith("_")}
    return orjson.dumps(public | designs, option=orjson.OPT_APPEND_NEWLINE)
