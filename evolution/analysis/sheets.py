"""What tells a sheet from a tangle: how cells spread about their centre, and the fullest slab."""

from dataclasses import replace
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int64Array
from evolution.geometry.form import Forms

_EVEN_SPREAD = 12  # A length that is evenly filled has a variance of its square over this.


class Spread(NamedTuple):
    """Each form's extents along its principal axes."""

    sides: FloatArray  # (forms, 3): of the solid box with the same second moments, thinnest first.
    normals: FloatArray  # (forms, 3): a unit vector along the thinnest side.


def _points_and_owners(forms: Forms) -> tuple[Int64Array, Int64Array]:
    """Return every cell's coordinates, (cells, 3), and the index of its form, (cells,)."""
    points = forms.cells[forms.offsets[0] : forms.offsets[-1], :3].astype(np.int64)
    owners = np.repeat(np.arange(len(forms)), np.diff(forms.offsets))
    return points, owners


def spread_of(forms: Forms) -> Spread:
    """Return how forms spread. A cell counts as a unit cube, so no side is under 1."""
    points, owners = _points_and_owners(forms)
    counts = np.maximum(np.diff(forms.offsets), 1)
    coordinates = points.T.astype(float)

    def mean(values: FloatArray) -> FloatArray:
        return np.asarray(np.bincount(owners, values, len(forms)) / counts)

    centre = [mean(values) for values in coordinates]
    covariance = np.empty((len(forms), 3, 3))
    for one, other in combinations_with_replacement(range(3), 2):
        moment = mean(coordinates[one] * coordinates[other]) - centre[one] * centre[other]
        covariance[:, one, other] = covariance[:, other, one] = moment
    variances, axes = np.linalg.eigh(covariance)
    return Spread(np.sqrt(_EVEN_SPREAD * variances.clip(0) + 1), axes[:, :, 0])


def _in_slab_across(
    points: Int64Array, owners: Int64Array, normal: Int64Array, thickness: float
) -> BoolArray:
    """Return for each cell whether it lies in its form's fullest slab with this normal."""
    layers = points @ normal
    layers -= layers.min()
    layer_count = int(layers.max()) + 1
    slab_layers = int(np.ceil(thickness * np.linalg.norm(normal)))
    row = layer_count + slab_layers
    filled = np.bincount(owners * row + layers + 1, minlength=(owners[-1] + 1) * row)
    cells_below = filled.reshape(-1, row).cumsum(axis=1)
    first_layers = (cells_below[:, slab_layers:] - cells_below[:, :layer_count]).argmax(axis=1)
    places = layers - first_layers[owners]
    return np.asarray((places >= 0) & (places < slab_layers))


def _in_fullest_slab(forms: Forms, normals: Int64Array, thickness: float) -> BoolArray:
    """Return for each cell whether it lies in its form's fullest slab with any of the normals."""
    points, owners = _points_and_owners(forms)
    in_fullest = np.zeros(len(points), bool)
    if not len(points):
        return in_fullest
    most = np.zeros(len(forms), np.int64)
    for normal in normals:
        in_slab = _in_slab_across(points, owners, normal, thickness)
        counts = np.bincount(owners[in_slab], minlength=len(forms))
        in_fullest = np.where((counts > most)[owners], in_slab, in_fullest)
        most = np.maximum(most, counts)
    return in_fullest


def strays_of(forms: Forms, normals: Int64Array, thickness: float) -> Forms:
    """Return the cells of each form that lie outside its fullest slab, in the form's own box.

    A slab is at right angles to one of `normals`, of shape (choices, 3). The centres of its cells
    are less than `thickness` apart along that normal.
    """
    is_stray = ~_in_fullest_slab(forms, normals, thickness)
    strays_before = np.concatenate([[0], is_stray.cumsum()])
    cells = forms.cells[forms.offsets[0] : forms.offsets[-1]][is_stray]
    return replace(forms, cells=cells, offsets=strays_before[forms.offsets - forms.offsets[0]])
