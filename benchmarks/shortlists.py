"""Shortlists as one picture, since a score is not a design, and how much tables' frames differ."""

import argparse
from io import BytesIO
from itertools import combinations, product
from pathlib import Path
from statistics import median
from time import process_time

import numpy as np
from PIL import Image

from evolution import Design, evolve
from evolution.arrays import IntArray
from evolution.files.pictures import thumbnail
from evolution.search.designs import tile_of
from evolution.warming import warm_up

_WIDTH, _HEIGHT = 240, 200
_BLOCK = 4  # Cells along a block's side.


def contact_sheet(shortlists: list[list[Design]]) -> Image.Image:
    """Return a picture with a row for each shortlist."""
    size = (_WIDTH * max(map(len, shortlists)), _HEIGHT * len(shortlists))
    sheet = Image.new("RGB", size, "white")
    for row, designs in enumerate(shortlists):
        for column, design in enumerate(designs):
            tile = Image.open(BytesIO(thumbnail(tile_of(design), (_WIDTH, _HEIGHT))))
            sheet.paste(tile, (column * _WIDTH, row * _HEIGHT), tile)
    return sheet


def _turned(places: IntArray) -> list[IntArray]:
    """Return rows of x, y and z in each of the eight upright turns and mirror images."""
    mirrors = [[x, 1, z] for x, z in product((1, -1), repeat=2)]
    return [places[:, axes] * mirror for axes in ([0, 1, 2], [2, 1, 0]) for mirror in mirrors]


def _from_corner(places: IntArray) -> IntArray:
    return np.asarray(places - places.min(axis=0))


def _frame_blocks(design: Design) -> list[list[IntArray]]:
    """Return the blocks below a table's top, in some poses for each way of counting blocks."""
    table = np.array([cell[:3] for cell in design.cells])
    is_below = table[:, 1] < table[:, 1].max()
    frame = table[is_below]
    return [
        [frame // _BLOCK],
        [_from_corner(pose) // _BLOCK for pose in _turned(frame)],
        [_from_corner(pose)[is_below] // _BLOCK for pose in _turned(table)],
        [_from_corner(pose) for pose in _turned(_from_corner(frame) // _BLOCK)],
        [_from_corner(pose) for pose in _turned(frame // _BLOCK)],
    ]


def frame_overlap(one: Design, other: Design) -> float:
    """Return the most that two tables overlap below their tops, however blocks are counted."""
    overlaps = []
    for own_poses, other_poses in zip(_frame_blocks(one), _frame_blocks(other), strict=True):
        own_sets = [set(map(tuple, pose.tolist())) for pose in own_poses]
        other_sets = [set(map(tuple, pose.tolist())) for pose in other_poses]
        overlaps += [len(a & b) / len(a | b) for a, b in product(own_sets, other_sets)]
    return max(overlaps)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("preset", nargs="?", default="table")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--picture", type=Path, help="Where to save a contact sheet.")
    options = parser.parse_args()

    warm_up(options.preset)
    shortlists = []
    for seed in range(options.first_seed, options.first_seed + options.seeds):
        started = process_time()
        designs = evolve(options.preset, seed=seed).shortlist
        line = f"Seed {seed}: {process_time() - started:.1f} CPU seconds, {len(designs)} designs"
        line += f" that score {designs[0].fitness:.4g} to {designs[-1].fitness:.4g}"
        line += f", {sum(design.measures.get('feasible') == 0 for design in designs)} infeasible"
        if options.preset.startswith("table"):
            most = max((frame_overlap(*pair) for pair in combinations(designs, 2)), default=0)
            line += f", whose frames overlap by at most {most:.3f}"
        print(line, flush=True)
        shortlists.append(designs)
    print(f"Median best: {median(designs[0].fitness or 0 for designs in shortlists):.4g}")
    if options.picture:
        contact_sheet(shortlists).save(options.picture)


if __name__ == "__main__":
    main()
