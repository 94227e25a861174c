"""`subshapes`: the cells that boxes or polygons are cut into, with their weights."""

import json
from argparse import Namespace

from evolution import InputError
from evolution.files.results import cells_of
from evolution.geometry.arrangement import Arrangement
from evolution.geometry.compositions import composition_of
from evolution.numerals import counted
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
    if isinstance(composition, Arrangement):
        polygons_make = counted(len(composition.originals), "polygon makes", "polygons make")
        print(polygons_make, counted(len(cells), "cell"))
        for cell in cells:
            corners = " ".join(f"({x}, {y})" for x, y in cell["corners"])
            print(f"  weight {cell['weight']:.4f}  corners {corners}")
        return
    shape = " x ".join(map(str, composition.shape))
    boxes_make = counted(len(composition.originals), "box makes", "boxes make")
    print(f"{boxes_make} {counted(len(cells), 'cell')}, {shape}")
    for cell in cells:
        low, high = (", ".join(map(str, cell[corner])) for corner in ("low", "high"))
        print(f"  weight {cell['weight']:.4f}  from ({low}) to ({high})")
