"""`grow`: rule files to forms."""

import sys
from argparse import Namespace
from functools import partial
from pathlib import Path

from evolution import Design, InputError, grow
from evolution.files.results import design_json
from evolution.files.sheets import sheet
from evolution.search.config import conditions_for
from server.commands import options as shared
from server.commands import writing


def _grow_file(path: Path, options: Namespace, settings: dict[str, str]) -> Design:
    try:
        rules = shared.read_rules(path)
        return grow(
            rules,
            problem=options.problem,
            rewrites=options.rewrites,
            inputs=options.inputs,
            entry=options.entry,
            **settings,
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def run(options: Namespace) -> None:
    settings = shared.read_settings(
        options.set, ("problem", "rewrites", "inputs", "rules", "entry")
    )
    if options.problem:
        options.problem, settings = shared.preset_or_brief(options.problem, settings)
    conditions_for(options.problem, settings)  # A bad setting is no fault of the first file.
    file_options = writing.file_options(options)
    if len(options.files) > 1 and writing.is_table_of_cells(options.out, file_options):
        raise InputError(f"--voxels writes the cells of one design; got {len(options.files)} files")
    if options.out and len(options.files) > 1 and writing.extension_of(options.out) != "csv":
        raise InputError(
            f"--out writes one design, unless it is a .csv; got {len(options.files)} files"
        )
    shared.mention_compiling(options.problem)
    designs = [_grow_file(path, options, settings) for path in options.files]
    for path, design in zip(options.files, designs, strict=True):
        for note in design.notes:
            print(f"{path}: {note}", file=sys.stderr)
        if options.json:
            sys.stdout.buffer.write(design_json(design))
        else:
            print(f"{path}\n{shared.describe(design)}")
    if options.out:
        rows = [
            {
                "file": path.name,
                "cells": len(design.cells),
                "fitness": design.fitness,
                **design.measures,
            }
            for path, design in zip(options.files, designs, strict=True)
            if writing.extension_of(options.out) == "csv"
        ]
        result_writers = {"json": partial(design_json, designs[0]), "csv": partial(sheet, rows)}
        writing.write_design(options.out, designs[0], file_options, result_writers)
