"""One round of adaptation: a form grows where it is strained, and withers where it is idle.

This is bi-directional evolutionary structural optimisation (Huang and Xie 2007), but only the solid
cells are solved, and a form is never allowed to fall apart. Grids are flat, with an empty border.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from evolution.analysis.pieces import bordered, face_steps, flood
from evolution.arrays import BoolArray, FloatArray, Int32Array, Int64Array
from evolution.kernels import helper, kernel

_NO_IMAGE = 0  # A cell of the border.
_NEARBY = 60  # So many cells are searched for a way round a removed one, before the whole form is.


class Room(NamedTuple):
    """What stays the same for all designs of a brief."""

    shape: tuple[int, ...]  # With the border.
    steps: Int64Array  # (6,): to a cell's neighbours.
    images: Int32Array  # (cells, 8): a cell and its other mirror images, and then _NO_IMAGE.
    choices: Int32Array  # One of the images of each cell that may be solid or empty.
    inside: FloatArray  # 1 for a cell that may be solid, and otherwise 0.
    kept: BoolArray
    anchored: BoolArray  # The cells that have a held corner.


class Tissue(NamedTuple):
    """One design while it adapts."""

    solid: BoolArray
    fixed: BoolArray  # The cells that are never removed.
    demand: FloatArray  # How strained each cell is or would be, averaged over the last rounds.
    fields: FloatArray  # (3, cells): scratch space for blurring.
    visits: Int32Array  # The last search that reached each cell. Entry 0 counts the searches.
    found: Int32Array  # Scratch space for searches.


class Change(NamedTuple):
    """What one round is to do."""

    target: int  # How many cells there should be afterwards.
    swaps: int  # How many may move besides.
    pruning: float  # Above 0, up to 1: how readily a member is cut through.


def room_of(
    allowed: BoolArray, kept: BoolArray, anchored: BoolArray, mirror: tuple[int, ...]
) -> Room:
    inside = bordered(allowed)
    numbers = np.arange(inside.size, dtype=np.int32).reshape(inside.shape)
    images = np.full((inside.size, 8), _NO_IMAGE, np.int32)
    for column, flips in enumerate(product((False, True), repeat=len(mirror))):
        axes = [axis for axis, flipped in zip(mirror, flips, strict=True) if flipped]
        image = np.flip(numbers, axes).ravel()
        is_new = (images != image[:, None]).all(axis=1)
        images[:, column] = np.where(is_new, image, _NO_IMAGE)
    images = np.take_along_axis(images, (images == _NO_IMAGE).argsort(axis=1, kind="stable"), 1)

    is_first_image = images[:, 0] == np.where(images == _NO_IMAGE, inside.size, images).min(axis=1)
    is_choice = bordered(allowed & ~kept).ravel() & is_first_image
    return Room(
        shape=inside.shape,
        steps=face_steps(inside.shape),
        images=np.ascontiguousarray(images),
        choices=np.flatnonzero(is_choice).astype(np.int32),
        inside=inside.ravel().astype(float),
        kept=bordered(kept).ravel(),
        anchored=bordered(anchored).ravel(),
    )


def tissue_of(solid: BoolArray, fixed: BoolArray) -> Tissue:
    flat = bordered(solid).ravel()
    return Tissue(
        solid=flat,
        fixed=bordered(fixed).ravel(),
        demand=np.zeros(len(flat)),
        fields=np.zeros((3, len(flat))),
        visits=np.zeros(len(flat), np.int32),
        found=np.empty(len(flat), np.int32),
    )


def solid_in(tissue: Tissue, room: Room) -> BoolArray:
    """Return a view of the design, without the border."""
    return tissue.solid.reshape(room.shape)[1:-1, 1:-1, 1:-1]


@helper
def _blur(field: FloatArray, spare: FloatArray, room: Room, blur: float) -> None:
    """Mix each cell of a field with its neighbours inside the room, once for each unit of blur."""
    first = room.steps[0]
    count = len(field) - 2 * first
    own = field[first : first + count]
    inside = room.inside[first : first + count]
    mixed = spare[:count]
    while blur > 0:
        share = min(blur, 1.0) / 4
        for step in room.steps[:3]:
            before = field[first - step :]
            after = field[first + step :]
            inside_before = room.inside[first - step :]
            inside_after = room.inside[first + step :]
            for cell in range(count):
                inflow = before[cell] + after[cell]
                outflow = own[cell] * (inside_before[cell] + inside_after[cell])
                mixed[cell] = (own[cell] + share * (inflow - outflow)) * inside[cell]
            for cell in range(count):
                own[cell] = mixed[cell]
        blur -= 1


@kernel
def sense(
    tissue: Tissue,
    room: Room,
    cells: Int32Array,
    energies: FloatArray,
    weights: FloatArray,
    blur: float,
    tension: float,
) -> None:
    """Blur the solved cells' strain energies, of shape (cases, cells), into the tissue's demand.

    With no tension, a cell's demand is the mean energy of the solid around it. With full tension,
    empty cells count as idle in that mean, so thick members gain on thin ones.
    """
    energy, fill, spare = tissue.fields[0], tissue.fields[1], tissue.fields[2]
    for cell in range(len(energy)):
        energy[cell] = 0.0
        fill[cell] = tissue.solid[cell]
    for row in range(len(cells)):
        cell = 0
        for axis in range(3):
            cell += (cells[row, axis] + 1) * room.steps[axis]
        own = 0.0
        for case in range(len(weights)):
            own += weights[case] * energies[case, row]
        count = 0
        for image in room.images[cell]:
            count += image != _NO_IMAGE
        for image in room.images[cell, :count]:
            energy[image] += own / count

    _blur(energy, spare, room, blur)
    _blur(fill, spare, room, blur)
    for cell in room.choices:
        sensed = energy[cell] / (tension + (1 - tension) * fill[cell] + 1e-9)
        tissue.demand[cell] = (tissue.demand[cell] + sensed) / 2


@helper
def _set(tissue: Tissue, room: Room, cell: int, is_solid: bool) -> int:
    """Fill or empty a cell and its images, and return how many they are."""
    count = 0
    for image in room.images[cell]:
        if image != _NO_IMAGE:
            tissue.solid[image] = is_solid
            count += 1
    return count


@helper
def _new_search(tissue: Tissue) -> int:
    tissue.visits[0] += 1
    return int(tissue.visits[0])


@helper
def _has_a_way_round(tissue: Tissue, room: Room, cell: int) -> bool:
    """Whether the neighbours of an emptied cell are still linked by cells nearby."""
    search = _new_search(tissue)
    unreached = -1
    for step in room.steps:
        if tissue.solid[cell + step]:
            unreached += 1
            tissue.found[0] = cell + step
    if unreached <= 0:
        return unreached == 0

    tissue.visits[tissue.found[0]] = search
    count = 1
    for done in range(_NEARBY):
        if done == count:
            break
        for step in room.steps:
            beside = tissue.found[done] + step
            if tissue.solid[beside] and tissue.visits[beside] != search:
                tissue.visits[beside] = search
                tissue.found[count] = beside
                count += 1
                for own_step in room.steps:
                    unreached -= beside == cell + own_step
        if not unreached:
            return True
    return False


@helper
def _drop_what_is_cut_off(tissue: Tissue, room: Room) -> int:
    """Empty all that is no longer linked to the fixed cells, and return how many cells are left.

    If those are cut off from each other or from the supports, change nothing and return 0.
    """
    root = 0
    while not room.kept[root]:
        root += 1
    search = _new_search(tissue)
    count = flood(tissue.solid, room.steps, root, tissue.visits, search, tissue.found)
    is_anchored = False
    for cell in tissue.found[:count]:
        is_anchored |= room.anchored[cell]
    is_cut_off = False
    for cell in range(len(tissue.solid)):
        is_cut_off |= tissue.fixed[cell] & (tissue.visits[cell] != search)
    if is_cut_off or not is_anchored:
        return 0
    for cell in range(len(tissue.solid)):
        tissue.solid[cell] &= tissue.visits[cell] == search
    return count


@helper
def _cost_of_removal(tissue: Tissue, room: Room, cell: int, pruning: float) -> float:
    """Return a solid cell's demand, raised if it is the last of a member's section.

    A thin brace may be little strained, and still be missed far more than a shaving off a strut.
    """
    _set(tissue, room, cell, False)
    is_shaving = _has_a_way_round(tissue, room, cell)
    _set(tissue, room, cell, True)
    return float(tissue.demand[cell] / (1.0 if is_shaving else pruning))


@kernel
def _list_candidates(
    tissue: Tissue, room: Room, pruning: float, cells: Int32Array, keys: FloatArray
) -> tuple[int, int]:
    """List the cells that may go from the start, and those that may come from the end.

    Sorted by `keys`, the idlest that may go and the most wanted that may come are first.
    """
    going = 0
    coming = len(cells)
    for cell in room.choices:
        if tissue.solid[cell]:
            if not tissue.fixed[cell]:
                cells[going] = cell
                keys[going] = _cost_of_removal(tissue, room, cell, pruning)
                going += 1
            continue
        for step in room.steps:
            if tissue.solid[cell + step]:
                coming -= 1
                cells[coming] = cell
                keys[coming] = -tissue.demand[cell]
                break
    return going, coming


@helper
def _remove(tissue: Tissue, room: Room, cell: int, count: int) -> int:
    """Empty a cell and its images unless the form would fall apart. Return the new count."""
    removed = _set(tissue, room, cell, False)
    is_alone = True  # Then no image lies beside another, and one way round serves for all.
    for image in room.images[cell, 1:removed]:
        for step in room.steps:
            is_alone &= image != cell + step
    if not room.anchored[cell] and is_alone and _has_a_way_round(tissue, room, cell):
        return count - removed
    left = _drop_what_is_cut_off(tissue, room)
    if not left:
        _set(tissue, room, cell, True)
    return left or count


@kernel
def _exchange(
    tissue: Tissue,
    room: Room,
    going: Int32Array,
    costs: FloatArray,
    coming: Int32Array,
    change: Change,
) -> None:
    """Add cells from `coming` and remove cells from `going`, whose `costs` ascend."""
    count = 0
    for cell in range(len(tissue.solid)):
        count += tissue.solid[cell]

    surplus = count - change.target  # How many will have to go.
    rival = 0  # The next that would go, if one more came.
    due = 0  # How many go before that one.
    swapped = 0
    for cell in coming:
        while rival < len(going) and due < surplus:
            for image in room.images[going[rival]]:
                due += image != _NO_IMAGE
            rival += 1
        if surplus >= 0:
            is_gain = rival < len(going) and tissue.demand[cell] > costs[rival]
            if swapped >= change.swaps or not is_gain:
                break
        added = _set(tissue, room, cell, True)
        swapped += added if surplus >= 0 else 0
        surplus += added
        count += added

    # A cell's cost rises if its neighbours go before it, and it is then passed over.
    for place in range(len(going)):
        if count <= change.target:
            break
        cell = going[place]
        bearable = costs[min(max(place, rival), len(going) - 1)]
        if tissue.solid[cell] and _cost_of_removal(tissue, room, cell, change.pruning) <= bearable:
            count = _remove(tissue, room, cell, count)


def remodel(tissue: Tissue, room: Room, change: Change) -> None:
    """Grow or wither a design, and move some of its cells to where they are wanted more."""
    cells = np.empty(len(room.choices), np.int32)
    keys = np.empty(len(room.choices))
    going_end, coming_start = _list_candidates(tissue, room, change.pruning, cells, keys)
    going = keys[:going_end].argsort(kind="stable")
    coming = coming_start + keys[coming_start:].argsort(kind="stable")
    _exchange(tissue, room, cells[going], keys[going], cells[coming], change)
