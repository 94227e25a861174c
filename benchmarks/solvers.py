"""Our Cholesky kernel beside SciPy's sparse and banded solvers, on the same equations.

Ours is timed with its ordering and assembly. The others are given their matrices ready-made.
"""

from collections.abc import Callable
from functools import partial
from time import perf_counter

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from evolution import evolve
from evolution.analysis.elasticity import cholesky
from evolution.analysis.elasticity.brick import brick_of
from evolution.analysis.elasticity.dissection import dissect
from evolution.analysis.elasticity.mesh import System, mesh_of
from evolution.arrays import FloatArray
from evolution.problems.briefs.base import example
from evolution.problems.briefs.reading import read_structure_brief
from evolution.problems.briefs.structures.assessment import analyse
from evolution.search.designs import form_of

_REPEATS = 7


def _quickest(work: Callable[[], object]) -> float:
    """Return the least time of some repeats, in milliseconds."""
    times = []
    for _ in range(_REPEATS):
        started = perf_counter()
        work()
        times.append(perf_counter() - started)
    return 1000 * min(times)


def _free_matrix(system: System) -> sparse.csc_matrix:
    freedoms = (3 * system.corners[:, :, None] + np.arange(3)).reshape(-1, 24)
    places = (freedoms.repeat(24, axis=1).ravel(), np.tile(freedoms, 24).ravel())
    matrix = sparse.csc_matrix((np.tile(system.stiffness.ravel(), len(freedoms)), places))
    is_free = ~system.held.ravel()
    return matrix[is_free][:, is_free]


def _superlu(matrix: sparse.csc_matrix, forces: FloatArray) -> None:
    options = {"SymmetricMode": True}
    splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve(forces)


def _band_of(matrix: sparse.csc_matrix) -> FloatArray:
    order = csgraph.reverse_cuthill_mckee(matrix.tocsr(), symmetric_mode=True)
    lower = sparse.tril(matrix[order][:, order]).tocoo()
    band = np.zeros(((lower.row - lower.col).max() + 1, matrix.shape[0]))
    band[lower.row - lower.col, lower.col] = lower.data
    return band


def _compare(name: str) -> None:
    brief = read_structure_brief(example(name))
    best = evolve(name, seed=1, population=8, generations=0).best
    solid, _, _, solution = analyse(brief, brief.grid.solid_of(form_of(best)))
    assert solution is not None
    mesh = mesh_of(solid)
    stiffness = brick_of(brief.material, tuple(brief.grid.cell_mm.tolist())).stiffness
    held = solution.held.repeat(3).reshape(-1, 3)
    system = System(mesh.corners, stiffness, np.ones(len(mesh.cells)), held)
    matrix = _free_matrix(system)
    forces = solution.forces_n[:, ~held].T

    ours = _quickest(lambda: cholesky.solve(system, dissect(mesh), solution.forces_n))
    superlu = _quickest(partial(_superlu, matrix, forces))
    banded = _quickest(partial(linalg.solveh_banded, _band_of(matrix), forces, lower=True))
    print(
        f"{name}, {len(mesh.cells)} cells: {ours:.1f} ms; SuperLU takes {superlu / ours:.1f} times "
        f"as long, and LAPACK's banded Cholesky {banded / ours:.1f} times"
    )


if __name__ == "__main__":
    for preset in ("bracket", "footbridge", "stool", "dining-table"):
        _compare(preset)
