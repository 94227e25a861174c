"""Genomes that are no L-system: boxes or polygons, and a bit for each cell that they make.

Compiled, such a genome has two places, like a start line and one rule. The first holds the boxes'
coordinates and the second the bits, all as number tokens. Polygons have a head of their own, and
before each ring's coordinates stands the count of its corners, which is negative for a hole.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from evolution.arrays import BoolArray, Int64Array
from evolution.encodings.bits.typed_polygons import check_next, read_original
from evolution.encodings.genomes import Genome, Genomes
from evolution.errors import InputError, RuleError, shorten
from evolution.geometry import boxes as geometry
from evolution.geometry.arrangement import Arrangement
from evolution.geometry.compositions import (
    Composition,
    Original,
    Originals,
    composed,
    composition_of,
    is_polygon,
    original_text,
)
from evolution.geometry.faces import FacedForm
from evolution.geometry.form import CELL_COLUMNS, HIGH, Form, Forms
from evolution.geometry.lattices import LATTICES, LatticeName
from evolution.geometry.rings import MAX_SIDES, Polygon, tidy_polygon
from evolution.numerals import counted
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch
from evolution.rules.growth import OUTCOME, Grower, Grown
from evolution.rules.parser import code_lines
from evolution.rules.soundness import is_well_formed

_BOXES_PLACE, _BITS_PLACE = range(2)
# Stored generations hold these numbers.
_HEADS = np.array([t.START + 1, t.START + 2], np.int32)
_POLYGON_HEADS = np.array([t.START + 3, t.START + 2], np.int32)
_FIRST_LINE = re.compile(r"(box|bits)\s+[-+.\d]|polygon\s+[-+.\d(\[]")


def _lattice_of(originals: Originals) -> LatticeName:
    return "square" if is_polygon(originals[0]) or len(originals[0]) == 4 else "cubic"


def _numbers_of(original: Original) -> list[float]:
    """Return a shape as it is compiled."""
    if not is_polygon(original):
        return list(np.ravel(original))
    numbers: list[float] = []
    for place, ring in enumerate(original):
        numbers += [-len(ring) if place else len(ring), *np.ravel(ring)]
    return numbers


def _polygons_from(numbers: list[float]) -> tuple[Polygon, ...]:
    """Return compiled polygons, or raise `InputError` if the numbers are not such."""
    polygons: list[Polygon] = []
    while numbers:
        count, *numbers = numbers
        is_hole = count < 0
        if abs(count) not in range(3, len(numbers) // 2 + 1) or (is_hole and not polygons):
            raise InputError(f"a ring cannot have {count:g} corners here")
        end = 2 * int(abs(count))
        ring = tuple(zip(numbers[:end:2], numbers[1:end:2], strict=True))
        polygons.append((*polygons.pop(), ring) if is_hole else (ring,))
        numbers = numbers[end:]
    return tuple(polygons)


@dataclass(frozen=True, kw_only=True)
class BitGenome(Genome):
    """It has no rule sets."""

    written_as = "boxes and bits"
    subjects = ()

    originals: Originals
    bits: str  # A 0 or a 1 for each cell.

    @classmethod
    def recognises(cls, text: str) -> bool:
        _, first_line = next(code_lines(text), (0, ""))
        return bool(_FIRST_LINE.match(first_line.lstrip()))

    @classmethod
    def read(cls, text: str) -> Self:
        """Read `box`, `polygon` and `bits` lines. Bits may be spaced out, and fill several."""
        shapes: list[Original] = []
        bits = ""
        number = 1
        try:
            for number, code in code_lines(text):  # noqa: B007 (an error names the last line read)
                keyword, *words = code.split()
                if keyword in ("box", "polygon"):
                    shape = read_original(" ".join(words) if keyword == "box" else code)
                    check_next(shapes, shape)
                    shapes.append(shape)
                elif keyword == "bits" and set("".join(words)) <= {"0", "1"}:
                    bits += "".join(words)
                else:
                    found = shorten(code.strip())
                    raise InputError(
                        f"expected a box, a polygon, or bits of 0 and 1; got '{found}'"
                    )
            originals = composed(shapes)
            cells = len(composition_of(originals))
            if len(bits) != cells:
                kind = "polygons" if is_polygon(originals[0]) else "boxes"
                given = counted(len(bits), "bit")
                there = "there is" if len(bits) == 1 else "there are"
                cause = f"these {kind} make {counted(cells, 'cell')}, and {there} {given}"
                raise InputError(cause)
        except RuleError:
            raise
        except InputError as error:
            raise RuleError(str(error), number, 1) from None
        return cls((), originals=originals, bits=bits)

    @property
    def lattice(self) -> LatticeName:
        return _lattice_of(self.originals)

    def text(self) -> str:
        keyword = "" if is_polygon(self.originals[0]) else "box "
        lines = [keyword + original_text(each) for each in self.originals]
        return "\n".join([*lines, f"bits {self.bits}", ""])

    def compile(self) -> Genomes:
        return BitGenomes.of(self.originals, np.array([[bit == "1" for bit in self.bits]]))

    def rule_labels(self) -> list[str]:
        return ["start"]


@dataclass(frozen=True, eq=False, kw_only=True)
class BitForms(Forms):
    """Forms whose cells are indices among the cuts, or the faces, of one composition."""

    composition: Composition
    bits: BoolArray  # (forms, cells of the composition)

    def __getitem__(self, index: int) -> Form:
        form = super().__getitem__(index)
        if isinstance(self.composition, Arrangement):
            return FacedForm(form.lattice, form.cells, faces=self.composition.faces)
        return form

    def take(self, indices: Int64Array) -> Self:
        return replace(super().take(indices), bits=self.bits[indices])


class BitGenomes(Genomes):
    """All of a batch have the same boxes or polygons."""

    grow_plainly = False

    @classmethod
    def of(cls, originals: Originals, bits: BoolArray) -> Self:
        """Compile genomes from their bits, of shape (genomes, cells)."""
        count, cells = bits.shape
        coordinates = np.concatenate(list(map(_numbers_of, originals)))
        tokens = np.empty(len(coordinates) + bits.size, t.TOKEN)
        tokens["kind"] = t.NUMBER
        tokens["value"] = np.concatenate([coordinates, bits.ravel()])
        starts = np.append(0, len(coordinates) + cells * np.arange(count + 1, dtype=np.int64))
        batch = RuleBatch(
            lattice=_lattice_of(originals),
            arithmetic="real",
            heads=_POLYGON_HEADS if is_polygon(originals[0]) else _HEADS,
            pool=Pool(tokens, starts),
            rules=np.column_stack([np.zeros(count), np.arange(count) + 1]).astype(np.int32),
            rewrites=np.zeros(count, np.int32),
            used=np.zeros((count, len(_HEADS)), bool),
        )
        return cls((batch,))

    @classmethod
    def recognises(cls, parts: Sequence[RuleBatch]) -> bool:
        firsts = ([_HEADS[_BOXES_PLACE]], [_POLYGON_HEADS[_BOXES_PLACE]])
        return len(parts) == 1 and parts[0].heads[:1].tolist() in firsts

    def _has_polygons(self) -> bool:
        return bool(self.parts[0].heads[_BOXES_PLACE] == _POLYGON_HEADS[_BOXES_PLACE])

    def _originals(self) -> Originals:
        coordinates = self.parts[0].tokens_of(0, _BOXES_PLACE)["value"]
        if self._has_polygons():
            return _polygons_from(coordinates.tolist())
        boxes = coordinates.reshape(-1, 2 * LATTICES[self.lattice].dimensions)
        return tuple(map(tuple, boxes.tolist()))

    @property
    def composition(self) -> Composition:
        return composition_of(self._originals())

    def bits(self) -> BoolArray:
        """Return which cells each genome shows, of shape (genomes, cells)."""
        [batch] = self.parts
        firsts = batch.pool.starts[batch.rules[:, _BITS_PLACE]]
        positions = firsts[:, None] + np.arange(len(self.composition))
        return np.asarray(batch.pool.tokens["value"][positions] > 0)

    def genome(self, index: int = 0) -> Genome:
        [bits] = self[[index]].bits().tolist()
        return BitGenome((), originals=self._originals(), bits="".join("01"[bit] for bit in bits))

    def grow(self, grower: Grower) -> Iterator[Grown]:
        """Yield `BitForms`. Each bounding box is the whole composition."""
        composition = self.composition
        bits = self.bits()
        cells = np.zeros((bits.sum(), CELL_COLUMNS), np.int32)
        cells[:, : composition.dimensions] = composition.indices[bits.nonzero()[1]]
        boxes = np.zeros((len(self), 2, 3), np.int32)
        boxes[:, HIGH, : composition.dimensions] = np.subtract(composition.shape, 1)
        offsets = np.append(0, bits.sum(axis=1).cumsum())
        outcomes = np.zeros(len(self), OUTCOME)
        outcomes["fits"] = True
        forms = BitForms(
            self.lattice,
            cells,
            offsets,
            boxes,
            None if isinstance(composition, Arrangement) else composition.cuts,
            composition=composition,
            bits=bits,
        )
        yield Grown(forms, outcomes)

    def _has_sound_boxes(self, number_count: int) -> bool:
        box_count, left_over = divmod(number_count, 2 * LATTICES[self.lattice].dimensions)
        if left_over or not geometry.MIN_BOXES <= box_count <= geometry.MAX_BOXES:
            return False
        boxes = self._originals()
        return boxes == tuple(geometry.tidy_box(_numbers_of(box)) for box in boxes)

    def _has_sound_polygons(self, number_count: int) -> bool:
        if not 0 < number_count <= 3 * MAX_SIDES:
            return False
        try:
            polygons = self._originals()
            return polygons == composed(list(map(tidy_polygon, polygons)))
        except InputError:
            return False

    def is_sound(self) -> bool:
        [batch] = self.parts
        if not is_well_formed(batch) or len(batch.heads) != len(_HEADS):
            return False
        coordinates = batch.tokens_of(0, _BOXES_PLACE)
        are_sound = self._has_sound_polygons if self._has_polygons() else self._has_sound_boxes
        if not are_sound(len(coordinates)) or self.lattice != _lattice_of(self._originals()):
            return False
        share_boxes = all(
            batch.tokens_of(index, _BOXES_PLACE).tobytes() == coordinates.tobytes()
            for index in range(len(self))
        )
        bit_counts = np.diff(batch.pool.starts)[batch.rules[:, _BITS_PLACE]]
        return share_boxes and bool((bit_counts == len(self.composition)).all())
