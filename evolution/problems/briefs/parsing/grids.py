"""Reading a brief's grid: `unit`, `size`, `cell` and `mirror`."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor, gcd, lcm, prod

from evolution.problems.briefs.grid import MAX_CELLS, MILLIMETRES, Grid
from evolution.problems.briefs.parsing.entries import Entry, is_number, listed

AXES = "xyz"
GRID_KEYS = ("unit", "size", "cell", "mirror")

_SHORTEST = 1e-4  # Of a side, in the brief's unit.
_LONGEST = 1e6
_ROUNDING = 1e-3  # Of a cell. A size that is so near to a whole number of cells is that number.
_ROUND_DIGITS = 4  # A side with no more digits than this is one that people would choose.


def _fitting_cube(size: Sequence[float]) -> float | None:
    """Return the smallest round side that divides every size into at most `MAX_CELLS` in all."""
    exact = [Fraction(f"{length:.12g}") for length in size]
    denominator = lcm(*(length.denominator for length in exact))
    largest = Fraction(gcd(*(int(length * denominator) for length in exact)), denominator)
    fewest = prod(int(length / largest) for length in exact)
    sides = []
    parts = 1
    while fewest * parts**3 <= MAX_CELLS:
        sides.append(float(largest / parts))
        parts += 1
    rounds = [side for side in sides if float(f"{side:.{_ROUND_DIGITS}g}") == side]
    return min(rounds or sides, default=None)


def _fitting_cell(size: Sequence[float]) -> str:
    """Return a value for `cell` that divides the size and keeps within `MAX_CELLS`."""
    if cube := _fitting_cube(size):
        return f"{cube:.10g}"
    counts = [1, 1, 1]
    for done, axis in enumerate(sorted(range(3), key=lambda axis: size[axis])):
        remaining = sorted(size)[done:]
        side = (prod(remaining) * prod(counts) / MAX_CELLS) ** (1 / len(remaining))
        counts[axis] = max(1, floor(size[axis] / side))
    sides = (f"{length / count:.10g}" for length, count in zip(size, counts, strict=True))
    return f"[{', '.join(sides)}]"


def read_size(entry: Entry) -> list[float] | None:
    return entry.numbers(3, _SHORTEST, _LONGEST, "the site's three sides, [x, y, z]")


def read_cell(entry: Entry) -> list[float] | None:
    what = "a cell's side, or its three sides as [x, y, z]"
    if isinstance(entry.value, list):
        return entry.numbers(3, _SHORTEST, _LONGEST, what)
    if is_number(entry.value, _SHORTEST, _LONGEST):
        return [float(entry.value)] * 3
    entry.expected(f"{what}, from {_SHORTEST:g} to {_LONGEST:g}")
    return None


def _is_whole(entry: Entry, axis: str, length: float, side: float) -> bool:
    count = length / side
    if round(count) >= 1 and abs(count - round(count)) <= _ROUNDING:
        return True
    nearest = [f"{whole * side:.10g}" for whole in (floor(count), ceil(count)) if whole]
    entry.refuse(
        f"expected a whole number of cells along {axis}; got {length:.10g}, which is"
        f" {count:.6g} cells of {side:.10g}; a size of {listed(nearest)} would do"
    )
    return False


def read_grid(brief: Entry) -> Grid | None:
    unit = brief["unit"].choice(MILLIMETRES)
    size = read_size(brief["size"])
    cell = read_cell(brief["cell"])
    if size is None or cell is None:
        return None

    x, y, z = (max(1, round(length / side)) for length, side in zip(size, cell, strict=True))
    if x * y * z > MAX_CELLS:
        brief["cell"].refuse(
            f"expected a grid of at most {MAX_CELLS:,} cells; got {x:,} × {y:,} × {z:,} ="
            f" {x * y * z:,}; cell = {_fitting_cell(size)} would fit"
        )
        return None
    are_whole = [_is_whole(brief["size"], *along) for along in zip(AXES, size, cell, strict=True)]
    if unit is None or not all(are_whole):
        return None

    # A cell such as 0.33333 is taken as the third that was meant, so that the site keeps its size.
    wide, deep, high = (
        side if abs(side * count - length) <= 1e-9 * side else length / count
        for length, side, count in zip(size, cell, (x, y, z), strict=True)
    )
    return Grid((x, y, z), (wide, deep, high), unit)


def read_mirror(entry: Entry) -> tuple[int, ...]:
    axes = {item.choice(tuple(AXES)) for item in entry.items()[:10]}
    if len(entry.items()) > 10:
        entry.expected("at most three axes")
    return tuple(sorted(AXES.index(axis) for axis in axes if axis))
