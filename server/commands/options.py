"""What `grow` and `evolve` share: reading `--set`, writing `--out` and printing a design."""

import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from evolution import Design, InputError, SettingsError
from evolution.errors import shorten
from evolution.files.results import plain_number
from evolution.files.text import read_text
from evolution.geometry.form import X, Z
from evolution.rules.limits import MAX_CHARACTERS
from evolution.search.designs import form_of
from evolution.warming import FIRST_PRESET, is_compiled

_FORMATS = (".rules", ".json")


def read_rules(path: Path) -> str:
    return read_text(path, max_bytes=4 * MAX_CHARACTERS)


def read_settings(assignments: Iterable[str], options: Iterable[str]) -> dict[str, str]:
    """Values stay text, for the settings' own models to read. `options` have flags of their own."""
    settings = {}
    for assignment in assignments:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not (name and equals):
            raise InputError(f"--set needs NAME=VALUE; got '{shorten(assignment)}'")
        if name in options:
            raise SettingsError({name: "is an argument of the command, not a setting; see --help"})
        settings[name] = value
    return settings


def check_out(path: Path | None, formats: Sequence[str] = _FORMATS) -> None:
    """Refuse before the work is done, not after."""
    if path is None:
        return
    if path.suffix.lower() not in formats:
        raise InputError(f"--out should end in {' or '.join(formats)}; got {path.name}")
    if not path.parent.is_dir():
        raise InputError(f"--out: there is no folder {path.parent}")
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"--out: {path} cannot be written")


def write_out(path: Path, design: Design, as_json: bytes) -> None:
    write_file(path, design.genome.encode() if path.suffix.lower() == ".rules" else as_json)


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"--out: {path} cannot be written: {error.strerror}") from None


def mention_compiling(preset: str | None) -> None:
    if sys.stderr.isatty() and not is_compiled(preset or FIRST_PRESET):
        print("Compiling the kernels, once only; this takes up to half a minute.", file=sys.stderr)


def _number(value: float | None) -> str:
    return "none" if value is None else f"{plain_number(round(value, 4)):,}"


def describe(design: Design) -> str:
    cells = form_of(design).cells[:, X : Z + 1]
    size = cells.max(axis=0) - cells.min(axis=0) + 1 if len(cells) else (0, 0, 0)
    rows = {
        "lattice": design.lattice,
        "rewrites": f"{design.rewrites:,}",
        "commands": f"{design.commands:,}",
        "cells": f"{len(cells):,} in {' x '.join(map(str, size))}",
        **{name: _number(value) for name, value in design.measures.items()},
    }
    if design.fitness is not None:
        rows["fitness"] = f"{design.fitness:,.2f}"
    width = max(12, *(len(name) + 2 for name in rows))
    return "\n".join(f"  {name:<{width}}{value}" for name, value in rows.items())
