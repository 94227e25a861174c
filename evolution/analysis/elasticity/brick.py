"""One cell as a finite element: a brick of 8 nodes with 9 incompatible modes.

The modes (Wilson, Taylor, Doherty and Ghaboussi 1973) let a single brick bend, which a plain one
resists far too much. They belong to one cell alone, and are condensed out here.

Corner c of a cell lies at (c >> 2, c >> 1 & 1, c & 1), and its displacements along x, y and z are
the freedoms 3c to 3c + 2. Nothing here calls BLAS, whose rounding differs between machines.
"""

from functools import lru_cache
from itertools import product
from math import sqrt
from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray

CORNERS = np.array(list(product((0, 1), repeat=3)))
FREEDOMS = 24

_MODES = 9
_STRAINS = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0))  # Three normal, then three shear.


class Material(NamedTuple):
    """An isotropic material."""

    young_mpa: float
    poisson: float
    density_kg_m3: float
    strength_mpa: float


class Brick(NamedTuple):
    stiffness: FloatArray  # (24, 24), in N/mm.
    # (24, 48): for each freedom, the stresses in MPa that 1 mm of it causes. Entry 8s + c is
    # stress s, in the order of `_STRAINS`, at corner c.
    stresses: FloatArray


def _product(left: FloatArray, right: FloatArray) -> FloatArray:
    """Return a matrix product, summed in one fixed order."""
    total = np.zeros((len(left), right.shape[1]))
    for column, row in zip(left.T, right, strict=True):
        total += column[:, None] * row
    return total


def _hookes_law(material: Material) -> FloatArray:
    """Return the matrix, (6, 6), that turns strains into stresses."""
    shear = material.young_mpa / (2 * (1 + material.poisson))
    lame = 2 * shear * material.poisson / (1 - 2 * material.poisson)
    law = np.diag([2 * shear] * 3 + [shear] * 3)
    law[:3, :3] += lame
    return law


def _strains_at(point: FloatArray, sides_mm: FloatArray) -> FloatArray:
    """Return the strains, (6, 33), of each freedom and then each mode.

    `point` runs from -1 to 1 across the cell.
    """
    signs = 2.0 * CORNERS - 1
    factors = (1 + signs * point) / 2
    corner_slopes = signs * np.roll(factors, 1, axis=1) * np.roll(factors, 2, axis=1) / sides_mm
    mode_slopes = np.diag(-4 * point / sides_mm)  # Of 1 - x², 1 - y² and 1 - z².
    slopes = np.concatenate([corner_slopes, mode_slopes])

    strains = np.zeros((len(_STRAINS), len(slopes), 3))
    for row, (one, other) in enumerate(_STRAINS):
        strains[row, :, one] = slopes[:, other]
        strains[row, :, other] = slopes[:, one]
    return strains.reshape(len(_STRAINS), -1)


@lru_cache(maxsize=32)
def brick_of(material: Material, cell_mm: tuple[float, ...]) -> Brick:
    """Return the element for a cell with these three sides."""
    sides = np.array(cell_mm)
    law = _hookes_law(material)
    corner_points = 2.0 * CORNERS - 1
    gauss_weight = cell_mm[0] * cell_mm[1] * cell_mm[2] / 8

    stiffness = np.zeros((FREEDOMS + _MODES,) * 2)
    for gauss_point in corner_points / sqrt(3):
        strains = _strains_at(gauss_point, sides)
        stiffness += _product(strains.T, _product(law, strains)) * gauss_weight

    at_corners = [_product(law, _strains_at(point, sides)) for point in corner_points]
    stresses = np.stack(at_corners, axis=1).reshape(-1, FREEDOMS + _MODES)

    for mode in range(FREEDOMS, FREEDOMS + _MODES):
        response = stiffness[mode] / stiffness[mode, mode]
        stresses -= stresses[:, [mode]] * response
        stiffness -= stiffness[:, [mode]] * response

    condensed = stiffness[:FREEDOMS, :FREEDOMS]
    return Brick((condensed + condensed.T) / 2, np.ascontiguousarray(stresses[:, :FREEDOMS].T))
