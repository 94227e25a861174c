"""Reading the outlines in a DXF file's model space, with those in its blocks."""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from evolution.arrays import FloatArray
from evolution.errors import InputError, shorten
from evolution.files.outlines.chains import join_strokes
from evolution.files.outlines.model import Outline, Plan
from evolution.numerals import counted

BINARY_MARK = b"AutoCAD Binary DXF"
MAX_ENTITIES = 20_000  # With a block's counted each time that it is inserted.
MAX_POINTS = 500_000  # Once curves are cut into straight pieces.

_CURVES = ("LWPOLYLINE", "POLYLINE", "LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_DEEPEST_BLOCK = 20
_SAG = 1 / 2000  # How far a straight piece may leave a curve, as a share of the curve's size.
_GAP_M = 0.001  # Ends that are so near each other meet.
_GAP_SHARE = 1e-5  # The same in a file without a unit, as a share of the layer's size.
# Metres in each value of $INSUNITS.
_UNITS_M = {1: 0.0254, 2: 0.3048, 3: 1609.344, 4: 0.001, 5: 0.01, 6: 1.0, 7: 1000.0, 10: 0.9144}
_UNITS_M |= {14: 0.1, 15: 10.0, 16: 100.0, 21: 1200 / 3937, 22: 100 / 3937, 23: 3600 / 3937}


def _document(data: bytes) -> Any:
    from ezdxf import recover
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    if data.startswith(BINARY_MARK):
        return Drawing.load(binary_tags_loader(data))
    if b"EOF" not in data[-200:]:
        raise InputError("this DXF file is cut short: it does not end with EOF")
    lines = b"".join(line.rstrip() + b"\n" for line in data.rstrip().splitlines())
    document, _ = recover.read(io.BytesIO(lines), errors="ignore")
    return document


def _entity_count(entities: Iterable[Any], counts: dict[str, int], depth: int = 0) -> int:
    """Count entities without copying any. `counts` remembers each block's."""
    if depth > _DEEPEST_BLOCK:
        raise InputError(f"expected blocks within blocks at most {_DEEPEST_BLOCK} deep")
    total = 0
    for entity in entities:
        total += 1
        if entity.dxftype() == "INSERT":
            name = entity.dxf.name
            if name not in counts:
                counts[name] = _entity_count(entity.block() or (), counts, depth + 1)
            total += entity.mcount * (counts[name] + 1) - 1
    return total


def _curves(entities: Iterable[Any], outer_layer: str = "0") -> Iterator[tuple[Any, str]]:
    """Yield each curve with its layer. In a block, layer 0 stands for that of the insert."""
    for entity in entities:
        kind = entity.dxftype()
        if kind != "INSERT" and kind not in _CURVES:
            continue
        layer = outer_layer if entity.dxf.layer == "0" else entity.dxf.layer
        if kind == "INSERT":
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _curves(insert.virtual_entities(), layer)
        elif kind != "POLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline:
            yield entity, layer


def _points(curve: Any) -> FloatArray:
    """Return the points along a curve in plan, (points, 2)."""
    from ezdxf.path import make_path

    path = make_path(curve)
    points = np.array([(point.x, point.y) for point in path.control_vertices()]).reshape(-1, 2)
    if not np.isfinite(points).all():
        raise InputError(f"a {curve.dxftype()} has a coordinate that is not a number")
    if path.has_curves and (size := np.ptp(points, axis=0).max()):
        return np.array([(point.x, point.y) for point in path.flattening(size * _SAG, segments=2)])
    return points


def _outlines(document: Any, unit_m: float | None) -> tuple[list[Outline], int]:
    """Return the outlines, and how many lines belong to none."""
    entities = document.modelspace()
    if (count := _entity_count(entities, {})) > MAX_ENTITIES:
        raise InputError(
            f"expected at most {MAX_ENTITIES:,} entities; got {count:,}; export only the layers"
            " of the site and its neighbours"
        )
    outlines = []
    strokes: dict[str, list[FloatArray]] = defaultdict(list)
    point_count = 0
    for curve, layer in _curves(entities):
        points = _points(curve)
        point_count += len(points)
        if point_count > MAX_POINTS:
            raise InputError(f"expected curves of at most {MAX_POINTS:,} points in all")
        if len(points) > 3 and np.allclose(points[0], points[-1], rtol=0, atol=1e-9):
            thickness = curve.dxf.thickness if curve.dxf.is_supported("thickness") else 0
            outlines.append(Outline(points[:-1], layer, thickness=abs(thickness)))
        elif len(points) > 1:
            strokes[layer].append(points)

    stray_count = 0
    for layer, own in strokes.items():
        gap = _GAP_M / unit_m if unit_m else _GAP_SHARE * np.ptp(np.vstack(own), axis=0).max()
        joined, strays = join_strokes(own, gap, layer)
        outlines += joined
        stray_count += strays
    return outlines, stray_count


def read_dxf(data: bytes) -> Plan:
    try:
        document = _document(data)
        # ezdxf makes up a header, in metres, for a file that has none.
        unit_m = _UNITS_M.get(document.units) if b"$INSUNITS" in data else None
        outlines, stray_count = _outlines(document, unit_m)
    except InputError:
        raise
    except Exception as error:  # ezdxf raises errors of many types on damaged files.
        raise InputError(f"this DXF file is damaged: {shorten(str(error), 100)}") from None
    if not outlines:
        strays = counted(stray_count, "open line", "lines that do not meet")
        got = strays if stray_count else "none in model space"
        raise InputError(f"expected a closed polyline, or lines and arcs that meet; got {got}")
    notes = [f"lines that enclose nothing are left out ({stray_count:,})"] if stray_count else []
    return Plan(tuple(outlines), unit_m, notes=tuple(notes))
