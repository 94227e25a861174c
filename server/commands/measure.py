"""`measure`: a design made anywhere, measured by a brief."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from evolution import InputError, grow
from evolution.arrays import BoolArray
from evolution.files import designs
from evolution.files.briefs import load_brief
from evolution.files.designs.figures import RULE_EXTENSIONS, cells_from_figure
from evolution.files.results import plain_number
from evolution.files.text import read_bytes
from evolution.files.workbooks import Reading
from evolution.problems import briefs
from evolution.problems.briefs.buildings import assessment as buildings
from evolution.problems.briefs.buildings import layout as building_layout
from evolution.problems.briefs.buildings import model as building_model
from evolution.problems.briefs.goals import Limit
from evolution.problems.briefs.reading import Brief, read_brief
from evolution.problems.briefs.structures import assessment as structures
from evolution.problems.briefs.structures import layout as structure_layout
from evolution.problems.briefs.structures import model as structure_model
from evolution.problems.measures import Measures
from evolution.search.designs import figure_of
from server.commands.options import read_rules
from server.commands.writing import extension_of

_UNITS = {
    each.name: "" if each.unit in ("cells", "of 1") else f" {each.unit}"
    for each in (*structure_model.MEASURES, *building_model.MEASURES)
}


class _Measured(NamedTuple):
    """What is reported of a design, whatever its brief's kind."""

    solid: BoolArray  # As it was measured.
    kept: BoolArray
    avoided: BoolArray
    measures: Measures
    failure: str | None
    dropping: str  # The note on dropped cells.
    not_checked: str


def _measure(brief: Brief, solid: BoolArray) -> _Measured:
    if isinstance(brief, building_model.BuildingBrief):
        site = building_layout.layout_of(brief)
        building = buildings.analyse(brief, solid)
        return _Measured(
            solid=building.solid,
            kept=site.kept,
            avoided=site.avoided,
            measures=building.measures,
            failure=None if building.solid.any() else "No cell of it stands on the ground.",
            dropping="{} dropped for not standing on the ground or on cells that do",
            not_checked="structure, access, fire escape, cloud and building codes",
        )
    layout = structure_layout.layout_of(brief)
    structure = structures.analyse(brief, solid)
    return _Measured(
        solid=structure.solid,
        kept=layout.kept,
        avoided=layout.avoided,
        measures=structure.measures,
        failure=structure.failure,
        dropping="loose {} dropped",
        not_checked="buckling, joints, grain, fatigue, vibration and building codes",
    )


def _print_note(source: Path, note: str) -> None:
    print(f"{source}: {note}", file=sys.stderr)


def _brief_named(path: Path) -> Brief:
    """Read a brief's file or, if there is no such file, the built-in brief of that name."""
    built_in = {each.stem: each for each in Path(briefs.__file__).parent.glob("examples/*.toml")}
    if not path.suffix and not path.is_file():
        if str(path) not in built_in:
            names = ", ".join(sorted(built_in))
            raise InputError(f"a brief should be a file or one of {names}; got {path}")
        path = built_in[str(path)]
    try:
        return read_brief(load_brief(path, partial(_print_note, path)), to_measure=True)
    except InputError as error:
        raise InputError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None


def _changes(given: BoolArray, measured: _Measured) -> Iterator[str]:
    """Yield a note on each way in which the brief changed a design before it was measured."""
    removed = given & measured.avoided & ~measured.kept
    for cells, change in (
        (measured.kept & ~given, "kept {} added"),
        (removed, "avoided {} removed"),
        (given & ~removed & ~measured.solid, measured.dropping),
    ):
        if count := int(cells.sum()):
            yield f"{count:,} " + change.format("cell was" if count == 1 else "cells were")


def _amount(name: str, value: float | None) -> str:
    if value is None:
        return "none"
    return f"{plain_number(float(f'{value:.6g}')):,}{_UNITS[name]}"


def _verdict(limit: Limit, measured: float | None) -> str:
    if measured is None:
        return "broken: the design lacks this measure"
    margin = _amount(limit.measure, abs(limit.margin(measured)))
    return f"met, with {margin} to spare" if limit.is_met(measured) else f"broken by {margin}"


def _print_plainly(brief: Brief, analysis: _Measured, meets: bool) -> None:
    measures = {name: _amount(name, value) for name, value in analysis.measures.items()}
    limits = {
        str(each): _verdict(each, analysis.measures.get(each.measure)) for each in brief.goal.limits
    }
    width = max(map(len, measures | limits))
    for title, rows in (("Measures", measures), ("Limits", limits)):
        if rows:
            print(title, *(f"  {name:{width}}  {text}" for name, text in rows.items()), sep="\n")
    if analysis.failure:
        print(analysis.failure)
    print("It meets the brief." if meets else "It does not meet the brief.")
    print(f"Not checked: {analysis.not_checked}.")


def _read_design(brief: Brief, options: Namespace) -> Reading[BoolArray]:
    path = options.design
    origin = brief.origin if isinstance(brief, building_model.BuildingBrief) else None
    data = read_bytes(path, designs.MAX_BYTES)
    solid, notes = designs.read_design(
        data, path.name, brief.grid, options.unit, options.up, origin
    )
    if options.entry or options.rewrites is not None:
        notes = (*notes, "this file holds no rules, so --entry and --rewrites have no effect")
    return Reading(solid, notes)


def _grow_design(brief: Brief, options: Namespace) -> Reading[BoolArray]:
    design = grow(read_rules(options.design), entry=options.entry, rewrites=options.rewrites)
    figure = figure_of(design)
    if figure is None:
        raise InputError(
            "only rules that draw a figure can be measured, and these fill cells on"
            f" {design.lattice}; measure what grow writes of them with --out"
        )
    solid, notes = cells_from_figure(figure, brief.grid)
    if options.unit or options.up:
        notes = (*notes, "a figure is fitted to the site, so a unit or a way up has no effect")
    return Reading(solid, (*design.notes, *notes))


def run(options: Namespace) -> None:
    brief = _brief_named(options.brief)
    path = options.design
    read = _grow_design if extension_of(path) in RULE_EXTENSIONS else _read_design
    try:
        solid, notes = read(brief, options)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    analysis = _measure(brief, solid)
    for note in (*notes, *_changes(solid, analysis)):
        _print_note(path, note)

    broken = [str(limit) for limit in brief.goal.broken(analysis.measures)]
    if analysis.failure:
        broken.insert(0, analysis.failure)
    if options.json:
        measures = {
            name: None if value is None else plain_number(float(value))
            for name, value in analysis.measures.items()
        }
        print(json.dumps({"measures": measures, "meets": not broken, "broken": broken}))
    else:
        _print_plainly(brief, analysis, meets=not broken)
