"""Each export at its limit and at a tenth of it, for the forms that cost the most.

Every figure comes from a process of its own. Name forms on the command line to measure only those.
"""

import json
import sys
from time import process_time

from benchmarks.measuring import measured
from evolution import InputError, grow
from evolution.files.exports import FORMATS
from evolution.files.exports.piece import Options
from evolution.files.results import design_json
from evolution.search.designs import form_of

MESHES = ("stl", "3mf", "glb", "obj")
OUTLINES = ("svg", "dxf")


def chequered_cubes(tenths: int) -> str:
    """Return rules for 30,000 cubes a tenth that meet only along edges: the largest mesh."""
    row = "[ { F skip }(50) ]"
    two_rows = f"{row} right skip left skip {row} right skip left skip(-1)"
    layer = f"[ {{ {two_rows} }}(30) ]"
    two_layers = f"{layer} up skip down skip {layer} up skip down skip(-1)"
    return f"start skip(-1) {{ {two_layers} }}({5 * tenths})"


def chequered_squares(tenths: int) -> str:
    """Return rules for 30,000 squares a tenth, each with an outline of its own."""
    row = "[ { F skip }(300) ]"
    two_rows = f"{row} right skip left skip {row} right skip left skip(-1)"
    return f"lattice square\nstart skip(-1) {{ {two_rows} }}({50 * tenths})"


def lone_balls(tenths: int) -> str:
    """Return rules for 2,500 balls a tenth, none of which touches another."""
    return f"lattice isospatial\nstart {{ skip F }}({2500 * tenths - 1})"


def packed_discs(tenths: int) -> str:
    """Return rules for 2,500 discs a tenth, with a hole between each three."""
    return f"lattice hex\nstart {{ [ F(249) ] left F right }}({10 * tenths - 1}) F(249)"


def solid_box(tenths: int) -> str:
    """Return a box of up to 256 voxels a side."""
    depth = round(25.6 * tenths)
    return f"box 0 0 0 128 256 {depth}\nbox 128 0 0 256 256 {depth}\nbits 11"


def longest_path(tenths: int) -> str:
    """Return rules for 100,000 cubes a tenth. No form has more than a million."""
    return f"start {{ [ F(999) ] left F right }}({100 * tenths})"


FORMS = {
    chequered_cubes: MESHES,
    lone_balls: MESHES,
    chequered_squares: (*MESHES, *OUTLINES),
    packed_discs: (*MESHES, *OUTLINES),
    solid_box: ("vox",),
    longest_path: ("png", "json", "rules", "stl", "svg", "vox"),
}


def _export(rules: str, extension: str) -> dict[str, object]:
    """Write a file to nowhere, after a small one has loaded whatever the format needs."""
    if extension in FORMATS:
        FORMATS[extension].write(grow("start F"), Options())
    design = grow(rules)
    started = process_time()
    try:
        if extension == "json":
            outcome = f"{len(design_json(design)) / 1e6:,.1f} MB"
        else:
            outcome = f"{sum(map(len, FORMATS[extension].chunks(design, Options()))) / 1e6:,.1f} MB"
    except InputError:
        outcome = "refused"
    cells = len(form_of(design).cells)
    return {"seconds": process_time() - started, "outcome": outcome, "cells": cells}


def main() -> None:
    if sys.argv[1:2] == ["--export"]:
        print(json.dumps(_export(*sys.argv[2:])))
        return
    command = [sys.executable, "-m", __spec__.name, "--export"]
    for form, extensions in FORMS.items():
        if form.__name__ not in (sys.argv[1:] or [form.__name__]):
            continue
        for extension in extensions:
            tenth, whole = (measured([*command, form(tenths), extension]) for tenths in (1, 10))
            print(
                f"{form.__name__}, {whole['cells']:,} cells, {extension}: {whole['outcome']} in "
                f"{whole['seconds']:.2f} s ({whole['seconds'] / tenth['seconds']:.1f} times a "
                f"tenth's), {whole['megabytes']:.0f} MB resident",
                flush=True,
            )


if __name__ == "__main__":
    main()
