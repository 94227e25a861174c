"""How many of a folder's Fractint entries and LParser files are drawn, and whether rightly.

Each Fractint entry is compared with a slow, literal turtle, segment by segment, at every number of
rewrites up to a limit. LParser files are only grown, and their notes are printed.
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np

from evolution import InputError, grow
from evolution.files.text import read_text
from evolution.rules.limits import MAX_CHARACTERS
from tests import literal_fractint

_MOST_REWRITES = 5
_ENOUGH_SEGMENTS = 500  # No further rewrite is compared after one that draws as many.
_AS_FRACTINT = "draw as Fractint does"


def _compare(text: str, name: str, entry: list[str]) -> str:
    """Return how an entry's drawing compares with the literal turtle's."""
    for rewrites in range(_MOST_REWRITES + 1):
        try:
            lines = literal_fractint.draw(entry, rewrites)
        except literal_fractint.RefusedError:
            return "are refused by Fractint"
        try:
            segments = grow(text, entry=name, rewrites=rewrites).segments
        except InputError:
            return "are refused"
        expected = np.array(lines).reshape(-1, 5)[:, :4]
        drawn = np.array(segments).reshape(-1, 7)[:, [0, 1, 3, 4]]
        tolerance = 1e-9 * np.abs(expected).max(initial=1)
        if drawn.shape != expected.shape or not np.allclose(drawn, expected, 0, tolerance):
            return "differ"
        if len(lines) >= _ENOUGH_SEGMENTS:
            break
    return _AS_FRACTINT


def check_fractint(paths: list[Path]) -> None:
    outcomes = Counter[str]()
    for path in paths:
        text = read_text(path, 4 * MAX_CHARACTERS)
        for name, entry in literal_fractint.entries(text).items():
            outcome = _compare(text, name, entry)
            outcomes[outcome] += 1
            if outcome != _AS_FRACTINT:
                print(f"{path.name}: {name} is among those that {outcome}")
    for outcome, count in outcomes.most_common():
        print(f"{count} of {outcomes.total()} Fractint entries {outcome}")


def check_lparser(paths: list[Path]) -> None:
    drawn = 0
    for path in paths:
        try:
            design = grow(read_text(path, 4 * MAX_CHARACTERS))
        except InputError as error:
            print(f"{path.name}: {error}")
            continue
        segments = len(design.segments or ())
        polygons = len(design.polygons or ())
        drawn += bool(segments or polygons)
        print(f"{path.name}: {segments:,} segments, {polygons:,} polygons", *design.notes, sep="; ")
    print(f"{drawn} of {len(paths)} LParser files draw")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="is searched for .l and .ls files")
    folder = parser.parse_args().folder
    paths = sorted(folder.rglob("*"))
    check_fractint([path for path in paths if path.suffix.lower() == ".l"])
    check_lparser([path for path in paths if path.suffix.lower() == ".ls"])


if __name__ == "__main__":
    main()
