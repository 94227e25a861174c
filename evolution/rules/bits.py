"""Genomes that are no L-system: boxes, and a bit for each cell that they are cut into.

In a batch they have two places, like a start line and one rule, so that they are copied, joined
and stored as any genome is.
"""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from evolution.errors import InputError, RuleError, shorten
from evolution.geometry import boxes as geometry
from evolution.geometry.boxes import Box, Composition, composition_of
from evolution.geometry.form import CELL_COLUMNS, HIGH, Forms
from evolution.geometry.lattices import LatticeName
from evolution.kernels import Array
from evolution.rules import tokens as t
from evolution.rules.genomes import Genomes, Pool
from evolution.rules.syntax import Bits, RuleSet

_HEADS = np.array([t.BOXES, t.BITS], np.int32)
_FIRST_LINE = re.compile(r"\s*(box|bits)\s+[-+.\d]")


def lattice_of(boxes: Sequence[Box]) -> LatticeName:
    return "square" if len(boxes[0]) == 4 else "cubic"


def begins_bits(code: str) -> bool:
    return bool(_FIRST_LINE.match(code))


def read_box(text: str) -> Box:
    numbers = []
    for word in text.replace(",", " ").split():
        try:
            numbers.append(float(word))
        except ValueError:
            raise InputError(f"expected a number; got '{shorten(word)}'") from None
    return geometry.tidy_box(numbers)


def box_text(box: Box) -> str:
    return " ".join(repr(each).removesuffix(".0") for each in box)


def parse_bits(lines: Iterable[tuple[int, str]]) -> RuleSet:
    """Bits may be spaced out, and go on over several `bits` lines."""
    boxes, bits, number = list[Box](), "", 1
    try:
        for number, code in lines:  # noqa: B007 (an error names the last line read)
            keyword, rest = (*code.split(maxsplit=1), "")[:2]
            if keyword == "box":
                geometry.check_next(boxes, box := read_box(rest))
                boxes.append(box)
            elif keyword == "bits" and not re.search(r"[^01\s]", rest):
                bits += "".join(rest.split())
            else:
                raise InputError(
                    f"expected a box, or bits of 0 and 1; got '{shorten(code.strip())}'"
                )
        geometry.check_enough(boxes)
        if len(bits) != (cells := len(composition_of(tuple(boxes)))):
            raise InputError(f"these boxes make {cells:,} cells, and there are {len(bits):,} bits")
    except InputError as error:
        raise RuleError(str(error), number, 1) from None
    return RuleSet((), lattice=lattice_of(boxes), bits=Bits(tuple(boxes), bits))


def bits_text(bits: Bits) -> str:
    return "".join(f"box {box_text(box)}\n" for box in bits.boxes) + f"bits {bits.visible}\n"


def holds_bits(genomes: Genomes) -> bool:
    return bool(genomes.heads[0] == t.BOXES)


def genomes_of(boxes: Sequence[Box], rows: Array) -> Genomes:
    """`rows` is bool of shape (genomes, cells)."""
    coordinates, (count, cells) = np.ravel(boxes), rows.shape
    tokens = np.empty(len(coordinates) + rows.size, t.TOKEN)
    tokens["kind"], tokens["value"] = t.NUMBER, np.concatenate([coordinates, rows.ravel()])
    starts = np.append(0, len(coordinates) + cells * np.arange(count + 1, dtype=np.int64))
    rules = np.column_stack([np.zeros(count), np.arange(count) + 1]).astype(np.int32)
    unused = np.zeros(count, np.int32), np.zeros((count, len(_HEADS)), bool)
    return Genomes(lattice_of(boxes), "real", _HEADS, Pool(tokens, starts), rules, *unused)


def compile_bits(bits: Bits) -> Genomes:
    return genomes_of(bits.boxes, np.array([[bit == "1" for bit in bits.visible]]))


def composition_in(genomes: Genomes) -> Composition:
    """All of a batch have the same boxes."""
    boxes = genomes.tokens_of(0, 0)["value"].reshape(-1, 4 if genomes.lattice == "square" else 6)
    return composition_of(tuple(map(tuple, boxes.tolist())))


def rows_of(genomes: Genomes) -> Array:
    firsts = genomes.pool.starts[genomes.rules[:, 1]]
    rows: Array = (
        genomes.pool.tokens["value"][firsts[:, None] + np.arange(len(composition_in(genomes)))] > 0
    )
    return rows


def decompile_bits(genomes: Genomes, index: int) -> RuleSet:
    visible = "".join("01"[bit] for bit in rows_of(genomes[[index]])[0].tolist())
    return RuleSet((), lattice=genomes.lattice, bits=Bits(composition_in(genomes).boxes, visible))


def forms_of(genomes: Genomes) -> Forms:
    """Their cells are indices among the cuts, and every form's box is the whole composition."""
    composition, rows = composition_in(genomes), rows_of(genomes)
    cells = np.zeros((rows.sum(), CELL_COLUMNS), np.int32)
    cells[:, : composition.dimensions] = composition.indices[rows.nonzero()[1]]
    boxes = np.zeros((len(rows), 2, 3), np.int32)
    boxes[:, HIGH, : composition.dimensions] = np.subtract(composition.shape, 1)
    offsets = np.append(0, rows.sum(axis=1).cumsum())
    return Forms(genomes.lattice, cells, offsets, boxes, cuts=composition.cuts)
