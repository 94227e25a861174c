"""The turtle in open space, which turns a word into segments and polygons."""

import numpy as np

from evolution.arrays import FloatArray, Int32Array, RecordArray, UInt64Array
from evolution.geometry.figure import RADIUS
from evolution.kernels import as_int64, copy_items, inlined, kernel
from evolution.rules.continuous import commands, polygons
from evolution.rules.continuous import pose as p
from evolution.rules.continuous.arithmetic import cosine_and_sine
from evolution.rules.continuous.compiler import RULE_SHIFT, SIGNATURE_MASK
from evolution.rules.continuous.matching import Word
from evolution.rules.continuous.polygons import COLOURS, DEPTHS, OPEN, PARENTS, RULES, Polygons


@inlined
def _advance(pose: FloatArray, length: float) -> tuple[float, float, float]:
    """Move the turtle, and return its new place."""
    x = pose[p.PLACE] + length * pose[p.HEADING]
    y = pose[p.PLACE + 1] + length * pose[p.HEADING + 1]
    z = pose[p.PLACE + 2] + length * pose[p.HEADING + 2]
    pose[p.PLACE], pose[p.PLACE + 1], pose[p.PLACE + 2] = x, y, z
    return x, y, z


@inlined
def _draw(pose: FloatArray, length: float, segment: FloatArray) -> None:
    start = pose[p.PLACE], pose[p.PLACE + 1], pose[p.PLACE + 2]
    end = _advance(pose, length)
    segment[0], segment[1], segment[2] = start
    segment[3], segment[4], segment[5] = end
    width = abs(pose[p.WIDTH])
    if pose[p.IS_WIDTH_RELATIVE]:
        width = max(width * abs(length), pose[p.LEAST_WIDTH])
    segment[RADIUS] = width / 2


@inlined
def _turn(pose: FloatArray, command: int, cosine: float, sine: float) -> None:
    """Obey one of the six turns, which come in pairs of opposites."""
    sine *= 1 - 2 * ((command - commands.LEFT) & 1)
    if command <= commands.RIGHT:
        p.turn(pose, p.HEADING, p.LEFT, cosine, sine * pose[p.HANDEDNESS])
    elif command <= commands.DOWN:
        p.turn(pose, p.HEADING, p.UP, cosine, sine)
    else:
        p.turn(pose, p.LEFT, p.UP, cosine, sine)


@kernel
def walk(
    signatures: RecordArray,
    word: Word,
    poses: FloatArray,
    colours: int,
    stream: UInt64Array,
    segments: FloatArray,
    tags: Int32Array,
    faces: Polygons,
) -> None:
    """Obey a word that has no cuts, filling arrays of the sizes that its census gave.

    `poses` has a row for each depth of branch, and the first is set. `tags` is (4, segments).
    """
    depth = np.uintp(0)
    count = np.uintp(0)
    value_end = 0
    for token in word.tokens:
        signature = signatures[np.uintp(token & SIGNATURE_MASK)]
        command = as_int64(signature["command"])
        arity = signature["arity"]
        value_end += arity
        pose = poses[depth]

        if commands.FORWARD <= command <= commands.GLIDE:
            length = word.values[value_end - 1] if arity else pose[p.STEP]
            makes_corners = faces.counts[OPEN] and command not in (commands.STROKE, commands.GLIDE)
            if makes_corners and not polygons.has_corners(faces):
                polygons.add_corner(faces, pose)
            if command <= commands.STROKE:
                _draw(pose, -length if command == commands.BACKWARD else length, segments[count])
                tags[PARENTS, count] = int(pose[p.PARENT])
                tags[DEPTHS, count] = depth
                tags[RULES, count] = token >> RULE_SHIFT
                tags[COLOURS, count] = max(int(pose[p.COLOUR]), 0)
                pose[p.PARENT] = as_int64(count)
                count += np.uintp(1)
                if pose[p.SUSCEPTIBILITY]:
                    p.bend(pose, pose[p.TROPISM :])
            else:
                _advance(pose, length)
            if makes_corners:
                polygons.add_corner(faces, pose)
        elif commands.LEFT <= command <= commands.COUNTERCLOCKWISE:
            cosine = pose[p.COSINE]
            sine = pose[p.SINE]
            if arity:
                cosine, sine = cosine_and_sine(word.values[value_end - 1])
            _turn(pose, command, cosine, sine)
        elif command == commands.PUSH:
            depth += np.uintp(1)
            copy_items(poses[depth], pose)
        elif command == commands.POP:
            depth -= np.uintp(depth > 0)
        elif command <= commands.BEND:
            p.adjust(pose, command, word.values[value_end - arity : value_end], colours, stream)
        elif command == commands.BEGIN_POLYGON:
            polygons.begin(faces, pose, as_int64(depth), token >> RULE_SHIFT)
        elif command == commands.VERTEX and faces.counts[OPEN]:
            polygons.add_corner(faces, pose)
        elif command == commands.END_POLYGON and faces.counts[OPEN]:
            polygons.end(faces, pose, colours)
