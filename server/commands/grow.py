"""`grow`: rule files to forms."""

import sys
from argparse import Namespace
from pathlib import Path

from evolution import Design, InputError, grow
from evolution.files.results import design_json
from evolution.search.designs import conditions_for
from server.commands import options as shared


def _grow_file(path: Path, options: Namespace, settings: dict[str, str]) -> Design:
    try:
        rules = shared.read_rules(path)
        return grow(rules, problem=options.problem, rewrites=options.rewrites, **settings)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def run(options: Namespace) -> None:
    settings = shared.read_settings(options.set, ("problem", "rewrites", "rules"))
    conditions_for(options.problem, settings)  # A bad setting is no fault of the first file.
    shared.check_out(options.out)
    if options.out and len(options.files) > 1:
        raise InputError(f"--out writes one design; got {len(options.files)} files")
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
        shared.write_out(options.out, designs[0], design_json(designs[0]))
