"""Forms as the browser gets them."""

from base64 import b64encode
from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from evolution import Design
from evolution.geometry.form import Form
from evolution.geometry.lattices import LatticeName
from evolution.rules.limits import Limits
from evolution.rules.printer import rule_label
from evolution.rules.syntax import RuleSet
from evolution.search.designs import form_of, grow_design, rule_set_of
from server.schemas import Out

# Rules without a problem are shown with as many rewrites as a browser can draw without stalling.
PREVIEW_LIMITS = Limits(max_cells=60_000)


class FormOut(Out):
    lattice: LatticeName
    width: Literal[1, 2, 4] = Field(description="Bytes in each number of `cells`.")
    cells: str = Field(
        description="Base64 of little-endian signed integers, six a cell: x, y, z, kind (0 wall, "
        "1 permeable, 2 space), branch depth, and the rule that placed it (0 is the start line)."
    )


class GrownOut(Out):
    form: FormOut
    rewrites: int
    commands: int
    measures: dict[str, float]
    fitness: float | None
    notes: list[str]
    rule_labels: list[str] = Field(description="By the rule numbers that the cells have.")


def form_out(form: Form) -> FormOut:
    largest = int(np.abs(form.cells).max(initial=0))
    width: Literal[1, 2, 4] = 1 if largest < 2**7 else 2 if largest < 2**15 else 4
    cells = b64encode(form.cells.astype(f"<i{width}").tobytes()).decode()
    return FormOut(lattice=form.lattice, width=width, cells=cells)


def grown_out(design: Design) -> GrownOut:
    return GrownOut(
        form=form_out(form_of(design)),
        rewrites=design.rewrites,
        commands=design.commands,
        measures=design.measures,
        fitness=design.fitness,
        notes=list(design.notes),
        rule_labels=["start", *map(rule_label, rule_set_of(design).rules)],
    )


def stage_of(rule_set: RuleSet, limits: Limits) -> GrownOut:
    """An early stage may outgrow a site that the finished form fits, so it is only clipped to."""
    clipping = replace(PREVIEW_LIMITS, site=limits.site, overflow="clip")
    return grown_out(
        grow_design(rule_set, clipping if limits.overflow == "clip" else PREVIEW_LIMITS)
    )
