"""Designs on a brief's grid, in which Z is up: arrays that are true where a cell is solid."""

from math import prod
from typing import NamedTuple, Self

import numpy as np

from evolution.arrays import BoolArray, FloatArray, IntArray
from evolution.geometry.form import Form, Forms
from evolution.geometry.views import form_at


class PackedSolid(NamedTuple):
    """A design with one bit for each cell of its grid, the last axis fastest."""

    shape: tuple[int, ...]
    bits: bytes

    @classmethod
    def of(cls, solid: BoolArray) -> Self:
        return cls(solid.shape, np.packbits(solid).tobytes())

    def unpacked(self) -> BoolArray:
        bits = np.unpackbits(np.frombuffer(self.bits, np.uint8), count=prod(self.shape))
        return bits.view(bool).reshape(self.shape)


def form_of_solid(solid: BoolArray) -> Form:
    """Return a design as a form, in which Y is up: cell [i, j, k] lies at (i, k, -j)."""
    i, j, k = np.nonzero(solid)
    return form_at("cubic", np.column_stack([i, k, -j]))


def voxels_of(form: Form) -> IntArray:
    """Return the [i, j, k] of each cell of a form that `form_of_solid` made, as (cells, 3)."""
    x, y, z = form.cells[:, :3].T
    return np.column_stack([x, -z, y])


def as_batch(form: Form) -> Forms:
    """Return a batch of one form."""
    points = form.cells[:, :3] if len(form.cells) else np.zeros((1, 3), np.int32)
    box = np.array([[points.min(axis=0), points.max(axis=0)]], np.int32)
    return Forms(form.lattice, form.cells, np.array([0, len(form.cells)], np.int64), box)


def turned(vectors: FloatArray) -> FloatArray:
    """Return vectors, (..., 3), turned from a brief's Z up to a form's Y up."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.stack([x, z, -y], axis=-1)
