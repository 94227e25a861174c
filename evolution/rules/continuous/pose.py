"""The turtle's state, which is one row of numbers, and the commands that only change that."""

import math

import numpy as np

from evolution.arrays import FloatArray, UInt64Array
from evolution.geometry.figure import NO_SEGMENT
from evolution.kernels import helper, inlined, keep_apart
from evolution.randomness import uniform
from evolution.rules.continuous import commands
from evolution.rules.continuous.arithmetic import clamped, cosine_and_sine

# Where each vector of three begins. The spare frame follows the frame.
PLACE, HEADING, LEFT, UP = range(0, 12, 3)
_FRAME_LENGTH = 9
TROPISM = HEADING + 2 * _FRAME_LENGTH
SUSCEPTIBILITY, STEP, WIDTH, ANGLE, COSINE, SINE, HANDEDNESS, COLOUR, PARENT = range(24, 33)
IS_WIDTH_RELATIVE, LEAST_WIDTH = range(33, 35)
POSE_LENGTH = 35

NO_COLOUR = -1
_TINY = 1e-12


@helper
def _set_angle(pose: FloatArray, degrees: float) -> None:
    pose[ANGLE] = degrees
    pose[COSINE], pose[SINE] = cosine_and_sine(degrees)


def first_pose(angle: float, width: float) -> FloatArray:
    pose = np.zeros(POSE_LENGTH)
    pose[HEADING:TROPISM] = 2 * [0, 1, 0, -1, 0, 0, 0, 0, 1]
    pose[STEP] = 1
    pose[WIDTH] = width
    pose[HANDEDNESS] = 1
    pose[COLOUR] = NO_COLOUR
    pose[PARENT] = NO_SEGMENT
    _set_angle(pose, float(angle))
    return pose


@inlined
def turn(pose: FloatArray, moved: int, toward: int, cosine: float, sine: float) -> None:
    """Turn one of the frame's vectors toward another, which turns with it."""
    for axis in range(3):
        one = pose[np.uintp(moved + axis)]
        other = pose[np.uintp(toward + axis)]
        pose[np.uintp(moved + axis)] = one * cosine + other * sine
        pose[np.uintp(toward + axis)] = other * cosine - one * sine


@inlined
def _along(pose: FloatArray, vector: int, direction: FloatArray) -> float:
    total = 0.0
    for axis in range(3):
        total += pose[vector + axis] * direction[axis]
    return total


@helper
def bend(pose: FloatArray, pull: FloatArray) -> None:
    """Turn the heading H toward T by e |H × T| radians. `pull` holds T and then e."""
    keep_apart()
    leftward = _along(pose, LEFT, pull)
    upward = _along(pose, UP, pull)
    across = math.hypot(leftward, upward)
    if across < _TINY:
        return
    # Roll until the pull is to the left, turn toward it, and roll back.
    turn(pose, LEFT, UP, leftward / across, upward / across)
    turn(pose, HEADING, LEFT, math.cos(pull[3] * across), math.sin(pull[3] * across))
    turn(pose, LEFT, UP, leftward / across, -upward / across)


@helper
def _level(pose: FloatArray) -> None:
    """Roll until the left is horizontal, and the up is upward. An upright turtle stays as it is."""
    across = math.hypot(pose[LEFT + 1], pose[UP + 1])
    if across > _TINY:
        turn(pose, LEFT, UP, pose[UP + 1] / across, -pose[LEFT + 1] / across)


@helper
def _wiggle(pose: FloatArray, most_degrees: float, stream: UInt64Array) -> None:
    for moved, toward in ((HEADING, LEFT), (HEADING, UP), (LEFT, UP)):
        cosine, sine = cosine_and_sine(most_degrees * (2 * uniform(stream) - 1))
        turn(pose, moved, toward, cosine, sine)


@helper
def adjust(
    pose: FloatArray, command: int, values: FloatArray, colours: int, stream: UInt64Array
) -> None:
    """Obey a command from LEVEL to BEND. `colours` is the length of the palette."""
    keep_apart()
    value = values[0] if len(values) else 1.0
    if command == commands.LEVEL:
        _level(pose)
    elif command == commands.MIRROR:
        is_mirrored = value != 0 if len(values) else pose[HANDEDNESS] > 0
        pose[HANDEDNESS] = -1 if is_mirrored else 1
    elif command == commands.SWAP_HEADING:
        for at in range(HEADING, HEADING + _FRAME_LENGTH):
            pose[at], pose[at + _FRAME_LENGTH] = pose[at + _FRAME_LENGTH], pose[at]
    elif command == commands.WIGGLE:
        _wiggle(pose, value, stream)
    elif command in (commands.SET_STEP, commands.SCALE_STEP):
        pose[STEP] = value if command == commands.SET_STEP else clamped(pose[STEP] * value)
    elif command in (commands.SET_WIDTH, commands.SCALE_WIDTH):
        pose[WIDTH] = value if command == commands.SET_WIDTH else clamped(pose[WIDTH] * value)
    elif command == commands.RELATIVE_WIDTH:
        pose[IS_WIDTH_RELATIVE] = 1
        pose[LEAST_WIDTH] = value if len(values) else 0
    elif command in (commands.SET_ANGLE, commands.SCALE_ANGLE):
        _set_angle(pose, value if command == commands.SET_ANGLE else clamped(pose[ANGLE] * value))
    elif command == commands.ADD_ANGLE:
        _set_angle(pose, clamped(pose[ANGLE] + value))
    elif command in (commands.COLOUR, commands.NEXT_COLOUR):
        first = 0 if command == commands.COLOUR else max(int(pose[COLOUR]), 0)
        pose[COLOUR] = (first + int(value)) % colours
    elif command == commands.DROOP:
        radians = value * math.hypot(pose[HEADING], pose[HEADING + 2])
        turn(pose, HEADING, UP, math.cos(radians), -math.sin(radians))
    elif command == commands.TROPISM:
        for index in range(4):
            pose[TROPISM + index] = values[index]
    else:
        bend(pose, values)
