"""A quicker turtle for words that only step, turn by the angle and branch, as most classics do.

Its whole state stays in registers. It draws the same numbers as the full turtle.
"""

import numpy as np

from evolution.arrays import FloatArray, Int32Array, RecordArray
from evolution.geometry.figure import NO_SEGMENT, RADIUS
from evolution.kernels import inlined, kernel
from evolution.rules.continuous import commands
from evolution.rules.continuous import pose as p
from evolution.rules.continuous.compiler import RULE_SHIFT, SIGNATURE_MASK
from evolution.rules.continuous.polygons import COLOURS, DEPTHS, PARENTS, RULES

Vector = tuple[float, float, float]

_PLAIN_COMMANDS = (
    *(commands.PUSH, commands.POP, commands.FORWARD, commands.SKIP),
    *range(commands.LEFT, commands.COUNTERCLOCKWISE + 1),
)


def is_plain(signatures: RecordArray) -> bool:
    """Whether this turtle can obey every word of these signatures."""
    return all(
        command == commands.NO_COMMAND or (command in _PLAIN_COMMANDS and not arity)
        for command, arity in signatures[["command", "arity"]].tolist()
    )


@inlined
def _read(row: FloatArray, at: int) -> Vector:
    return row[at], row[at + 1], row[at + 2]


@inlined
def _write(row: FloatArray, at: int, vector: Vector) -> None:
    row[at], row[at + 1], row[at + 2] = vector


@inlined
def _blend(one: Vector, share: float, other: Vector, other_share: float) -> Vector:
    return (
        one[0] * share + other[0] * other_share,
        one[1] * share + other[1] * other_share,
        one[2] * share + other[2] * other_share,
    )


@inlined
def _turned(moved: Vector, toward: Vector, cosine: float, sine: float) -> tuple[Vector, Vector]:
    return _blend(moved, cosine, toward, sine), _blend(toward, cosine, moved, -sine)


@kernel
def walk_plainly(
    signatures: RecordArray,
    tokens: Int32Array,
    poses: FloatArray,
    segments: FloatArray,
    tags: Int32Array,
) -> None:
    """Do what `turtle.walk` does, for signatures that are plain."""
    place = _read(poses[0], p.PLACE)
    heading = _read(poses[0], p.HEADING)
    left = _read(poses[0], p.LEFT)
    up = _read(poses[0], p.UP)
    cosine = poses[0, p.COSINE]
    sine = poses[0, p.SINE]
    radius = abs(poses[0, p.WIDTH]) / 2
    parent = NO_SEGMENT
    depth = 0
    count = 0
    for token in tokens:
        command = signatures[np.uintp(token & SIGNATURE_MASK)]["command"]
        if command == commands.FORWARD:
            at = np.uintp(count)
            _write(segments[at], 0, place)
            place = _blend(place, 1.0, heading, 1.0)
            _write(segments[at], 3, place)
            segments[at, RADIUS] = radius
            tags[PARENTS, at] = parent
            tags[DEPTHS, at] = depth
            tags[RULES, at] = token >> RULE_SHIFT
            tags[COLOURS, at] = 0
            parent = count
            count += 1
        elif command == commands.SKIP:
            place = _blend(place, 1.0, heading, 1.0)
        elif command in (commands.LEFT, commands.RIGHT):
            signed = sine if command == commands.LEFT else -sine
            heading, left = _turned(heading, left, cosine, signed)
        elif command in (commands.UP, commands.DOWN):
            signed = sine if command == commands.UP else -sine
            heading, up = _turned(heading, up, cosine, signed)
        elif command in (commands.CLOCKWISE, commands.COUNTERCLOCKWISE):
            signed = sine if command == commands.CLOCKWISE else -sine
            left, up = _turned(left, up, cosine, signed)
        elif command == commands.PUSH:
            saved = poses[np.uintp(depth)]
            _write(saved, p.PLACE, place)
            _write(saved, p.HEADING, heading)
            _write(saved, p.LEFT, left)
            _write(saved, p.UP, up)
            saved[p.PARENT] = parent
            depth += 1
        elif command == commands.POP and depth:
            depth -= 1
            saved = poses[np.uintp(depth)]
            place = _read(saved, p.PLACE)
            heading = _read(saved, p.HEADING)
            left = _read(saved, p.LEFT)
            up = _read(saved, p.UP)
            parent = int(saved[p.PARENT])
