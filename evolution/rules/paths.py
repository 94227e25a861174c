"""A turtle's strokes as the line segments that it draws on a flat lattice, without filling any."""

from evolution.geometry.packing import unpack
from evolution.geometry.paths import FROM_X, FROM_Y, TO_X, TO_Y
from evolution.kernels import Array, helper


@helper
def list_segments(steps: Array, strokes: Array, segments: Array) -> int:
    """Write the origin as a segment of no length, then each stroke. Return how many."""
    for column in (FROM_X, FROM_Y, TO_X, TO_Y):
        segments[0, column] = 0
    for number in range(len(strokes)):
        stroke, segment = strokes[number], segments[number + 1]
        end = stroke["start"] + stroke["steps"] * steps[stroke["heading"]]
        segment[FROM_X], segment[FROM_Y], _ = unpack(stroke["start"])
        segment[TO_X], segment[TO_Y], _ = unpack(end)
    return len(strokes) + 1
