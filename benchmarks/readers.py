"""The processor time and memory that the readers of text and workbooks take, up to their limits.

Each case is a small input and one ten times as large, which is near a limit or past it. Time and
memory include the process that reads a workbook. It needs a system with `resource`.
"""

import resource
import sys
from collections.abc import Callable
from functools import partial
from statistics import fmean

from evolution import InputError
from evolution.encodings.base import read_genome
from evolution.encodings.bits.settings import read_boxes
from evolution.files.lsystems import as_rules
from evolution.files.originals import originals_from
from evolution.files.target_files import target_from
from tests.workbooks import Rows, ods, ods_cell, ods_row, xlsx, xlsx_rows

Case = Callable[[int], Callable[[], object]]  # From tenths of its size to the reading of it.

_TEXTBOOK = "axiom F\nangle 90\n"
_FRACTINT = "A {\nAxiom F\nAngle 4\n"
_HEADER = "x0,y0,x1,y1\n"
_BOXES = "0,0,2,2\n1,1,3,3\n"
_BOX_ROWS: Rows = [["x0", "y0", "x1", "y1"], [0, 0, 2, 2], [1, 1, 3, 3]]


def _rules(text: str) -> object:
    return read_genome(as_rules(text).text).remarks()


def _repeated(read: Callable[..., object], before: str, unit: str, after: str, size: int) -> Case:
    """Return a case whose text is filled to `size` bytes with a unit, or to a tenth of that."""

    def prepare(tenths: int) -> Callable[[], object]:
        text = before + unit * ((size - 200) * tenths // 10 // len(unit.encode())) + after
        return partial(read, text.encode() if read in (originals_from, target_from) else text)

    return prepare


def _rules_with(before: str, unit: str, after: str = "") -> Case:
    return _repeated(_rules, before, unit, after, 500_000)


def _csv_with(read: Callable[..., object], before: str, unit: str, after: str = "") -> Case:
    return _repeated(read, before, unit, after, 1_000_000)


def _grid(tenths: int) -> list[list[int]]:
    return [[(row + column) % 2 for column in range(200)] for row in range(20 * tenths)]


def _workbook(read: Callable[..., object], make: Callable[[int], bytes]) -> Case:
    return lambda tenths: partial(read, make(tenths))


CASES: dict[str, Case] = {
    "textbook: blanks in a rule": _rules_with(_TEXTBOOK + "F=F", " ", "F"),
    "textbook: blanks after a label": _rules_with(_TEXTBOOK + "p", " ", "=F"),
    "textbook: blanks after a chance": _rules_with(_TEXTBOOK + "F=F(.5", " ", "F"),
    "textbook: slashes": _rules_with(_TEXTBOOK + "F=F", " //"),
    "textbook: digits in a head": _rules_with(_TEXTBOOK, "1", "=F"),
    "textbook: commas": _rules_with(_TEXTBOOK + "variables: F", ",F"),
    "textbook: symbols": _rules_with(_TEXTBOOK + "F=", "F+"),
    "textbook: hashes": _rules_with(_TEXTBOOK + "F=", "F#"),
    "textbook: semicolons": _rules_with(_TEXTBOOK + "F=", "F;"),
    "textbook: arguments": _rules_with(_TEXTBOOK + "F=", "F(1)"),
    "textbook: parentheses": _rules_with(_TEXTBOOK + "F=", " (", ")"),
    "textbook: lines of a rule": _rules_with(_TEXTBOOK + "F=F\n", "+F\n"),
    "textbook: prose": _rules_with(_TEXTBOOK, "A means draw a line\n"),
    "fractint: blanks after Angle": _rules_with(_FRACTINT + "Angle", " ", "x}"),
    "fractint: joined rules": _rules_with(_FRACTINT, "F=X\n", "}"),
    "lparser: arguments": _rules_with("1\n90\n1\nF\nF=F", "c(1"),
    "rules: symbols": _rules_with("start ", "F "),
    "rules: symbols, then a mistake": _rules_with("start ", "F ", ":"),
    "rules: signs": _rules_with("start F(", "-", "1)"),
    "rules: operators": _rules_with("start F(", "1+", "1)"),
    "rules: too long": _repeated(_rules, "start ", "F ", "", 510_000),
    "rules: blanks": _rules_with("start F", " ", "F"),
    "rules: a long name": _rules_with("start ", "F"),
    "rules: bits": _rules_with("box 0 0 2 2\nbox 1 1 3 3\n", "bits 1\n"),
    "typed boxes: commas": _repeated(read_boxes, "", "1,5 ", "", 1_000_000),
    "boxes: titles": _csv_with(originals_from, "", "a,b\n", _HEADER + _BOXES),
    "boxes: totals": _csv_with(originals_from, _HEADER + _BOXES, "sum,1\n"),
    "boxes: columns": _csv_with(originals_from, "x0,y0,x1,y1", ",ab", "\n" + _BOXES),
    "boxes: columns, then rows": lambda tenths: partial(
        originals_from,
        ("x0,y0,x1,y1" + ",a" * 25_000 * tenths + "\n" + _BOXES * 3_000 * tenths).encode(),
    ),
    "boxes: digits": _csv_with(originals_from, "0 0 2 ", "1", "x"),
    "boxes: accents": _csv_with(originals_from, "a", "\u0301\u0316", "\n0 0 2 2\n1 1 3 3"),
    "grid: 200 x 200": lambda tenths: partial(
        target_from,
        "\n".join(",".join(f"{cell:.17e}" for cell in row) for row in _grid(tenths)).encode(),
    ),
    "grid: rows": _csv_with(target_from, "", "1,0\n"),
    "grid: blank rows": _csv_with(target_from, "1,0\n0,1\n", ",\n"),
    "xlsx: 200 x 200": _workbook(target_from, lambda tenths: xlsx({"a": _grid(tenths)})),
    "ods: 200 x 200": _workbook(target_from, lambda tenths: ods({"a": _grid(tenths)})),
    "xlsx: 398,000 elements": _workbook(
        originals_from, lambda tenths: xlsx({"a": _BOX_ROWS, "b": [[1] * 200] * 99 * tenths})
    ),
    "xlsx: 420,000 elements": _workbook(
        originals_from, lambda tenths: xlsx({"a": _BOX_ROWS, "b": [[1] * 200] * 105 * tenths})
    ),
    "ods: 250,000 cells": _workbook(
        originals_from,
        lambda tenths: ods({"a": ods_row(ods_cell("ab", 499), 50 * tenths), "b": _BOX_ROWS}),
    ),
    "xlsx: 100 MB unpacked": _workbook(
        originals_from, lambda tenths: xlsx({"a": " " * 10_000_000 * tenths})
    ),
    "xlsx: a cell at XFD1048576": _workbook(
        originals_from,
        lambda _: xlsx({"a": xlsx_rows(_BOX_ROWS) + '<row><c r="XFD1048576"><v>1</v></c></row>'}),
    ),
}


def _usages() -> list[resource.struct_rusage]:
    return [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]


def _processor_seconds() -> float:
    return sum(usage.ru_utime + usage.ru_stime for usage in _usages())


def _timed(read: Callable[[], object]) -> tuple[float, str]:
    started = _processor_seconds()
    try:
        read()
        outcome = "read"
    except InputError as error:
        outcome = str(error)[:60]
    return _processor_seconds() - started, outcome


def main() -> None:
    """Run the cases whose names begin as an argument does, or all."""
    _rules("start F")  # Builds the grammar.
    for name, prepare in CASES.items():
        if name.startswith(tuple(sys.argv[1:]) or ""):
            read_small = prepare(1)
            small = fmean(_timed(read_small)[0] for _ in range(5))
            large, outcome = _timed(prepare(10))
            print(f"{name:<34}{small:>7.3f} s {large:>7.3f} s {large / small:>5.1f} x  {outcome}")
    own, children = (usage.ru_maxrss / 1000 for usage in _usages())
    print(f"Peak memory, as Linux counts it: {own:.0f} MB, and {children:.0f} MB in a child")


if __name__ == "__main__":
    main()
