"""Solving designs under one set of supports and loads."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from evolution.analysis.elasticity import cholesky, gradients
from evolution.analysis.elasticity.brick import FREEDOMS, Material, brick_of
from evolution.analysis.elasticity.dissection import dissect
from evolution.analysis.elasticity.mesh import Mesh, System, mesh_of
from evolution.analysis.elasticity.symmetry import Part, fold, foldable_axes
from evolution.analysis.elasticity.tiles import TILE_COLUMNS, subtract_products
from evolution.arrays import BoolArray, FloatArray, Int32Array
from evolution.kernels import helper, kernel

GRAVITY = 9.81  # m/s²
MOST_FACTOR_BYTES = 500_000_000  # A design that needs more is solved by conjugate gradients.

_STRESSES = 48  # Six at each corner.


class UnsolvableError(Exception):
    """No displacements can be had for a design. The message ends the sentence "It ..."."""


class Solution(NamedTuple):
    """How a design answers its loads.

    From a solver with `mirror`, it covers only the part that was solved, and has a row for each
    image of `Folding` in place of each case.
    """

    cells: Int32Array  # (cells, 3): indices in the grid.
    corners: Int32Array  # (cells, 8): nodes, in the order of `brick.CORNERS`.
    points: Int32Array  # (nodes, 3): corners of the grid.
    held_corners: BoolArray  # For each corner of the grid.
    forces_n: FloatArray  # (cases, nodes, 3): the loads and the design's own weight.
    displacements_mm: FloatArray  # (cases, nodes, 3)
    stresses_mpa: FloatArray  # (cases, cells, 8): von Mises, at each cell's own corners.
    energies: FloatArray  # (cases, cells): twice each cell's strain energy, in N mm.
    peaks: FloatArray  # (cases, 3): by the columns below.

    @property
    def held(self) -> BoolArray:
        """Whether each node is held, of shape (nodes,)."""
        return np.asarray(self.held_corners[tuple(self.points.T)])


DEFLECTION_MM, WORK_NMM, STRESS_MPA = range(3)


@kernel
def _apply(
    mesh: Mesh, part: Part, held_corners: BoolArray, held: BoolArray, forces: FloatArray
) -> None:
    """Mark the held freedoms, (nodes, 3), and add an eighth of each cell's force to its nodes."""
    cells, corners, points, _ = mesh
    for node in range(len(points)):
        for freedom in range(3):
            held[node, freedom] = held_corners[points[node, 0], points[node, 1], points[node, 2]]
            for axis in range(3):
                is_on_plane = points[node, axis] == part.forces.shape[1 + axis]
                held[node, freedom] |= is_on_plane & part.held_on_planes[axis, freedom]

    for load in range(len(forces)):
        for cell in range(len(cells)):
            force = part.forces[load, cells[cell, 0], cells[cell, 1], cells[cell, 2]]
            for node in corners[cell]:
                for axis in range(3):
                    forces[load, node, axis] += force[axis] / 8


@kernel
def _combine(signs: FloatArray, loads: FloatArray, images: FloatArray) -> None:
    """Add up forces and displacements, (2, loads, freedoms), by each row of `signs`."""
    for kind in range(2):
        for image in range(len(signs)):
            sums = images[kind, image]
            for freedom in range(len(sums)):
                sums[freedom] = 0.0
            for load in range(signs.shape[1]):
                sign = signs[image, load]
                if sign:
                    for freedom in range(len(sums)):
                        sums[freedom] += sign * loads[kind, load, freedom]


@helper
def _von_mises(stresses: FloatArray, corner: int) -> float:
    xx, yy, zz = stresses[corner], stresses[8 + corner], stresses[16 + corner]
    xy, yz, zx = stresses[24 + corner], stresses[32 + corner], stresses[40 + corner]
    normal = (xx - yy) * (xx - yy) + (yy - zz) * (yy - zz) + (zz - xx) * (zz - xx)
    return sqrt(normal / 2 + 3 * (xy * xy + yz * yz + zx * zx))


@kernel
def _find_stresses(solution: Solution, table: FloatArray, results: FloatArray) -> None:
    """Fill the solution's stresses, energies and peaks from its displacements.

    `table` has a row for each of a cell's freedoms: the stresses and the forces that it causes,
    negated, and then room for three cells' displacements. `results` has a row for each of those.
    """
    width = _STRESSES + FREEDOMS
    stride = width + 3
    cell_count = len(solution.cells)
    for case in range(len(solution.peaks)):
        moves = solution.displacements_mm[case]
        peaks = solution.peaks[case]
        for node in range(len(moves)):
            x, y, z = moves[node, 0], moves[node, 1], moves[node, 2]
            peaks[DEFLECTION_MM] = max(peaks[DEFLECTION_MM], sqrt(x * x + y * y + z * z))
            for axis in range(3):
                peaks[WORK_NMM] += solution.forces_n[case, node, axis] * moves[node, axis]

        for first in range(0, cell_count, 3):
            count = min(3, cell_count - first)
            for place in range(count):
                for corner in range(8):
                    node = solution.corners[first + place, corner]
                    for axis in range(3):
                        table[(3 * corner + axis) * stride + width + place] = moves[node, axis]
            for entry in range(len(results)):
                results[entry] = 0.0
            for column in range(0, width, TILE_COLUMNS):
                subtract_products(results, column, width, table, width, column, stride, FREEDOMS)

            for place in range(count):
                own = results[place * width :]
                energy = 0.0
                for freedom in range(FREEDOMS):
                    energy += own[_STRESSES + freedom] * table[freedom * stride + width + place]
                solution.energies[case, first + place] = energy
                for corner in range(8):
                    stress = _von_mises(own, corner)
                    solution.stresses_mpa[case, first + place, corner] = stress
                    peaks[STRESS_MPA] = max(peaks[STRESS_MPA], stress)


