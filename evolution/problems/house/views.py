"""What is shown, compared and built of a plan."""

from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from evolution.analysis.overlap import Silhouette
from evolution.analysis.survey import Surveyor
from evolution.encodings.plan.plans import Plan
from evolution.encodings.plan.programme import Programme
from evolution.encodings.plan.trees import ROW
from evolution.geometry.form import KIND, PERMEABLE, Form, X, Y
from evolution.geometry.views import Graph, Layer, Node, Swatch, View, form_at, layered
from evolution.problems.house.assessment import adjoin, area_m2
from evolution.problems.house.drawing import colour_of, drawing_of, windows_of
from evolution.problems.house.svg import INK, svg_of

_WALL_SWATCHES = (Swatch("", INK), Swatch("", "#ffffff"))  # Of walls and of doors.
_BLOCKS = 12  # Along each side of a silhouette.
_STOREY_M, _LINTEL_M, _SILL_M = 2.6, 2.1, 0.9


def _graph(form: Form, plan: Plan) -> Graph:
    """Return the justified graph that a survey of the cells finds, with the plan's names."""
    survey = Surveyor.layout(form)
    nodes = [Node("Outside", cells=0, depth=0, swatch=None)]
    for number in range(1, len(survey.depths)):
        inside = survey.inside[survey.room_of == number]
        x, y, _ = inside[0]
        label = f"Court {number}"
        swatch = 1
        for position, (name, room) in enumerate(plan.layout.rooms.items()):
            if room.left < x < room.right and room.front < y < room.back:
                label = name
                swatch = len(_WALL_SWATCHES) + position
        nodes.append(Node(label, len(inside), survey.depths[number], swatch))
    links = {pair for door in survey.doors for pair in combinations(sorted(door), 2)}
    return Graph(nodes, sorted(links))


def plan_view(form: Form, plan: Plan, programme: Programme) -> View:
    swatches = list(_WALL_SWATCHES)
    layers: list[Layer] = [(form.cells, (form.cells[:, KIND] == PERMEABLE).astype(int))]
    for name, room in plan.layout.rooms.items():
        floor = np.argwhere(np.ones((room.width, room.depth, 1), bool))
        layers.append((floor + np.array([room.left + 1, room.front + 1, 0]), len(swatches)))
        swatches.append(Swatch("", colour_of(programme.by_name.get(name))))
    cells, paint = layered("square", layers)
    drawing = svg_of(drawing_of(plan, programme))
    return View("plan", "Plan", cells, paint, swatches, graph=_graph(form, plan), drawing=drawing)


@lru_cache(maxsize=4096)
def _blocks(left: int, front: int, right: int, back: int) -> int:
    """Return a rectangle of a silhouette's blocks as bits."""
    row = (1 << right) - (1 << left)
    return sum(row << (_BLOCKS * y) for y in range(front, back))


def silhouette(plan: Plan, programme: Programme) -> Silhouette:
    """Return where each kind of room lies within the house, as it is and mirrored.

    Rooms whose names differ only in a number are of one kind, so swapping two is no new idea.
    """
    kinds = [room.name.rstrip("0123456789") for room in programme.rooms]
    across = _BLOCKS / (plan.width - 1)
    along = _BLOCKS / (plan.depth - 1)
    plain = 0
    mirrored = 0
    for room, kind in zip(programme.rooms, kinds, strict=True):
        if place := plan.layout.rooms.get(room.name):
            left, right = round(place.left * across), round(place.right * across)
            front, back = round(place.front * along), round(place.back * along)
            shift = kinds.index(kind) * _BLOCKS * _BLOCKS
            plain |= _blocks(left, front, right, back) << shift
            mirrored |= _blocks(_BLOCKS - right, front, _BLOCKS - left, back) << shift
    return Silhouette((plain, mirrored))


def storey(plan: Plan, programme: Programme) -> Form:
    """Return the walls at their full height on a floor, with openings for doors and windows."""
    height, lintel, sill = (round(each / plan.cell_m) for each in (_STOREY_M, _LINTEL_M, _SILL_M))
    solid = np.zeros((plan.width, plan.depth, 1 + height), bool)
    for left, front, right, back in plan.layout.rooms.values():
        solid[left : right + 1, front : back + 1, 0] = True
    above_floor = solid[:, :, 1:]
    above_floor[plan.cells[:, X], plan.cells[:, Y]] = True
    for openings, foot in ((plan.openings.values(), 0), (windows_of(plan, programme), sill)):
        for axis, line, first, length in openings:
            walls = above_floor if axis == ROW else above_floor.swapaxes(0, 1)
            walls[first : first + length, line, foot:lintel] = False
    x, y, z = np.nonzero(solid)
    return form_at("cubic", np.column_stack([x, z, -y]))


def room_table(plan: Plan) -> list[dict[str, Any]]:
    """Return each room as a design's JSON gives it."""
    rooms = plan.layout.rooms
    ways = [way for door in plan.openings for way in (door, door[::-1])]
    return [
        {
            "name": name,
            "area_m2": round(area_m2(room, plan.cell_m), 6),
            "low": [room.left + 1, room.front + 1],
            "high": [room.right - 1, room.back - 1],
            "neighbours": [other for other in rooms if other != name and adjoin(plan, name, other)],
            "doors": [to or "outside" for at, to in ways if at == name],
            "outside_wall_m": round(
                plan.cell_m * sum(wall.length for wall in plan.layout.outside_walls(room)), 6
            ),
        }
        for name, room in rooms.items()
    ]
