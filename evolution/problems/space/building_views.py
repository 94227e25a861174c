"""Views of a form as a building."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from evolution.analysis.survey import Layout, Surveyor
from evolution.arrays import BoolArray, Int32Array, IntArray
from evolution.geometry import views
from evolution.geometry.form import KIND, PERMEABLE, SPACE, Form, X
from evolution.geometry.lattices import LATTICES, centres
from evolution.geometry.solids import point_keys
from evolution.geometry.views import Graph, Guide, Layer, Node, Swatch, View, layered

# Tol's light colours, which colour-blind eyes tell apart, between walls that are dark as in a plan.
_ROOM_COLOURS = ("#eedd88", "#44bb99", "#ee8866", "#99ddff", "#bbcc33", "#ffaabb", "#aaaa00")
_DARK_WALL = "#847e74"
_MOST_NODES, _MOST_LINKS = 200, 1_500
_MOST_INSIDE = 100_000  # More would stall a browser, so none is drawn.
_GAP = 4  # In cells, between an enclosure and its space when they are shown apart.
_WALL_SWATCHES = 2  # Every view's swatches begin with those of solid and of permeable walls.


def _is_among(cells: IntArray, others: IntArray) -> BoolArray:
    """Return, for each cell, whether one of the others lies in the same place."""
    return np.isin(point_keys(cells[:, :3]), point_keys(others[:, :3]))


def _graph(layout: Layout) -> Graph | None:
    """Return the justified graph of the rooms, or None if there are too many rooms to draw.

    If there are too many links, each room keeps only one, which gives it its depth.
    """
    depths = layout.depths
    if len(depths) > _MOST_NODES:
        return None
    sizes = np.bincount(layout.room_of, minlength=1).tolist()
    nodes = [Node("Outside", cells=0, depth=0, swatch=None)]
    for room in range(1, len(depths)):
        nodes.append(Node(f"Room {room}", sizes[room], depths[room], _WALL_SWATCHES + room - 1))
    links = sorted({pair for door in layout.doors for pair in combinations(sorted(door), 2)})
    if len(links) > _MOST_LINKS:
        link_into = {}
        for link in links:
            shallower, deeper = sorted(link, key=lambda node: depths[node] or 0)
            if depths[shallower] != depths[deeper]:
                link_into[deeper] = (shallower, deeper)
        links = list(link_into.values())
    return Graph(nodes, links)


class BuildingViews:
    """Makes the views of one form's walls, rooms and space."""

    def __init__(self, form: Form, guides: Sequence[Guide] = ()) -> None:
        self._lattice = form.lattice
        self._guides = guides
        self._layout = Surveyor.layout(form)
        can_show_inside = len(self._layout.inside) <= _MOST_INSIDE
        self._shown_inside = slice(None) if can_show_inside else slice(0)
        is_space = form.cells[:, KIND] == SPACE
        self._walls = form.cells[~is_space]
        self._space = form.cells[is_space]
        self._is_flat = LATTICES[form.lattice].dimensions == 2
        # In three dimensions walls are drawn small, so that what they hide can be seen.
        self._wall_size = 1.0 if self._is_flat else 0.42
        self._space_size = 0.55 if self._is_flat else 0.9

    def _view(
        self, name: str, wall_size: float, layers: Sequence[Layer], swatches: Sequence[Swatch]
    ) -> View:
        """Return a view of the walls, and of layers whose paint indexes `swatches`."""
        colour = views.CLAY if wall_size == 1 and not self._is_flat else _DARK_WALL
        wall_swatches = [
            Swatch("wall", colour, wall_size),
            Swatch("permeable", views.BLUE, wall_size),
        ]
        is_permeable = self._walls[:, KIND] == PERMEABLE
        all_layers: list[Layer] = [(self._walls, is_permeable.astype(int))]
        all_layers += [(cells, paint + _WALL_SWATCHES) for cells, paint in layers]
        form, paint = layered(self._lattice, all_layers)
        return View(name, name.title(), form, paint, [*wall_swatches, *swatches], self._guides)

    def rooms(self, *, with_space: bool) -> View:
        """Return a view with a colour for each room, and the graph of the rooms."""
        # Past `_MOST_NODES`, rooms share swatches as they do colours.
        room_swatches = min(len(self._layout.depths) - 1, _MOST_NODES)
        swatches = [
            Swatch("", _ROOM_COLOURS[room % len(_ROOM_COLOURS)]) for room in range(room_swatches)
        ]
        inside = self._layout.inside[self._shown_inside]
        room_of = self._layout.room_of[self._shown_inside]
        layers: list[Layer] = [(inside, (room_of - 1) % _MOST_NODES)]
        if with_space:
            layers.append((self._space, room_swatches))
            swatches.append(Swatch("space", views.PINK, 0.35))
        view = self._view("rooms", self._wall_size, layers, swatches)
        return replace(view, graph=_graph(self._layout))

    def walls(self, name: str, refused: Int32Array | None = None) -> View:
        """Return a view of the walls at full size, with any cells that the site refused."""
        layers = [] if refused is None else [(refused, 0)]
        return self._view(name, 1, layers, [Swatch("refused", views.RED, 0.4)])

    def _space_swatches(self, size: float) -> list[Swatch]:
        return [Swatch("space inside", views.GREEN, size), Swatch("space astray", views.PINK, size)]

    def _space_paint(self) -> IntArray:
        """Return each of the space's cells' index in `_space_swatches`."""
        return np.where(_is_among(self._space, self._layout.inside), 0, 1)

    def together(self) -> View:
        """Return a view of the space within its enclosure."""
        inside = self._layout.inside[self._shown_inside]
        if not self._is_flat:  # Both are drawn at one size, so the inside would hide the space.
            inside = inside[~_is_among(inside, self._space)]
        swatches = [*self._space_swatches(self._space_size), Swatch("inside", views.PALE, 0.9)]
        layers: list[Layer] = [(inside, len(swatches) - 1), (self._space, self._space_paint())]
        return self._view("together", self._wall_size, layers, swatches)

    def apart(self) -> View:
        """Return a view of the space, moved along x until it is clear of the walls and guides."""
        space = self._space.copy()
        if len(space):
            right_edges = [guide.segments[..., X].max() for guide in self._guides]
            right_edges.append(centres(self._lattice, self._walls)[:, X].max())
            left_edge = centres(self._lattice, space)[:, X].min()
            distance = max(right_edges) - left_edge + _GAP
            space[:, X] += 2 * int(distance / 2 + 1)  # Even, to stay on the lattice.
        return self._view("apart", 1, [(space, self._space_paint())], self._space_swatches(1))

    def of_enclosure(self) -> Iterator[View]:
        """Yield the views of an enclosure that evolved alone."""
        yield self.rooms(with_space=True)
        yield self.walls("walls")

    def of_pair(self, refused: Int32Array | None = None) -> Iterator[View]:
        """Yield the views of an enclosure and a space that evolved together."""
        yield self.together()
        yield self.apart()
        yield self.walls("enclosure", refused)
        yield self.rooms(with_space=False)
