"""Redrawing a massing for cells of another size."""

import numpy as np

from evolution.analysis.massing import members as kinds
from evolution.analysis.massing.building import DEEP, STOREYS, WIDE, X, Y
from evolution.analysis.massing.members import KIND, SPACING
from evolution.arrays import FloatArray, Int64Array
from evolution.encodings.massing.genomes import MassingGenome

# The axis along which each kind's spacing is counted. That of a terrace is its rise.
_SPACING_AXES = {kinds.ROW_Y: 1, kinds.TERRACE_X: 2, kinds.TERRACE_Y: 2}


def _scaled(lengths: Int64Array, scales: FloatArray) -> Int64Array:
    """Return lengths in the nearest whole cells. None vanishes."""
    cells = np.maximum(np.floor(abs(lengths) * scales + 0.5), 1)
    return np.asarray(np.sign(lengths) * cells, np.int64)


def rescaled(genome: MassingGenome, scales: FloatArray) -> MassingGenome:
    """Return a massing with its counts of cells along x, y and z multiplied by three scales."""
    members = genome.members()
    corners = members[:, [X, Y]]
    sides = members[:, [WIDE, DEEP]]
    # Rounding both edges, and not the side, keeps blocks that touched together.
    near = np.floor(corners * scales[:2] + 0.5)
    far = np.floor((corners + sides) * scales[:2] + 0.5)
    members[:, [X, Y]] = near
    members[:, [WIDE, DEEP]] = np.maximum(far - near, sides > 0)
    members[:, STOREYS] = _scaled(members[:, STOREYS], scales[2:])
    axes = [_SPACING_AXES.get(kind, 0) for kind in members[:, KIND].tolist()]
    members[:, SPACING] = _scaled(members[:, SPACING], scales[axes])
    return MassingGenome.of(members, genome.painting.trim_hour)
