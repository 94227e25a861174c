"""Solving for displacements by conjugate gradients (Hestenes and Stiefel 1952).

It needs no matrix, and suits bulky designs, whose factor would not fit in memory.
"""

from typing import NamedTuple

import numpy as np

from evolution.analysis.elasticity.brick import FREEDOMS
from evolution.analysis.elasticity.mesh import System
from evolution.arrays import FloatArray
from evolution.kernels import helper, kernel

MOST_STEPS = 10_000
_TOLERANCE = 1e-9  # The unbalanced forces that may be left, as a share of the loads.


class _Vectors(NamedTuple):
    """Each is flat, with an entry for every freedom."""

    displacement: FloatArray  # Zero at first.
    residual: FloatArray  # The forces at first.
    direction: FloatArray
    response: FloatArray
    scale: FloatArray  # The reciprocal of the matrix's diagonal, or 0 for a held freedom.


@helper
def _multiply(system: System, vectors: _Vectors, forces: FloatArray) -> None:
    """Put the forces that `direction` would take into `response`. `forces` is one cell's."""
    for freedom in range(len(vectors.response)):
        vectors.response[freedom] = 0.0
    for cell in range(len(system.corners)):
        nodes = system.corners[cell]
        for freedom in range(FREEDOMS):
            forces[freedom] = 0.0
        for corner in range(8):
            x = vectors.direction[3 * nodes[corner]]
            y = vectors.direction[3 * nodes[corner] + 1]
            z = vectors.direction[3 * nodes[corner] + 2]
            rows = system.stiffness[3 * corner : 3 * corner + 3]
            for freedom in range(len(forces)):
                forces[freedom] += (
                    x * rows[0, freedom] + y * rows[1, freedom] + z * rows[2, freedom]
                )
        for corner in range(8):
            for axis in range(3):
                vectors.response[3 * nodes[corner] + axis] += (
                    system.shares[cell] * forces[3 * corner + axis]
                )


@kernel
def _descend(system: System, vectors: _Vectors, cell_forces: FloatArray) -> bool:
    """Improve the displacement until the forces balance. Return False if they never do."""
    displacement, residual, direction, response, scale = vectors
    imbalance = 0.0
    for freedom in range(len(scale)):
        direction[freedom] = scale[freedom] * residual[freedom]
        imbalance += direction[freedom] * residual[freedom]
    small_enough = _TOLERANCE**2 * imbalance

    for _ in range(MOST_STEPS):
        if imbalance <= small_enough:
            return True
        _multiply(system, vectors, cell_forces)
        curvature = 0.0
        for freedom in range(len(scale)):
            curvature += direction[freedom] * response[freedom]
        if not curvature > 0:
            return False

        step = imbalance / curvature
        last_imbalance = imbalance
        imbalance = 0.0
        for freedom in range(len(scale)):
            displacement[freedom] += step * direction[freedom]
            residual[freedom] -= step * response[freedom]
            imbalance += scale[freedom] * residual[freedom] * residual[freedom]
        carried = imbalance / last_imbalance
        for freedom in range(len(scale)):
            direction[freedom] = scale[freedom] * residual[freedom] + carried * direction[freedom]
    return False


def solve(system: System, forces: FloatArray) -> FloatArray | None:
    """Return the displacements as `cholesky.solve` does, or None if a case does not converge."""
    corners, stiffness, shares, held = system
    diagonal = np.zeros(held.shape)
    np.add.at(diagonal, corners, shares[:, None, None] * stiffness.diagonal().reshape(8, 3))
    scale = np.where(held, 0, 1 / diagonal).ravel()

    displacements = np.zeros(forces.shape)
    for displacement, own_forces in zip(displacements, forces, strict=True):
        vectors = _Vectors(
            displacement=displacement.reshape(-1),
            residual=own_forces.flatten(),
            direction=np.empty(held.size),
            response=np.empty(held.size),
            scale=scale,
        )
        if not _descend(system, vectors, np.empty(FREEDOMS)):
            return None
    return displacements
