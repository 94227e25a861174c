"""The closed surface of a field that is sampled only in some blocks of a grid."""

from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np

from evolution.arrays import AnyArray, FloatArray, Int64Array
from evolution.errors import InputError

BLOCK = 4  # Cubes along a block's side. Neighbouring blocks both hold the samples between them.
MAX_TRIANGLES = 5_000_000

_CORNERS = np.array(list(product((0, 1), repeat=3)))  # Corner n has the bits of n as x, y and z.
_CLEARANCE = 0.03  # How far a vertex keeps from either end of its edge, so that no two meet.
_BLOCKS_A_CHUNK = 10_000

_Edge = tuple[int, int]  # Two corners: the one inside, and the one outside.


class TooFineError(InputError):
    """A solid is past a limit that a greater least thickness would keep it within."""


def _faces() -> Iterator[list[int]]:
    """Yield the corners of each face of a cube, anticlockwise from outside."""
    for normal, across, up in ((4, 2, 1), (2, 1, 4), (1, 4, 2)):
        square = [0, across, across + up, up]
        yield square[::-1]
        yield [normal + corner for corner in square]


def _loops(case: int) -> Iterator[list[_Edge]]:
    """Yield the loops in which the surface cuts a cube, whose inside corners are `case`'s bits.

    Inside corners that face each other across a diagonal are kept apart. That depends on the face
    alone, so the two cubes at a face always agree.
    """
    following = {}
    for face in _faces():
        is_inside = [bool(case >> corner & 1) for corner in face]
        for first in range(4):
            if is_inside[first] and not is_inside[first - 1]:
                after = next(at % 4 for at in range(first, first + 4) if not is_inside[at % 4])
                following[face[first], face[first - 1]] = face[after - 1], face[after]
    while following:
        loop = [next(iter(following))]
        while (edge := following.pop(loop[-1])) != loop[0]:
            loop.append(edge)
        yield loop


def _fan(loop: list[_Edge]) -> list[list[_Edge]]:
    """Cut a loop into triangles, with no diagonal in a face, where the next cube might have it."""
    faces = list(map(set, _faces()))
    turned = (loop[first:] + loop[:first] for first in range(len(loop)))
    apex, *rest = next(
        each
        for each in turned
        if not any({*each[0], *edge} <= face for edge in each[2:-1] for face in faces)
    )
    return [[apex, *rest[at : at + 2]] for at in range(len(rest) - 1)]


@cache
def _table() -> tuple[Int64Array, Int64Array]:
    """Return each case's number of triangles, and the two corners of each of their vertices' edges.

    The corners have shape (256, 5, 3, 2), with the lower one first.
    """
    counts = np.zeros(256, np.int64)
    corners = np.zeros((256, 5, 3, 2), np.int64)
    for case in range(1, 255):
        triangles = [triangle for loop in _loops(case) for triangle in _fan(loop)]
        counts[case] = len(triangles)
        corners[case, : len(triangles)] = np.sort(triangles)
    return counts, corners


def _cases(field: AnyArray) -> AnyArray:
    is_inside = (field < 0).view(np.uint8)
    cases = np.zeros((len(field), BLOCK, BLOCK, BLOCK), np.uint8)
    for bit, (x, y, z) in enumerate(_CORNERS):
        cases |= is_inside[:, x : x + BLOCK, y : y + BLOCK, z : z + BLOCK] << bit
    return cases


def surface_of_field(blocks: Int64Array, field: AnyArray) -> tuple[FloatArray, Int64Array]:
    """Return the vertices and triangles around the negative samples, as a closed manifold.

    `blocks` is (blocks, 3), from 0, and `field` has BLOCK + 1 samples along each side of each. A
    negative sample must be so in every block that it lies in, and all of those must be given.
    """
    counts, corners = _table()
    cases = _cases(field)
    total = int(counts.astype(np.uint8)[cases].sum(dtype=np.int64))
    if total > MAX_TRIANGLES:
        raise TooFineError(
            f"a solid can have at most {MAX_TRIANGLES:,} triangles; this would have {total:,}."
            " Make it smaller or thicker"
        )
    shape = (*(BLOCK * (blocks.max(axis=0) + 1) + 1), 3)
    grid_steps = np.array([shape[1] * shape[2] * 3, shape[2] * 3, 3])
    block_steps = np.array([(BLOCK + 1) ** 2, BLOCK + 1, 1])
    axes = (_CORNERS[corners[..., 1]] - _CORNERS[corners[..., 0]]).argmax(axis=-1)
    edge_offsets = _CORNERS[corners[..., 0]] @ grid_steps + axes
    sample_offsets = _CORNERS[corners] @ block_steps

    # An edge is named by its lower end and its axis, and its vertex lies at a share of its length.
    edges = []
    shares = []
    for first in range(0, len(blocks), _BLOCKS_A_CHUNK):
        chunk = cases[first : first + _BLOCKS_A_CHUNK]
        is_cut = (chunk != 0) & (chunk != 255)
        cubes = np.argwhere(is_cut)
        owners, slots = np.nonzero(np.arange(5) < counts[chunk[is_cut], None])
        own_cases = chunk[is_cut][owners]
        numbers = first + cubes[:, 0]
        in_grid = (BLOCK * blocks[numbers] + cubes[:, 1:]) @ grid_steps
        in_field = numbers * field[0].size + cubes[:, 1:] @ block_steps
        values = field.ravel()[in_field[owners, None, None] + sample_offsets[own_cases, slots]]
        edges.append((in_grid[owners, None] + edge_offsets[own_cases, slots]).ravel())
        shares.append((values[..., 0] / (values[..., 0] - values[..., 1])).ravel())
    names, firsts, triangles = np.unique(
        np.concatenate(edges), return_index=True, return_inverse=True
    )
    *lower_ends, along = np.unravel_index(names, shape)
    vertices = np.column_stack(lower_ends).astype(np.float64)
    own_shares = np.concatenate(shares)[firsts].clip(_CLEARANCE, 1 - _CLEARANCE)
    vertices[np.arange(len(names)), along] += own_shares
    return vertices, triangles.reshape(-1, 3)