def cell_mass_kg(material: Material, cell_mm: FloatArray) -> float:
    return float(material.density_kg_m3 * cell_mm.prod() / 1e9)


class Solver:
    """Solves any design on one grid. Threads may share one."""

    def __init__(
        self,
        material: Material,
        cell_mm: FloatArray,
        held: BoolArray,
        forces_n: FloatArray,
        mirror: tuple[int, ...] = (),
    ) -> None:
        """`held` has an entry for each corner, and `forces_n` has shape (cases, *cells, 3).

        `mirror` names axes about which every design will be symmetric, which saves work.
        """
        brick = brick_of(material, tuple(cell_mm.tolist()))
        weight = np.array([0, 0, -GRAVITY * cell_mass_kg(material, cell_mm)])
        self.folding = fold(forces_n + weight, foldable_axes(mirror, held))
        self._held = held
        self._stiffness = brick.stiffness
        self._table = np.hstack([-brick.stresses, -brick.stiffness, np.zeros((FREEDOMS, 3))])

    def _solve_parts(self, mesh: Mesh, shares: FloatArray) -> FloatArray:
        """Return the forces and the displacements of every load, of shape (2, loads, nodes, 3)."""
        plan = dissect(mesh)
        loads = np.zeros((2, len(self.folding.case_of_load), len(mesh.points), 3))
        held = np.empty((len(mesh.points), 3), bool)
        system = System(mesh.corners, self._stiffness, shares, held)
        first = 0
        for part in self.folding.parts:
            own = slice(first, first + len(part.forces))
            first = own.stop
            forces = loads[0, own]
            _apply(mesh, part, self._held, held, forces)
            if cholesky.memory_bytes(plan) <= MOST_FACTOR_BYTES:
                displacements = cholesky.solve(system, plan, forces)
                cause = "is so slender that it gives way"
            else:
                displacements = gradients.solve(system, forces)
                cause = "is too large and thin to be solved; larger cells would help"
            if displacements is None:
                raise UnsolvableError(cause)
            loads[1, own] = displacements
        return loads

    def _images_of(self, loads: FloatArray) -> FloatArray:
        """Return the forces and the displacements of every image, as `_solve_parts` does."""
        if not self.folding.axes:
            return loads
        signs = self.folding.signs
        images = np.empty((2, len(signs), *loads.shape[2:]))
        _combine(signs, loads.reshape(2, signs.shape[1], -1), images.reshape(2, len(signs), -1))
        return images

    def solve(self, solid: BoolArray, shares: FloatArray | None = None) -> Solution:
        """Solve a design of one piece, or raise `UnsolvableError`.

        `shares` weakens each solved cell, for methods with part-filled ones. Stresses and energies
        are still those of whole cells.
        """
        mesh = mesh_of(solid[self.folding.region])
        if shares is None:
            shares = np.ones(len(mesh.cells))
        forces, displacements = self._images_of(self._solve_parts(mesh, shares))
        solution = Solution(
            cells=mesh.cells,
            corners=mesh.corners,
            points=mesh.points,
            held_corners=self._held,
            forces_n=forces,
            displacements_mm=displacements,
            stresses_mpa=np.empty((len(forces), len(mesh.cells), 8)),
            energies=np.empty((len(forces), len(mesh.cells))),
            peaks=np.zeros((len(forces), 3)),
        )
        _find_stresses(solution, self._table.flatten(), np.empty(3 * (_STRESSES + FREEDOMS)))
        if not np.isfinite(solution.peaks).all():
            raise UnsolvableError("gives way without bound")
        return solution

    def case_peaks(self, solution: Solution) -> FloatArray:
        """Return the whole design's peaks in each case, of shape (cases, 3)."""
        # Plain Python is quicker than numpy for so few numbers.
        rows = solution.peaks.tolist()
        peaks = []
        for images in self.folding.images_of_case:
            deflection = work = stress = 0.0
            for image in images:
                deflection = max(deflection, rows[image][DEFLECTION_MM])
                work += rows[image][WORK_NMM]
                stress = max(stress, rows[image][STRESS_MPA])
            peaks.append((deflection, work / len(images) * 2 ** len(self.folding.axes), stress))
        return np.array(peaks)
