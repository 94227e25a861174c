"""Measuring a design under a structure's brief, and scoring its measures."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evolution.analysis import tipping
from evolution.analysis.elasticity import solver
from evolution.analysis.elasticity.brick import CORNERS
from evolution.analysis.elasticity.solver import Solution, UnsolvableError, cell_mass_kg
from evolution.analysis.pieces import pieces_holding
from evolution.arrays import BoolArray, FloatArray
from evolution.problems.briefs.goals import HOPELESS
from evolution.problems.briefs.structures.layout import layout_of, solver_of
from evolution.problems.briefs.structures.model import MEASURES, StructureBrief
from evolution.problems.measures import Measures

Responses = dict[str, list[float]]  # By a measure's name, its value in each case.


class Analysis(NamedTuple):
    solid: BoolArray  # What was analysed: with the kept cells, and without avoided or loose ones.
    measures: Measures
    failure: str  # A sentence on why it cannot carry its load, or empty.
    solution: Solution | None


def corners_of(solid: BoolArray) -> BoolArray:
    """Return for each corner of the grid whether a solid cell has it."""
    corners = np.zeros([side + 1 for side in solid.shape], bool)
    for i, j, k in CORNERS.tolist():
        corners[i:, j:, k:][: solid.shape[0], : solid.shape[1], : solid.shape[2]] |= solid
    return corners


def how_it_is_unheld(brief: StructureBrief, solid: BoolArray) -> str:
    """Return what is wrong with a design's held corners, as the end of a sentence, or nothing."""
    held = np.argwhere(corners_of(solid) & layout_of(brief).held)
    if not len(held):
        return "reaches no support"
    spans = held - held[0]
    if not np.cross(spans, spans[-1]).any():
        return "is held only along one line, and would swing about it"
    return ""


@lru_cache(maxsize=64)
def _hull_of_feet(brief: StructureBrief, ground_layer: bytes) -> list[tipping.Point]:
    """Return the hull of a design's lowest cells, which seldom change as it adapts."""
    feet = np.frombuffer(ground_layer, bool).reshape(*brief.grid.shape[:2], 1)
    return tipping.hull_of_grid(corners_of(feet)[:, :, 0], brief.grid.cell_mm[:2])


def tipping_margin_mm(brief: StructureBrief, solid: BoolArray) -> float | None:
    """Return the least margin over all cases, or None if the design does not stand free.

    A case that lifts the design off the ground counts as outside by the site's longest side.
    """
    if not brief.free_standing or not solid[:, :, 0].any():
        return None
    cell_mm = brief.grid.cell_mm
    hull = _hull_of_feet(brief, solid[:, :, 0].tobytes())
    cells = np.flatnonzero(solid)
    centres = (np.column_stack(np.unravel_index(cells, solid.shape)) + 0.5) * cell_mm
    weight = np.array([0, 0, -solver.GRAVITY * _cell_kg(brief)])
    margins = []
    for forces in layout_of(brief).forces:
        point = tipping.ground_point(centres, forces.reshape(-1, 3)[cells] + weight)
        margins.append(tipping.margin_inside(hull, point) if point else -_longest_side_mm(brief))
    return min(margins)


@lru_cache(maxsize=8)
def _longest_side_mm(brief: StructureBrief) -> float:
    return float((brief.grid.cell_mm * brief.grid.shape).max())


@lru_cache(maxsize=8)
def _cell_kg(brief: StructureBrief) -> float:
    return cell_mass_kg(brief.material, brief.grid.cell_mm)


def size_measures(brief: StructureBrief, cells: int) -> Measures:
    """Return all measures, with None for each but `cells` and `mass_kg`."""
    mass_kg = cells * _cell_kg(brief)
    return {measure.name: None for measure in MEASURES} | {"cells": cells, "mass_kg": mass_kg}


def response_measures(brief: StructureBrief, peaks: FloatArray) -> Responses:
    """Return the measures that come from a solve, for each case, given `Solver.case_peaks`."""
    columns = peaks.T.tolist()
    stresses = columns[solver.STRESS_MPA]
    return {
        "deflection_mm": columns[solver.DEFLECTION_MM],
        "compliance_j": [work / 1000 for work in columns[solver.WORK_NMM]],
        "stress_mpa": stresses,
        "utilisation": [stress / brief.material.strength_mpa for stress in stresses],
    }


def _solve(brief: StructureBrief, solid: BoolArray, pieces: int) -> Solution:
    if pieces > 1:
        raise UnsolvableError(f"is in {pieces:,} pieces, and no faces link them")
    if unheld := how_it_is_unheld(brief, solid):
        raise UnsolvableError(unheld)
    return solver_of(brief).solve(solid)


def analyse(brief: StructureBrief, solid: BoolArray) -> Analysis:
    """Measure a design, which is an array of the grid's shape.

    Kept cells are added first. Avoided cells are removed, and so are pieces with no kept cell.
    """
    layout = layout_of(brief)
    labels, pieces = pieces_holding((solid & ~layout.avoided) | layout.kept, layout.kept)
    solid = labels > 0
    measures = size_measures(brief, int(solid.sum()))
    try:
        solution = _solve(brief, solid, pieces)
    except UnsolvableError as error:
        return Analysis(solid, measures, f"It cannot carry its load: it {error}.", None)
    for name, by_case in response_measures(brief, solution.peaks).items():
        measures[name] = max(by_case)
    measures["tipping_margin_mm"] = tipping_margin_mm(brief, solid)
    return Analysis(solid, measures, "", solution)


def carries_its_load(measures: Measures) -> bool:
    return measures.get("deflection_mm") is not None


def fitness_of(brief: StructureBrief, measures: Measures) -> float:
    if not carries_its_load(measures):
        return HOPELESS
    scales = {"tipping_margin_mm": _longest_side_mm(brief) / 4}  # Its limit may well be 0.
    return brief.goal.fitness(measures, scales)
