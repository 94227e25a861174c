"""Views of a form as a building."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from evolution.analysis.survey import Layout, Surveyor
from evolution.geometry import views
from evolution.geometry.form import KIND, PERMEABLE, SPACE, WALL, Form, X
from evolution.geometry.lattices import LATTICES, centres
from evolution.geometry.packing import pack
from evolution.geometry.views import Graph, Guide, Node, Swatch, View, layered
from evolution.kernels import Array

# Tol's light colours, which colour-blind eyes tell apart, between walls that are dark as in a plan.
_ROOM_COLOURS = ("#eedd88", "#44bb99", "#ee8866", "#99ddff", "#bbcc33", "#ffaabb", "#aaaa00")
_DARK_WALL = "#847e74"
_MOST_NODES, _MOST_LINKS = 200, 1_500
_MOST_INSIDE = 100_000  # More would stall a browser, so none is drawn.
_GAP = 4


def _keys(cells: Array) -> Array:
    keys: Array = pack(*cells[:, :3].T.astype(np.int64))  # type: ignore[assignment]
    return keys


def _graph(layout: Layout, first_swatch: int) -> Graph | None:
    """Where there are too many links to draw, only those that give each room its depth."""
    if len(layout.depths) > _MOST_NODES:
        return None
    depths, sizes = layout.depths, np.bincount(layout.room_of, minlength=1).tolist()
    nodes = [Node("Outside", 0, 0, None)] + [
        Node(f"Room {room}", sizes[room], depths[room], first_swatch + room - 1)
        for room in range(1, len(depths))
    ]
    links = sorted({pair for door in layout.doors for pair in combinations(sorted(door), 2)})
    if len(links) > _MOST_LINKS:
        steps = [sorted(pair, key=lambda node: depths[node] or 0) for pair in links]
        links = list({b: (a, b) for a, b in steps if depths[a] != depths[b]}.values())
    return Graph(nodes, links)


class Plans:
    """In three dimensions walls are drawn small, so that what they hide can be seen."""

    def __init__(self, form: Form, guides: Sequence[Guide] = ()) -> None:
        self._lattice, self._guides = form.lattice, guides
        self._layout = Surveyor.layout(form)
        self._shown = slice(None if len(self._layout.inside) <= _MOST_INSIDE else 0)
        is_space, is_flat = form.cells[:, KIND] == SPACE, LATTICES[form.lattice].dimensions == 2
        self._walls, self._space = form.cells[~is_space], form.cells[is_space]
        self._wall_size, self._space_size = (1.0, 0.55) if is_flat else (0.42, 0.9)
        self._is_flat = is_flat

    def _view(
        self,
        name: str,
        wall_size: float,
        layers: list[tuple[Array, Array | int]],
        swatches: Sequence[Swatch],
    ) -> View:
        """The walls, then layers whose paint counts among the swatches given."""
        colour = views.CLAY if wall_size == 1 and not self._is_flat else _DARK_WALL
        own = [Swatch("wall", colour, wall_size), Swatch("permeable", views.BLUE, wall_size)]
        walls = self._walls, np.where(self._walls[:, KIND] == PERMEABLE, 1, WALL)
        shifted = [(cells, paint + len(own)) for cells, paint in layers]
        form, paint = layered(self._lattice, [walls, *shifted])
        return View(name, name.title(), form, paint, [*own, *swatches], self._guides)

    def rooms(self, *, with_space: bool) -> View:
        layout, count = self._layout, len(self._layout.depths) - 1
        named = min(count, _MOST_NODES)  # Past this, rooms share swatches as they do colours.
        swatches = [Swatch("", _ROOM_COLOURS[room % len(_ROOM_COLOURS)]) for room in range(named)]
        layers: list[tuple[Array, Array | int]] = [
            (layout.inside[self._shown], (layout.room_of[self._shown] - 1) % _MOST_NODES)
        ]
        if with_space:
            layers.append((self._space, named))
            swatches.append(Swatch("space", views.PINK, 0.35))
        return replace(
            self._view("rooms", self._wall_size, layers, swatches), graph=_graph(layout, 2)
        )

    def walls(self, name: str, refused: Array | None = None) -> View:
        beyond = self._walls[:0] if refused is None else refused
        return self._view(name, 1, [(beyond, 0)], [Swatch("refused", views.RED, 0.4)])

    def _space_swatches(self, size: float) -> list[Swatch]:
        return [Swatch("space inside", views.GREEN, size), Swatch("space astray", views.PINK, size)]

    def _is_astray(self) -> Array:
        return ~np.isin(_keys(self._space), _keys(self._layout.inside))

    def together(self) -> View:
        inside = self._layout.inside[self._shown]
        empty = inside if self._is_flat else inside[~np.isin(_keys(inside), _keys(self._space))]
        swatches = [*self._space_swatches(self._space_size), Swatch("inside", views.PALE, 0.9)]
        layers: list[tuple[Array, Array | int]] = [(empty, 2), (self._space, self._is_astray())]
        return self._view("together", self._wall_size, layers, swatches)

    def apart(self) -> View:
        space = self._space.copy()
        if len(space):
            walls, own = (centres(self._lattice, each)[:, X] for each in (self._walls, space))
            edge = max([walls.max(), *(guide.segments[..., X].max() for guide in self._guides)])
            space[:, X] += 2 * int(
                (edge - own.min() + _GAP) / 2 + 1
            )  # Even, to stay on the lattice.
        return self._view("apart", 1, [(space, self._is_astray())], self._space_swatches(1))

    def of_one(self) -> Iterator[View]:
        yield self.rooms(with_space=True)
        yield self.walls("walls")

    def of_a_pair(self, refused: Array | None = None) -> Iterator[View]:
        yield self.together()
        yield self.apart()
        yield self.walls("enclosure", refused)
        yield self.rooms(with_space=False)
