"""A baseline for structures: SIMP topology optimisation (Bendsøe and Sigmund 2003), cut to cells.

It uses our solver and the same symmetry, a density filter, optimality criteria, and a penalty that
rises from 1 to 4. It minimises the cases' compliances for a count of cells, the worst foremost.
"""

from collections.abc import Iterator
from time import process_time

import numpy as np
from scipy import ndimage

from evolution.analysis.elasticity.solver import WORK_NMM, Solver
from evolution.analysis.struts import linked, mirrored
from evolution.arrays import BoolArray, FloatArray
from evolution.problems.briefs.structures.assessment import Analysis, analyse, fitness_of
from evolution.problems.briefs.structures.design_space import space_of
from evolution.problems.briefs.structures.layout import layout_of
from evolution.problems.briefs.structures.model import StructureBrief

_ITERATIONS = 80
_VOID = 1e-6  # The stiffness of an empty cell.
_MOVE = 0.2
_FILTERS = (0.5, 0.7, 0.4, 0.9, 0.6, 0.3, 1.2)  # Standard deviations in cells, tried in turn.


class Simp:
    def __init__(self, brief: StructureBrief) -> None:
        layout = layout_of(brief)
        weightless = brief.material._replace(density_kg_m3=0)  # Or near-empty cells would sag.
        self._brief = brief
        self._space = space_of(brief)
        self._free = self._space.allowed & ~self._space.kept
        self._solver = Solver(
            weightless, brief.grid.cell_mm, layout.held, layout.forces, brief.mirror
        )

    def _filtered(self, field: FloatArray, radius: float) -> FloatArray:
        """Return the weighted mean over the free cells around each."""
        weights = ndimage.gaussian_filter(self._free * 1.0, radius)
        mean = ndimage.gaussian_filter(field * self._free, radius) / np.maximum(weights, 1e-9)
        return np.asarray(mean * self._free)

    def _gains(self, densities: FloatArray, penalty: float) -> FloatArray:
        """Return how much each cell's density lowers the weighted compliance."""
        solver = self._solver
        region = solver.folding.region
        shares = (_VOID + densities**penalty)[region][self._space.allowed[region]]
        solution = solver.solve(self._space.allowed, shares)
        work = solver.case_peaks(solution)[:, WORK_NMM]
        cases = solver.folding.case_of_image
        weights = ((work / work.max()) ** 2 / np.bincount(cases))[cases]
        energies = np.zeros(densities.shape)
        energies[tuple(solution.cells.T)] = np.maximum(weights @ solution.energies, 0)
        for axis in self._brief.mirror:
            energies = energies + np.flip(energies, axis)
        return np.asarray(energies * penalty * densities ** (penalty - 1))

    def densities(self, cells: int, radius: float) -> FloatArray:
        kept = self._space.kept
        volume = cells - kept.sum()
        design = self._free * volume / self._free.sum()
        for penalty in np.minimum(np.linspace(1, 5, _ITERATIONS), 4):
            gains = self._gains(self._filtered(design, radius) + kept, penalty)
            gains = self._filtered(gains, radius)
            low, high = 1e-30, 1e30
            while high / low > 1.0001:
                price = (low * high) ** 0.5
                moved = np.clip(design * np.sqrt(gains / price), design - _MOVE, design + _MOVE)
                moved = np.clip(moved, 1e-3, 1) * self._free
                low, high = (price, high) if moved.sum() > volume else (low, price)
            design = moved
        return self._filtered(design, radius)

    def _cut(self, densities: FloatArray, count: int) -> BoolArray:
        """Return the densest cells, with paths added wherever they fall apart."""
        space = self._space
        level = np.sort(densities.ravel())[-count]
        solid = mirrored((densities >= level) & self._free, self._brief.mirror) | space.kept
        return linked(solid, space.kept, space.anchored, space.allowed, self._brief.mirror)

    def cuts(self, densities: FloatArray, cells: int) -> Iterator[Analysis]:
        """Yield the designs at twenty levels, up to the limit or half as many again as `cells`."""
        kept = int(self._space.kept.sum())
        most = min(self._space.most_cells, cells + (cells - kept) // 2) - kept
        shares = 1 - np.geomspace(0.002, 0.5, 19)
        for count in {most, *(max(int(most * share), 1) for share in shares)}:
            yield analyse(self._brief, self._cut(densities, count))


def best_by_simp(brief: StructureBrief, seconds: float) -> Analysis:
    """Run SIMP with one filter after another for so much CPU time, and return its best design.

    If the brief asks for the least mass, each run has fewer cells than the best so far.
    """
    simp = Simp(brief)
    space = space_of(brief)
    kept = int(space.kept.sum())
    is_light = brief.goal.aims[0].measure in ("cells", "mass_kg")
    cells = kept + (space.most_cells - kept) // 20 if is_light else space.most_cells
    until = process_time() + seconds
    best = analyse(brief, space.kept)
    for radius in _FILTERS * (3 if is_light else 1):
        designs = [best, *simp.cuts(simp.densities(cells, radius), cells)]
        best = max(designs, key=lambda design: fitness_of(brief, design.measures))
        if is_light and fitness_of(brief, best.measures) < 0:
            cells = min(2 * cells - kept, space.most_cells)
        elif is_light:
            cells = kept + int(0.85 * (best.solid.sum() - kept))
        if process_time() > until:
            break
    return best
