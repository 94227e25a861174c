"""Solving only a half, a quarter or an eighth of a design that is its own mirror image.

The loads need not be symmetric. Each case is split into parts that are symmetric or antisymmetric
about each plane, and each part holds other freedoms on the planes. The parts' displacements then
add up, with signs, to those of any of the mirror images.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int64Array

_NEGLIGIBLE = 1e-12  # Of a case's greatest force. Such a part is only rounding.


class Part(NamedTuple):
    """The loads that have one kind of symmetry, which one factorisation solves."""

    held_on_planes: BoolArray  # (3, 3): the freedoms that it holds on each axis's plane, if any.
    forces: FloatArray  # (loads, *folded shape, 3): on each cell, if that is solid.


class Folding(NamedTuple):
    """Loads count through all parts in order. An image is one case in one mirror image."""

    axes: tuple[int, ...]
    region: tuple[slice, ...]  # The cells that are solved.
    parts: list[Part]
    case_of_load: Int64Array  # (loads,)
    signs: FloatArray  # (images, loads): 1, -1 or 0.
    case_of_image: Int64Array  # (images,): images that are alike are listed once.
    images_of_case: list[list[int]]


def foldable_axes(mirror: tuple[int, ...], held: BoolArray) -> tuple[int, ...]:
    """Return the axes whose middle lies between cells, and about which the supports are symmetric.

    `held` has an entry for each corner of the grid.
    """
    return tuple(
        axis
        for axis in mirror
        if held.shape[axis] % 2 and np.array_equal(held, np.flip(held, axis))
    )


def _part_of(forces: FloatArray, axes: tuple[int, ...], parities: tuple[int, ...]) -> FloatArray:
    """Return the part of (cases, *shape, 3) that is symmetric (1) or not (-1) about each plane."""
    for axis, parity in zip(axes, parities, strict=True):
        mirrored = np.flip(forces, 1 + axis) * np.where(np.arange(3) == axis, -1, 1)
        forces, _ = np.split((forces + parity * mirrored) / 2, 2, axis=1 + axis)
    return forces


def fold(forces: FloatArray, axes: tuple[int, ...]) -> Folding:
    """Split the forces on cells, of shape (cases, *shape, 3), by their symmetry about some axes."""
    greatest = abs(forces).reshape(len(forces), -1).max(axis=1)
    parts = []
    loads: list[tuple[int, tuple[int, ...]]] = []  # Each one's case and parities.
    for parities in product((1, -1), repeat=len(axes)):
        part = _part_of(forces, axes, parities)
        is_there = abs(part).reshape(len(forces), -1).max(axis=1) >= _NEGLIGIBLE * greatest
        if is_there.any():
            held = np.zeros((3, 3), bool)
            for axis, parity in zip(axes, parities, strict=True):
                held[axis] = (np.arange(3) == axis) == (parity > 0)
            parts.append(Part(held, np.ascontiguousarray(part[is_there])))
            loads += [(case, parities) for case in np.flatnonzero(is_there).tolist()]

    images: dict[tuple[int, ...], int] = {}
    for case, flips in product(range(len(forces)), product((0, 1), repeat=len(axes))):
        signs = [
            int(np.prod(np.power(parities, flips))) if own == case else 0 for own, parities in loads
        ]
        first_sign = next(filter(None, signs))  # A field and its opposite strain a design alike.
        images[tuple(sign * first_sign for sign in signs)] = case

    shape = forces.shape[1:4]
    case_of_image = np.array(list(images.values()), np.int64)
    return Folding(
        axes=axes,
        region=tuple(slice(side // 2 if axis in axes else side) for axis, side in enumerate(shape)),
        parts=parts,
        case_of_load=np.array([case for case, _ in loads], np.int64),
        signs=np.array(list(images), float),
        case_of_image=case_of_image,
        images_of_case=[np.flatnonzero(case_of_image == c).tolist() for c in range(len(forces))],
    )
