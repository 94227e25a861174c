"""Figures as the browser gets them: rounded to what a screen can show, and packed."""

import numpy as np
from pydantic import Field

from evolution.geometry.figure import END, RADIUS, START, Figure
from evolution.geometry.figure_style import face_on_view, is_line_drawing, typical_length
from server.web.schemas.common import Out
from server.web.schemas.packing import IntegerWidth, base64_of, bytes_per_number

_POINT_STEPS = 2**16 - 1
_RADIUS_STEPS = 2**8 - 1


class FigureOut(Out):
    """Segments and polygons, for showing. Arrays are base64 of little-endian numbers."""

    origin: list[float]
    unit: float = Field(description="A point lies at `origin` plus its three numbers times this.")
    ends: str = Field(description="Six uint16 a segment: its start and its end.")
    thickest: float = Field(description="The greatest radius.")
    radii: str = Field(
        description="Two uint8 a segment, for its start and its end: "
        "n stands for the radius `thickest` * (n / 255) ** 2."
    )
    corners: str = Field(description="Three uint16 a corner, one polygon after another.")
    width: IntegerWidth = Field(description="Bytes in each signed integer of the next two.")
    corner_counts: str = Field(description="One integer a polygon.")
    tags: str = Field(
        description="Three integers for each segment and then each polygon: "
        "its place in `palette`, its branch depth, and the rule that drew it."
    )
    palette: list[str]
    face_on: list[float] | None = Field(
        description="If flat, the azimuth and elevation to face it."
    )
    is_line_drawing: bool = Field(description="Whether a fine pen shows it better than its radii.")
    typical_length: float = Field(description="The median of its segments.")


def figure_out(figure: Figure) -> FigureOut:
    low, high = figure.bounds()
    unit = float((high - low).max() or 1) / _POINT_STEPS
    ends = np.stack([figure.segments[:, START], figure.segments[:, END]], axis=1)
    radii = np.column_stack([figure.segments[:, RADIUS], figure.end_radii()]).clip(min=0)
    thickest = float(radii.max(initial=0))
    corner_counts = np.diff(figure.polygon_starts)
    tags = np.vstack(
        [
            np.column_stack([figure.colours, figure.depths, figure.rules]),
            np.column_stack([figure.polygon_colours, figure.polygon_depths, figure.polygon_rules]),
        ]
    )
    width = bytes_per_number(np.append(tags, corner_counts))
    face_on = face_on_view(figure)
    return FigureOut(
        origin=low.tolist(),
        unit=unit,
        ends=base64_of(np.rint((ends - low) / unit), "<u2"),
        thickest=thickest,
        radii=base64_of(np.rint(_RADIUS_STEPS * np.sqrt(radii / (thickest or 1))), "u1"),
        corners=base64_of(np.rint((figure.corners - low) / unit), "<u2"),
        width=width,
        corner_counts=base64_of(corner_counts, f"<i{width}"),
        tags=base64_of(tags, f"<i{width}"),
        palette=list(figure.palette),
        face_on=list(face_on) if face_on else None,
        is_line_drawing=is_line_drawing(figure),
        typical_length=typical_length(figure),
    )
