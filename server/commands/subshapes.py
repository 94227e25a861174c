"""`subshapes`: the cells that boxes are cut into, with their weights."""

import json
from argparse import Namespace

from evolution import InputError
from evolution.files.results import cells_of
from evolution.geometry.boxes import composition_of
from server.commands.options import read_box_file


def run(options: Namespace) -> None:
    try:
        composition = composition_of(read_box_file(options.file))
    except InputError as error:
        raise InputError(f"{options.file}: {error}") from None
    cells = cells_of(composition)
    if options.json:
        print(json.dumps({"cells": cells}))
        return
    shape = " x ".join(map(str, composition.shape))
    print(f"{len(composition.boxes)} boxes make {len(cells):,} cells, {shape}")
    for cell in cells:
        low, high = (", ".join(map(str, cell[corner])) for corner in ("low", "high"))
        print(f"  weight {cell['weight']:.4f}  from ({low}) to ({high})")
