"""From a skeleton to a design: draw its struts, then solve and remodel them round after round."""

import math
from dataclasses import replace
from time import perf_counter
from typing import NamedTuple

import numpy as np

from evolution.analysis import remodelling
from evolution.analysis.elasticity.solver import WORK_NMM, Solution, Solver, UnsolvableError
from evolution.analysis.struts import draw_struts, end_cells, linked, mirrored
from evolution.arrays import BoolArray, FloatArray
from evolution.encodings.skeleton.genomes import strut_rows
from evolution.encodings.skeleton.turtle import Skeleton
from evolution.problems.briefs.structures import assessment
from evolution.problems.briefs.structures.assessment import Responses
from evolution.problems.briefs.structures.design_space import cells_at, space_of, working_room
from evolution.problems.briefs.structures.layout import layout_of, solver_of
from evolution.problems.briefs.structures.model import StructureBrief
from evolution.problems.measures import Measures

_MOST_CHANGE = 0.1  # Of the cells, in one round.
_MOST_SWAPS = 0.08  # Of the cells that are not kept, in the first round. It falls to one cell.
_USUAL_FILL = 0.04  # Of the free cells, in a design that is to be light.
_MOMENT_S = 0.15
_TINY = 1e-300  # Keeps a divisor from being 0.
_SIZE_MEASURES = ("cells", "mass_kg")


class _Start(NamedTuple):
    solid: BoolArray
    fixed: BoolArray


def _firmly_held(brief: StructureBrief, solid: BoolArray) -> BoolArray:
    """Return a design with paths to more supports, if its held corners all lie on one line."""
    space = space_of(brief)
    held = layout_of(brief).held
    for _ in range(2):  # From one corner to a line, and from a line to a plane.
        own = np.argwhere(assessment.corners_of(solid) & held)
        if not len(own) or not assessment.how_it_is_unheld(brief, solid):
            break
        offsets = np.argwhere(held) - own[0]
        is_aside = np.zeros_like(held)
        is_aside[held] = (np.cross(offsets, own[-1] - own[0]) if len(own) > 1 else offsets).any(
            axis=1
        )
        solid = linked(solid, space.kept, cells_at(is_aside), space.allowed, brief.mirror)
    return solid


def _start(brief: StructureBrief, skeleton: Skeleton) -> _Start:
    """Return a skeleton's struts as one piece with the kept cells.

    What it draws in an avoided zone moves to the nearest allowed cell. If it stands free, the ends
    of its struts on the ground are its feet, and stay: they bear little, but keep it from tipping.
    """
    space = space_of(brief)
    _, nearest = working_room(brief)
    struts = strut_rows(skeleton)
    drawn = np.zeros_like(space.kept)
    drawn.flat[nearest[draw_struts(struts, drawn.shape)]] = True
    drawn = mirrored(drawn, brief.mirror) | space.kept
    solid = _firmly_held(
        brief, linked(drawn, space.kept, space.anchored, space.allowed, brief.mirror)
    )

    feet = np.zeros_like(solid)
    if brief.free_standing:
        feet.flat[nearest[tuple(end_cells(struts, solid.shape).reshape(-1, 3).T)]] = True
        feet[:, :, 1:] = False
    return _Start(solid, space.kept | (mirrored(feet, brief.mirror) & solid))


def _demands(brief: StructureBrief, responses: Responses) -> tuple[list[float], float]:
    """Return how critical each case is, and the worst response over what its limit allows."""
    shares = [
        [response / limit.value for response in responses[limit.measure]]
        for limit in brief.goal.limits
        if limit.measure in responses and limit.is_upper and limit.value > 0
    ]
    overload = max(map(max, shares), default=0.0)
    aimed_at = [aim.measure for aim in brief.goal.aims if aim.measure in responses]
    for name in aimed_at or ([] if overload else ["compliance_j"]):
        greatest = max(responses[name]) + _TINY
        shares.append([response / greatest for response in responses[name]])
    return [max(0.0, *of_case) for of_case in zip(*shares, strict=True)], overload


def _image_weights(solver: Solver, peaks: FloatArray, criticality: list[float]) -> FloatArray:
    """Return the weight of each of a solution's rows, by which the critical cases count most."""
    greatest = max(criticality) + _TINY
    weights = []
    for case, work in enumerate(peaks[:, WORK_NMM].tolist()):
        share = criticality[case] / greatest
        weight = share * share * share * share / (work + _TINY)
        weights.append(weight / len(criticality) / len(solver.folding.images_of_case[case]))
    return np.array([weights[case] for case in solver.folding.case_of_image.tolist()])


def _wants_all_cells(brief: StructureBrief) -> bool:
    """Whether the brief's first aim gains from every cell that its limits allow."""
    aim = brief.goal.aims[0]
    if aim.measure == "tipping_margin_mm":
        return False
    return (aim.measure in _SIZE_MEASURES) == (aim.better == "higher")


