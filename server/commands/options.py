"""What `grow` and `evolve` share: reading `--set` and printing a design."""

import os
import re
import sys
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from evolution import Design, InputError, SettingsError
from evolution.errors import shorten
from evolution.files import target_files, workbooks
from evolution.files.briefs import load_brief
from evolution.files.lsystems import as_rules
from evolution.files.originals import originals_from
from evolution.files.results import plain_number
from evolution.files.start_rules import with_start_rules_translated
from evolution.files.text import read_bytes, read_text
from evolution.geometry.compositions import Originals, setting_text
from evolution.geometry.form import X, Z
from evolution.library import resolve_brief
from evolution.problems.house import room_list
from evolution.problems.registry import PRESETS
from evolution.rules.limits import MAX_CHARACTERS
from evolution.search.designs import faults_of, figure_of, form_of, headline_of
from evolution.warming import FIRST_PRESET, is_compiled


def read_rules(path: Path) -> str:
    return read_text(path, max_bytes=4 * MAX_CHARACTERS)


def _read_start_rules(name: str) -> str:
    """Return a file's text, if it can be read as rules. Its translation depends on the preset."""
    text = read_rules(Path(name))
    for note in as_rules(text).notes:
        _print_note(Path(name), note)
    return text


def _print_note(path: Path, note: str) -> None:
    print(f"{path}: {note}", file=sys.stderr)


def read_box_file(path: Path) -> Originals:
    """Return the boxes or polygons in a file, and print the notes on what was left out."""
    originals, notes = originals_from(read_bytes(path, workbooks.MAX_BYTES))
    for note in notes:
        _print_note(path, note)
    return originals


def _read_boxes(name: str) -> str:
    return setting_text(read_box_file(Path(name)))


def _prefixes_of(name: str) -> str:
    """Return the words before a target file's name that say how to read it, as in `filled:`."""
    prefixes: str = re.findall("^(?:inverted:|filled:)*", name)[0]
    return prefixes


def _read_target(name: str) -> str:
    prefixes = _prefixes_of(name)
    path = Path(name.removeprefix(prefixes))
    data = read_bytes(path, target_files.MAX_BYTES)
    drawing = target_files.target_from(
        data,
        inverted="inverted:" in prefixes,
        filled="filled:" in prefixes,
        on_note=partial(_print_note, path),
    )
    print(f"The target in {path}:", *drawing.split("/"), sep="\n", file=sys.stderr)
    return drawing


def _read_brief(name: str) -> str:
    return load_brief(Path(name), partial(_print_note, Path(name)))


def _read_rooms(name: str) -> str:
    return read_text(Path(name), max_bytes=4 * room_list.MAX_CHARACTERS)


_FILE_READERS = {
    "rooms": _read_rooms,
    "brief": _read_brief,
    "start_rules": _read_start_rules,
    "boxes": _read_boxes,
    "target": _read_target,
}


def _read_value(name: str, value: str) -> str:
    """Return a setting's value, read from a file if it names one.

    Only on the command line may a setting name a file. `Path.is_file` would fail on long text.
    """
    is_file = re.fullmatch(r".*\.[A-Za-z]\w*", value) or os.path.isfile(value)  # noqa: PTH113
    if name not in _FILE_READERS or not is_file:
        return value
    try:
        return _FILE_READERS[name](value)
    except InputError as error:
        raise SettingsError({name: f"{value}: {error}"}) from None


def read_settings(assignments: Iterable[str], options: Iterable[str]) -> dict[str, str]:
    """Read the NAME=VALUE of each `--set`. `options` are names that have flags of their own.

    Values stay text, for the settings' own models to read.
    """
    settings = {}
    for assignment in assignments:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not (name and equals):
            raise InputError(f"--set needs NAME=VALUE; got '{shorten(assignment)}'")
        if name in options:
            raise SettingsError({name: "is an argument of the command, not a setting; see --help"})
        settings[name] = _read_value(name, value)
    return settings


def preset_or_brief(named: str, settings: dict[str, str]) -> tuple[str, dict[str, str]]:
    """Return a preset's name and settings, for a name or for a brief's file."""
    on_start_note = partial(_print_note, Path("start_rules"))
    settings = with_start_rules_translated(named, settings, on_start_note)
    is_file = named not in PRESETS and os.path.isfile(named)  # noqa: PTH113
    try:
        on_note = partial(_print_note, Path(named))
        return resolve_brief(Path(named) if is_file else named, settings, on_note)
    except InputError as error:
        raise InputError(f"{named}: {error}") from None


def files_in_settings(assignments: Iterable[str]) -> list[Path]:
    """Return the paths that the values of `--set` would name, were they files."""
    pairs = (assignment.partition("=")[::2] for assignment in assignments)
    values = (value.strip() for name, value in pairs if name.strip() in _FILE_READERS)
    return [
        Path(name) for value in values for name in (value, value.removeprefix(_prefixes_of(value)))
    ]


def mention_compiling(preset: str | None) -> None:
    if sys.stderr.isatty() and not is_compiled(preset or FIRST_PRESET):
        print("Compiling Formgarden for this computer. This happens only once.", file=sys.stderr)


def fitness_text(fitness: float) -> str:
    return f"{fitness:.4g}" if 0 < abs(fitness) < 0.1 else f"{fitness:,.2f}"


def _number(value: float | None) -> str:
    if value is None:
        return "none"
    return f"{value:.4g}" if 0 < abs(value) < 0.1 else f"{plain_number(round(value, 4)):,}"


def _merit(design: Design) -> str:
    """Return a design's first fault, or else its fitness or the measure that this stands for."""
    if faults := faults_of(design):
        return faults[0]
    if headline := headline_of(design):
        name = headline.measure.name
        return f"{name} {_number(design.measures[name])}"
    return f"fitness {_number(design.fitness)}"


def _in_column(count: int, thing: str) -> str:
    """Return a count with its noun, as wide for one as for many."""
    return f"{count:>7,} {thing}{' ' if count == 1 else 's'}"


def describe_briefly(designs: list[Design]) -> str:
    """Return a numbered line for each design: its size and its merit."""
    lines = []
    for rank, design in enumerate(designs, start=1):
        size = _in_column(len(form_of(design).cells), "cell")
        if (figure := figure_of(design)) is not None:
            size = _in_column(len(figure.segments), "segment")
        lines.append(f"  {rank}  {size}  {_merit(design)}")
    return "\n".join(lines)


def describe(design: Design) -> str:
    cells = form_of(design).cells[:, X : Z + 1]
    size = cells.max(axis=0) - cells.min(axis=0) + 1 if len(cells) else (0, 0, 0)
    extent = f" in {' x '.join(map(str, size))}"
    rows = {
        "lattice": design.lattice,
        "rewrites": f"{design.rewrites:,}",
        "commands": f"{design.commands:,}",
        "cells": f"{len(cells):,}{'' if design.faces else extent}",
    }
    if figure := figure_of(design):
        rows["segments"] = f"{len(figure.segments):,}"
        rows["polygons"] = f"{len(figure.polygon_colours):,}"
    if design.lattice == "continuous":
        del rows["cells"]
    rows |= {name: _number(value) for name, value in design.measures.items()}
    if design.fitness is not None:
        rows["fitness"] = fitness_text(design.fitness)
    width = max(12, *(len(name) + 2 for name in rows))
    return "\n".join(f"  {name:<{width}}{value}" for name, value in rows.items())
