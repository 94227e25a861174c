"""A design's stresses, displacements and limits, as the browser gets them."""

from typing import Literal

import numpy as np
from pydantic import Field

from evolution.problems.reports import CaseFields
from server.errors import ConflictError
from server.runs.models import Run
from server.web.schemas.common import Out
from server.web.schemas.forms import FormOut, GuideOut, form_out, guide_out
from server.web.schemas.packing import base64_of
from server.web.schemas.reports import LimitOut, analysing

_FULL_SCALE = 2**15 - 1


class FieldsOut(Out):
    stress_mpa: float = Field(description="The greatest von Mises stress.")
    peak_cell: int = Field(description="The position in `form` of the cell that has it.")
    peak_place: str
    deflection_mm: float = Field(description="The longest displacement.")
    stresses: str = Field(
        description="Base64 of a little-endian int16 for each cell: the greatest stress at its "
        "corners, where 32,767 is `stress_mpa`."
    )
    displacements: str = Field(
        description="Likewise x, y and z for each node, where 32,767 is `deflection_mm`."
    )


class LoadCaseOut(Out):
    name: str
    loads: GuideOut
    fields: FieldsOut | None = Field(description="Null if the design cannot carry its load.")


class StressesOut(Out):
    """As in every form, Y is up."""

    form: FormOut = Field(description="The cells that were analysed, with the supports as guides.")
    unit_mm: float = Field(description="The length of 1 in the form's cuts and guides.")
    size: str
    corner_width: Literal[2, 4] = Field(description="Bytes in each number of `corners`.")
    corners: str = Field(
        description="Base64 of little-endian unsigned integers, eight a cell: the node at corner "
        "c, which lies at (c >> 2, c >> 1 & 1, c & 1)."
    )
    cases: list[LoadCaseOut]
    strength_mpa: float
    limits: list[LimitOut]
    failure: str = Field(description="Why it cannot carry its load; empty if it can.")
    caveats: list[str]


def _fields_out(fields: CaseFields) -> FieldsOut:
    stress = float(fields.stresses_mpa.max())
    deflection = float(np.linalg.norm(fields.displacements_mm, axis=1).max())
    stresses = fields.stresses_mpa / (stress or 1) * _FULL_SCALE
    displacements = fields.displacements_mm / (deflection or 1) * _FULL_SCALE
    return FieldsOut(
        stress_mpa=stress,
        peak_cell=int(fields.stresses_mpa.argmax()),
        peak_place=fields.peak_place,
        deflection_mm=deflection,
        stresses=base64_of(stresses.round(), "<i2"),
        displacements=base64_of(displacements.round(), "<i2"),
    )


def stresses_out(run: Run, number: int, index: int) -> StressesOut:
    """Analyse a design again, or raise `ConflictError` if its problem has no stresses."""
    with analysing(run, number, index) as (problem, form):
        report = problem.stress_report(form)
    if report is None:
        raise ConflictError("This problem works out no stresses.")
    width: Literal[2, 4] = 2 if report.corners.max(initial=0) < 2**16 else 4
    return StressesOut(
        form=form_out(report.view),
        unit_mm=report.unit_mm,
        size=report.size,
        corner_width=width,
        corners=base64_of(report.corners, f"<u{width}"),
        cases=[
            LoadCaseOut(
                name=case.name,
                loads=guide_out(case.loads),
                fields=_fields_out(case.fields) if case.fields else None,
            )
            for case in report.cases
        ],
        strength_mpa=report.strength_mpa,
        limits=list(map(LimitOut.model_validate, report.limits)),
        failure=report.failure,
        caveats=list(report.caveats),
    )
