"""The original shapes of a composition, which are either all boxes or all polygons."""

from collections.abc import Sequence
from typing import TypeGuard, cast

from evolution.geometry.arrangement import Arrangement, arrangement_of, check_polygons
from evolution.geometry.boxes import Box, BoxGrid, box_grid_of, box_text, check_enough
from evolution.geometry.rings import Polygon, polygon_text, rectangle

Original = Box | Polygon
Originals = tuple[Box, ...] | tuple[Polygon, ...]
Composition = BoxGrid | Arrangement


def is_polygon(original: Original) -> TypeGuard[Polygon]:
    return isinstance(original[0], tuple)


def as_polygon(original: Original) -> Polygon:
    return original if is_polygon(original) else rectangle(cast(Box, original))


def composed(originals: Sequence[Original]) -> Originals:
    """Return shapes that can be cut together, or raise `InputError`.

    If any is a polygon, the rectangles become polygons too.
    """
    if any(map(is_polygon, originals)):
        polygons = tuple(map(as_polygon, originals))
        check_polygons(polygons)
        return polygons
    boxes = cast(tuple[Box, ...], tuple(originals))
    check_enough(boxes)
    return boxes


def composition_of(originals: Originals) -> Composition:
    return arrangement_of(originals) if is_polygon(originals[0]) else box_grid_of(originals)


def original_text(original: Original) -> str:
    return polygon_text(original) if is_polygon(original) else box_text(cast(Box, original))


def setting_text(originals: Originals) -> str:
    """Return shapes as a value for the setting `boxes`."""
    return "; ".join(map(original_text, originals))
