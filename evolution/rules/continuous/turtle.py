"""The turtle in open space, which turns a word into segments and polygons."""

from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray, Int32Array, RecordArray, UInt64Array
from evolution.geometry.figure import RADIUS
from evolution.kernels import copy_items, inlined, kernel
from evolution.rules.continuous import commands, polygons
from evolution.rules.continuous import pose as p
from evolution.rules.continuous.arithmetic import cosine_and_sine
from evolution.rules.continuous.compiler import RULE_SHIFT, SIGNATURE_MASK
from evolution.rules.continuous.matching import Word
from evolution.rules.continuous.polygons import COLOURS, DEPTHS, OPEN, PARENTS, RULES, Polygons


class Census(NamedTuple):
    """What drawing a word will take."""

    commands: int
    segments: int
    deepest: int  # The most brackets that are open at once.
    polygons: int
    corners: int  # At most.
    stray_brackets: int  # Closing ones, with no branch to close.
    stray_marks: int  # Vertices and ends with no open polygon, and polygons that never end.


@kernel
def take_census(signatures: RecordArray, tokens: Int32Array) -> tuple[int, ...]:
    """Return the fields of a word's `Census`."""
    obeyed = 0
    segments = 0
    depth = 0
    deepest = 0
    begun = 0
    open_polygons = 0
    corners = 0
    stray_brackets = 0
    stray_marks = 0
    for token in tokens:
        command = signatures[np.uintp(token & SIGNATURE_MASK)]["command"]
        obeyed += command != commands.NO_COMMAND
        segments += (command >= commands.FORWARD) & (command <= commands.STROKE)
        depth += np.int64(command == commands.PUSH) - np.int64(command == commands.POP)
        stray_brackets += depth < 0
        depth = max(depth, 0)
        deepest = max(deepest, depth)
        if open_polygons:
            corners += commands.FORWARD <= command <= commands.SKIP or command == commands.VERTEX
        if commands.BEGIN_POLYGON <= command <= commands.END_POLYGON:
            if command == commands.BEGIN_POLYGON:
                begun += 1
                open_polygons += 1
            elif not open_polygons:
                stray_marks += 1
            elif command == commands.END_POLYGON:
                open_polygons -= 1
    stray_marks += open_polygons
    return obeyed, segments, deepest, begun, corners + begun, stray_brackets, stray_marks


@inlined
def _advance(pose: FloatArray, length: float) -> None:
    for axis in range(3):
        pose[p.PLACE + axis] += length * pose[p.HEADING + axis]


@inlined
def _draw(pose: FloatArray, length: float, segment: FloatArray) -> None:
    for axis in range(3):
        segment[axis] = pose[p.PLACE + axis]
    _advance(pose, length)
    for axis in range(3):
        segment[3 + axis] = pose[p.PLACE + axis]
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
        command = np.int64(signature["command"])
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
                pose[p.PARENT] = np.int64(count)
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
            polygons.begin(faces, pose, np.int64(depth), token >> RULE_SHIFT)
        elif command == commands.VERTEX and faces.counts[OPEN]:
            polygons.add_corner(faces, pose)
        elif command == commands.END_POLYGON and faces.counts[OPEN]:
            polygons.end(faces, pose, colours)