def _wanted_cells(brief: StructureBrief, skeleton: Skeleton, cells: int, overload: float) -> int:
    """Return the count of cells to adapt toward: as few as carry the load, or all that may be."""
    space = space_of(brief)
    if skeleton.cells:
        wanted = skeleton.cells
    elif _wants_all_cells(brief):
        wanted = space.most_cells
    else:
        images = 2 ** len(brief.mirror)
        change = (cells - space.kept_cells) * (math.sqrt(math.sqrt(overload)) - 1)
        wanted = cells + (max(int(change), images) if overload > 1 else min(int(change), -1))
    return min(max(wanted, space.least_cells), space.most_cells)


class _Round(NamedTuple):
    """A design that one round has met."""

    hope: tuple[float, float]  # Its rank, if it is in no danger of tipping.
    number: int
    solid: BoolArray
    measures: Measures


def _rank_of(brief: StructureBrief, skeleton: Skeleton, measures: Measures) -> tuple[float, float]:
    """Rank by fitness. A skeleton that names its cells wants to be that large, and stiff."""
    fitness = assessment.fitness_of(brief, measures)
    if not skeleton.cells or fitness < 0:
        return min(fitness, 0), fitness
    miss = abs((measures["cells"] or 0) / skeleton.cells - 1)
    return 1 / (1 + max(miss, 0.03)), -(measures["compliance_j"] or 0)


def _hoped_measures(brief: StructureBrief, cells: int, responses: Responses) -> Measures:
    """Return a round's measures, with an endless tipping margin in place of the costly real one."""
    measures = assessment.size_measures(brief, cells)
    measures |= {name: max(by_case) for name, by_case in responses.items()}
    if brief.free_standing:
        measures["tipping_margin_mm"] = math.inf
    return measures


def _best_of(brief: StructureBrief, skeleton: Skeleton, rounds: list[_Round]) -> BoolArray:
    """Return the design of the highest rank, and the earliest of equals.

    Tipping is worked out only for those that could still be the best.
    """
    by_hope = sorted(rounds, key=lambda met: met.hope, reverse=True)
    best = by_hope[0]
    best_key = ((-math.inf, -math.inf), 0)
    for met in by_hope if brief.free_standing else ():
        if (met.hope, -met.number) < best_key:
            break
        margin = assessment.tipping_margin_mm(brief, met.solid)
        rank = _rank_of(brief, skeleton, met.measures | {"tipping_margin_mm": margin})
        if (rank, -met.number) > best_key:
            best_key = (rank, -met.number)
            best = met
    return best.solid


def _solved(solver: Solver, solid: BoolArray) -> Solution | None:
    try:
        return solver.solve(solid)
    except UnsolvableError:
        return None


def adapt(brief: StructureBrief, skeleton: Skeleton) -> BoolArray:
    """Return the best design that a skeleton becomes under a brief. It depends on nothing else."""
    room, _ = working_room(brief)
    solver = solver_of(brief, brief.mirror)
    start = _start(brief, skeleton)
    tissue = remodelling.tissue_of(*start)
    solid = remodelling.solid_in(tissue, room)
    kept_cells = space_of(brief).kept_cells
    rounds = []

    for done in range(skeleton.rounds):
        solution = _solved(solver, solid)
        if solution is None:
            break
        cells = int(np.count_nonzero(tissue.solid))
        peaks = solver.case_peaks(solution)
        responses = assessment.response_measures(brief, peaks)
        measures = _hoped_measures(brief, cells, responses)
        rounds.append(_Round(_rank_of(brief, skeleton, measures), done, solid.copy(), measures))

        criticality, overload = _demands(brief, responses)
        weights = _image_weights(solver, peaks, criticality)
        remodelling.sense(
            tissue,
            room,
            solution.cells,
            solution.energies,
            weights,
            float(skeleton.blur),
            float(skeleton.tension),
        )
        step = math.ceil(_MOST_CHANGE * cells)
        wanted = _wanted_cells(brief, skeleton, cells, overload)
        left = 1 - done / skeleton.rounds
        swaps = math.ceil(_MOST_SWAPS * (cells - kept_cells) * left * left)
        target = min(max(wanted, cells - step), cells + step)
        remodelling.remodel(tissue, room, remodelling.Change(target, swaps, float(skeleton.prune)))
    return _best_of(brief, skeleton, rounds) if rounds else start.solid


def effort_a_round(brief: StructureBrief) -> float:
    """Return a figure that grows as the time of one round does, from the brief alone."""
    space = space_of(brief)
    folding = solver_of(brief, brief.mirror).folding
    cells = space.most_cells
    if not _wants_all_cells(brief):
        kept = space.kept_cells
        cells = min(cells, kept + round(_USUAL_FILL * (space.allowed.sum() - kept)))
    solved = max(cells, space.least_cells) / 2 ** len(folding.axes) * len(folding.parts)
    return float(solved**1.2 + brief.grid.count / 50)


def seconds_to_adapt(brief: StructureBrief, skeleton: Skeleton) -> float:
    """Return about how long `adapt` takes, from as many of its rounds as are done in a moment."""
    working_room(brief)
    solver_of(brief, brief.mirror)
    rounds = 1
    while True:
        started = perf_counter()
        adapt(brief, replace(skeleton, rounds=rounds))
        seconds = perf_counter() - started
        if rounds >= skeleton.rounds or seconds > _MOMENT_S:
            return seconds * max(skeleton.rounds, 1) / rounds
        rounds = min(6 * rounds, skeleton.rounds)
