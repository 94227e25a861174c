"""A turtle's strokes as the line segments that it draws on a flat lattice, without filling any."""

from evolution.arrays import Int32Array, Int64Array, RecordArray
from evolution.geometry.packing import unpack
from evolution.geometry.paths import FROM_X, FROM_Y, TO_X, TO_Y
from evolution.kernels import helper


@helper
def list_segments(step_vectors: Int64Array, strokes: RecordArray, segments: Int32Array) -> int:
    """Write the origin as a segment of no length, then each stroke. Return how many.

    `step_vectors` has a packed step for each heading, and `segments` a row for each segment.
    """
    for column in (FROM_X, FROM_Y, TO_X, TO_Y):
        segments[0, column] = 0
    for number in range(len(strokes)):
        stroke = strokes[number]
        end = stroke["start"] + stroke["steps"] * step_vectors[stroke["heading"]]
        segment = segments[number + 1]
        segment[FROM_X], segment[FROM_Y], _ = unpack(stroke["start"])
        segment[TO_X], segment[TO_Y], _ = unpack(end)
    return len(strokes) + 1
