"""A structure as a deck for CalculiX or Abaqus."""

from collections.abc import Iterator

import numpy as np

from evolution.arrays import BoolArray, FloatArray, IntArray
from evolution.errors import InputError, shorten
from evolution.problems.briefs.structures.assessment import analyse
from evolution.problems.briefs.structures.layout import layout_of
from evolution.problems.briefs.structures.model import StructureBrief

_DECK_ORDER = [0, 4, 6, 2, 1, 5, 7, 3]  # Of `brick.CORNERS`: round the bottom, then round the top.
_NUMBER = "%.12g"  # At most 19 characters. CalculiX reads 20 of a field.
_GRAVITY_MM_S2 = 9810
_T_MM3_IN_KG_M3 = 1e-12


def _comment(label: str, text: str) -> str:
    """Return a comment of one short line in ASCII, whatever a user's text holds."""
    escaped = " ".join(text.split()).encode("unicode_escape").decode()
    return f"** {label}{shorten(escaped, 100).replace('…', '...')}\n"


def _numbered(template: str, rows: FloatArray | IntArray) -> str:
    return "".join(f"{number}, {template % tuple(row)}\n" for number, row in enumerate(rows, 1))


def _step(number: int, case: str, forces_n: FloatArray) -> str:
    """Return one load case, given the force on each node. OP=NEW drops the last one's loads."""
    loads = "".join(
        f"{node + 1}, {axis + 1}, {_NUMBER % forces_n[node, axis]}\n"
        for node, axis in np.argwhere(forces_n)
    )
    return (
        _comment(f"Load case {number}" + ": " * bool(case), case)
        + f"*STEP\n*STATIC\n*CLOAD, OP=NEW\n{loads}"
        f"*DLOAD, OP=NEW\nEALL, GRAV, {_GRAVITY_MM_S2}., 0., 0., -1.\n"
        "*NODE PRINT, NSET=NALL\nU\n*NODE FILE\nU, RF\n*EL FILE\nS\n*END STEP\n"
    )


def inp(brief: StructureBrief, solid: BoolArray) -> Iterator[bytes]:
    """Yield the model that the design was measured by, with a step for each load case."""
    analysis = analyse(brief, solid)
    solution = analysis.solution
    if solution is None:
        raise InputError(f"this design has no model to check. {analysis.failure.rstrip('.')}")
    material = brief.material
    held = "".join(f"{node + 1},\n" for node in np.flatnonzero(solution.held))
    parts = [
        _comment("", brief.title or "A structure"),
        "** Units are N, mm, MPa and t. Z is up, and the origin is the site's.\n",
        "** Cells that meet only at an edge or a corner have separate nodes there.\n",
        "*HEADING\nFormgarden\n*NODE, NSET=NALL\n",
        _numbered(", ".join([_NUMBER] * 3), solution.points * brief.grid.cell_mm),
        "*ELEMENT, TYPE=C3D8I, ELSET=EALL\n",
        _numbered(", ".join(["%d"] * 8), solution.corners[:, _DECK_ORDER] + 1),
        f"*NSET, NSET=HELD\n{held}",
        f"** The material's strength is {material.strength_mpa:g} MPa.\n",
        "*MATERIAL, NAME=SOLID\n",
        f"*ELASTIC\n{_NUMBER % material.young_mpa}, {_NUMBER % material.poisson}\n",
        f"*DENSITY\n{_NUMBER % (material.density_kg_m3 * _T_MM3_IN_KG_M3)}\n",
        "*SOLID SECTION, ELSET=EALL, MATERIAL=SOLID\n*BOUNDARY\nHELD, 1, 3\n",
    ]
    yield "".join(parts).encode()
    cases = zip(brief.cases, layout_of(brief).forces, strict=True)
    for number, (case, on_cells) in enumerate(cases, 1):
        forces_n = np.zeros((len(solution.points), 3))
        np.add.at(forces_n, solution.corners, on_cells[tuple(solution.cells.T)][:, None] / 8)
        yield _step(number, case, forces_n).encode()
