"""What keeps exports lean gives the same results as the plain way."""

import tracemalloc

import networkx
import numpy as np
import pytest
import shapely

from evolution import grow
from evolution.files.exports import FORMATS
from evolution.files.exports.drawings import outlines
from evolution.files.exports.meshes import placed, printed_size
from evolution.files.exports.piece import Options, Piece
from evolution.geometry.form import Form, extents
from evolution.geometry.lattices import LATTICES
from evolution.geometry.solids import FUSING, RADII, count_pieces


def random_pieces(lattice, section=None):
    random = np.random.default_rng(1)
    for trial in range(12):
        shape = (7, 6, 4 if LATTICES[lattice].dimensions == 3 else 1)
        is_filled = random.random(shape) < random.uniform(0.3, 0.9)
        is_filled[0, 0, 0] = True
        points = random.permutation(np.argwhere(is_filled))
        if lattice == "isospatial":
            points = points[points.sum(axis=1) % 2 == 0]
        cuts = None
        if lattice == "cubic" and trial % 2:
            cuts = tuple(random.uniform(0.1, 3, 8).cumsum() for _ in range(3))
        form = Form(lattice, np.c_[points, 0 * points].astype(np.int32), cuts)
        yield Piece(form, np.zeros((len(points), 3)), np.full(3, 2.5), section)


@pytest.mark.parametrize("lattice", LATTICES)
def test_size_and_pieces_are_known_without_the_mesh(lattice):
    for piece in random_pieces(lattice):
        assert printed_size(piece) == placed(piece, z_up=True).vertices.max(axis=0).tolist()
        cells = set(map(tuple, piece.form.cells[:, :3].tolist()))
        graph = networkx.Graph(
            (cell, tuple(cell + step)) for cell in cells for step in LATTICES[lattice].axes
        )
        assert count_pieces(piece.form) == networkx.number_connected_components(
            graph.subgraph(cells)
        )


def union_of_cells(piece, axis):
    """Return the section at 0 across an axis as shapely unites it, from its lowest corner."""
    right_and_up = {"x": [2, 1], "y": [0, 2], "z": [0, 1]}[axis]
    signs = {"x": [-1, 1], "y": [1, -1], "z": [1, 1]}[axis]
    is_cut = piece.form.cells[:, "xyz".index(axis)] == 0
    middles, sides = (each[is_cut][:, right_and_up] for each in extents(piece.form))
    shape = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
    if piece.form.lattice in RADII:
        angles = np.radians(np.arange(0, 360, 7.5))
        shape = FUSING * RADII[piece.form.lattice] * np.c_[np.cos(angles), np.sin(angles)]
    corners = 2.5 * ((middles * signs)[:, None] + shape * sides[:, None]).round(7)
    return shapely.union_all(shapely.polygons(corners - corners.min(axis=(0, 1))))


@pytest.mark.parametrize("axis", "xyz")
@pytest.mark.parametrize("lattice", LATTICES)
def test_traced_outlines_enclose_the_union_of_the_cells(lattice, axis):
    for piece in random_pieces(lattice, f"{axis}=0"):
        points, lengths = outlines(piece)
        rings = [shapely.Polygon(loop) for loop in np.split(points, lengths.cumsum()[:-1])]
        assert all(ring.is_valid for ring in rings)
        enclosed = shapely.Polygon()
        for ring in sorted(rings, key=lambda ring: -ring.area):
            enclosed = enclosed | ring if ring.exterior.is_ccw else enclosed - ring
        assert (enclosed ^ union_of_cells(piece, axis)).area < 1e-4


@pytest.mark.parametrize(
    ("rules", "most_bytes_a_cell"),
    [
        ("lattice square\nstart { skip right F left }(5999)", 2_500),
        ("lattice isospatial\nstart { skip F }(1999)", 20_000),
    ],
    ids=["cubes", "balls"],
)
@pytest.mark.parametrize("extension", ["stl", "glb"])
def test_a_mesh_takes_memory_that_fits_a_gigabyte_at_its_limit(rules, most_bytes_a_cell, extension):
    design = grow(rules)
    FORMATS[extension].write(grow(rules.partition("start")[0] + "start F"), Options())
    tracemalloc.start()
    try:
        for _ in FORMATS[extension].chunks(design, Options()):
            pass
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak / len(design.cells) < most_bytes_a_cell
