"""The solver against a slow, obvious twin, and against itself with and without symmetry."""

from itertools import product

import numpy as np
import pytest
from scipy import ndimage, sparse
from scipy.sparse.linalg import spsolve

from evolution.analysis.elasticity import solver
from evolution.analysis.elasticity.brick import CORNERS, Material, brick_of
from evolution.analysis.elasticity.mesh import mesh_of
from evolution.analysis.elasticity.solver import Solver, UnsolvableError
from evolution.analysis.struts import mirrored

STEEL = Material(210_000, 0.3, 7850, 235)
CELL_MM = np.array([10.0, 7.0, 12.0])


def sponge(seed, shape=(8, 6, 6), mirror=()):
    """A random piece on a solid floor, with many cells that meet only at an edge or a corner."""
    solid = np.random.default_rng(seed).random(shape) < 0.55 / 2 ** len(mirror)
    solid[:, :, 0] = True
    labels, _ = ndimage.label(mirrored(solid, mirror))
    return labels == labels[0, 0, 0]


def floor_of(solid):
    held = np.zeros(np.add(solid.shape, 1), bool)
    held[:, :, 0] = True
    return held


def random_forces(seed, solid, cases=3):
    return np.random.default_rng(seed).normal(size=(cases, *solid.shape, 3))


def slow_nodes(solid):
    """Join the corners of every two cells that share a face, and nothing else."""
    cells = {tuple(cell): row for row, cell in enumerate(np.argwhere(solid).tolist())}
    links = sparse.lil_matrix((8 * len(cells),) * 2)
    for (cell, row), axis, corner in product(cells.items(), range(3), range(8)):
        beside = cells.get(tuple(np.add(cell, np.eye(3, dtype=int)[axis])))
        if beside is not None and CORNERS[corner, axis]:
            links[8 * row + corner, 8 * beside + corner - (4 >> axis)] = 1
    return sparse.csgraph.connected_components(links, directed=False)[1].reshape(-1, 8)


def slow_displacements(solid, forces):
    """Return the displacements, (cases, cells, 8, 3), of a design that is held at z = 0."""
    nodes = slow_nodes(solid)
    freedoms = (3 * nodes[:, :, None] + np.arange(3)).reshape(-1, 24)
    stiffness = brick_of(STEEL, tuple(CELL_MM)).stiffness
    places = (freedoms.repeat(24, axis=1).ravel(), np.tile(freedoms, 24).ravel())
    matrix = sparse.csc_matrix((np.tile(stiffness.ravel(), len(nodes)), places))
    is_free = np.ones((nodes.max() + 1, 3), bool)
    is_free[nodes[np.argwhere(solid)[:, None, 2] + CORNERS[:, 2] == 0]] = False
    free = is_free.ravel()

    weight = [0, 0, -9.81 * STEEL.density_kg_m3 * CELL_MM.prod() / 1e9]
    results = []
    for case in forces:
        loads = np.zeros(is_free.shape)
        np.add.at(loads, nodes, (case[solid] + weight)[:, None] / 8)
        moves = np.zeros(free.shape)
        moves[free] = spsolve(matrix[free][:, free], loads.ravel()[free])
        results.append(moves.reshape(-1, 3)[nodes])
    return np.array(results)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method", ["cholesky", "gradients"])
def test_it_agrees_with_a_general_sparse_solver(seed, method, monkeypatch):
    if method == "gradients":
        monkeypatch.setattr(solver, "MOST_FACTOR_BYTES", 0)
    solid = sponge(seed)
    forces = random_forces(seed, solid)
    solution = Solver(STEEL, CELL_MM, floor_of(solid), forces).solve(solid)
    expected = slow_displacements(solid, forces)
    found = solution.displacements_mm[:, solution.corners]
    assert abs(found - expected).max() < 1e-6 * abs(expected).max()
    assert solution.energies.sum(axis=1) == pytest.approx(solution.peaks[:, solver.WORK_NMM])


def test_a_front_with_more_pivots_than_fit_the_cache_is_right():
    solid = np.ones((7, 7, 14), bool)
    forces = random_forces(0, solid, cases=1)
    solution = Solver(STEEL, CELL_MM, floor_of(solid), forces).solve(solid)
    found = solution.displacements_mm[:, solution.corners]
    assert found == pytest.approx(slow_displacements(solid, forces), rel=1e-6, abs=1e-12)


def test_cells_that_meet_only_at_an_edge_share_no_node():
    solid = np.eye(2, dtype=bool)[:, :, None]
    assert len(mesh_of(solid).points) == 16
    solid[0, 1] = True
    assert len(mesh_of(solid).points) == 16


@pytest.mark.parametrize(
    ("shape", "mirror", "folded"),
    [((8, 6, 6), (0,), (0,)), ((8, 6, 6), (0, 1), (0, 1)), ((7, 6, 6), (0, 1), (1,))],
)
def test_solving_a_part_of_a_symmetric_design_gives_the_same_peaks(shape, mirror, folded):
    solid = sponge(5, shape, mirror)
    forces = random_forces(5, solid)
    forces[0] = [0, 0, -1]
    whole = Solver(STEEL, CELL_MM, floor_of(solid), forces)
    part = Solver(STEEL, CELL_MM, floor_of(solid), forces, mirror)
    assert part.folding.axes == folded
    assert part.case_peaks(part.solve(solid)) == pytest.approx(whole.solve(solid).peaks)


def test_a_design_is_not_folded_about_a_plane_that_its_supports_break():
    solid = np.ones((4, 4, 4), bool)
    assert Solver(
        STEEL, CELL_MM, floor_of(solid), random_forces(0, solid), (0, 2)
    ).folding.axes == (0,)


def test_a_design_that_nothing_holds_is_singular():
    solid = np.ones((3, 2, 2), bool)
    loose = Solver(STEEL, CELL_MM, np.zeros((4, 3, 3), bool), random_forces(0, solid))
    with pytest.raises(UnsolvableError):
        loose.solve(solid)
