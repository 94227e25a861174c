"""Genomes that are no L-system: boxes, and a bit for each cell that they are cut into.

Compiled, such a genome has two places, like a start line and one rule. The first holds the boxes'
coordinates and the second the bits, all as number tokens.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from evolution.arrays import BoolArray, Int64Array
from evolution.encodings.bits.typed_boxes import read_box
from evolution.encodings.genomes import Genome, Genomes
from evolution.errors import InputError, RuleError, shorten
from evolution.geometry import boxes as geometry
from evolution.geometry.boxes import Box, Composition, composition_of
from evolution.geometry.form import CELL_COLUMNS, HIGH, Forms
from evolution.geometry.lattices import LATTICES, LatticeName
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch
from evolution.rules.growth import OUTCOME, Grower, Grown
from evolution.rules.parser import code_lines
from evolution.rules.soundness import is_well_formed

_BOXES_PLACE, _BITS_PLACE = range(2)
_HEADS = np.array([t.START + 1, t.START + 2], np.int32)  # Stored generations hold these numbers.
_FIRST_LINE = re.compile(r"(box|bits)\s+[-+.\d]")


def _lattice_of(boxes: Sequence[Box]) -> LatticeName:
    return "square" if len(boxes[0]) == 4 else "cubic"


@dataclass(frozen=True, kw_only=True)
class BitGenome(Genome):
    """It has no rule sets."""

    written_as = "boxes and bits"
    subjects = ()

    boxes: tuple[Box, ...]
    bits: str  # A 0 or a 1 for each cell.

    @classmethod
    def recognises(cls, text: str) -> bool:
        _, first_line = next(code_lines(text), (0, ""))
        return bool(_FIRST_LINE.match(first_line.lstrip()))

    @classmethod
    def read(cls, text: str) -> Self:
        """Read `box` lines and `bits` lines. Bits may be spaced out, and go on over several."""
        boxes: list[Box] = []
        bits = ""
        number = 1
        try:
            for number, code in code_lines(text):  # noqa: B007 (an error names the last line read)
                keyword, *words = code.split()
                if keyword == "box":
                    box = read_box(" ".join(words))
                    geometry.check_next(boxes, box)
                    boxes.append(box)
                elif keyword == "bits" and set("".join(words)) <= {"0", "1"}:
                    bits += "".join(words)
                else:
                    found = shorten(code.strip())
                    raise InputError(f"expected a box, or bits of 0 and 1; got '{found}'")
            geometry.check_enough(boxes)
            cells = len(composition_of(tuple(boxes)))
            if len(bits) != cells:
                cause = f"these boxes make {cells:,} cells, and there are {len(bits):,} bits"
                raise InputError(cause)
        except RuleError:
            raise
        except InputError as error:
            raise RuleError(str(error), number, 1) from None
        return cls((), boxes=tuple(boxes), bits=bits)

    @property
    def lattice(self) -> LatticeName:
        return _lattice_of(self.boxes)

    def text(self) -> str:
        lines = [f"box {geometry.box_text(box)}" for box in self.boxes]
        return "\n".join([*lines, f"bits {self.bits}", ""])

    def compile(self) -> Genomes:
        return BitGenomes.of(self.boxes, np.array([[bit == "1" for bit in self.bits]]))

    def rule_labels(self) -> list[str]:
        return ["start"]


@dataclass(frozen=True, eq=False, kw_only=True)
class BitForms(Forms):
    """Forms whose cells are indices among the cuts of one composition."""

    composition: Composition
    bits: BoolArray  # (forms, cells of the composition)

    def take(self, indices: Int64Array) -> Self:
        return replace(super().take(indices), bits=self.bits[indices])


class BitGenomes(Genomes):
    """All of a batch have the same boxes."""

    grow_plainly = False

    @classmethod
    def of(cls, boxes: Sequence[Box], bits: BoolArray) -> Self:
        """Compile genomes from their bits, of shape (genomes, cells)."""
        count, cells = bits.shape
        coordinates = np.ravel(boxes)
        tokens = np.empty(len(coordinates) + bits.size, t.TOKEN)
        tokens["kind"] = t.NUMBER
        tokens["value"] = np.concatenate([coordinates, bits.ravel()])
        starts = np.append(0, len(coordinates) + cells * np.arange(count + 1, dtype=np.int64))
        batch = RuleBatch(
            lattice=_lattice_of(boxes),
            arithmetic="real",
            heads=_HEADS,
            pool=Pool(tokens, starts),
            rules=np.column_stack([np.zeros(count), np.arange(count) + 1]).astype(np.int32),
            rewrites=np.zeros(count, np.int32),
            used=np.zeros((count, len(_HEADS)), bool),
        )
        return cls((batch,))

    @classmethod
    def recognises(cls, parts: Sequence[RuleBatch]) -> bool:
        return len(parts) == 1 and parts[0].heads[:1].tolist() == [_HEADS[_BOXES_PLACE]]

    def _boxes(self) -> tuple[Box, ...]:
        coordinates = self.parts[0].tokens_of(0, _BOXES_PLACE)["value"]
        boxes = coordinates.reshape(-1, 2 * LATTICES[self.lattice].dimensions)
        return tuple(map(tuple, boxes.tolist()))

    @property
    def composition(self) -> Composition:
        return composition_of(self._boxes())

    def bits(self) -> BoolArray:
        """Return which cells each genome shows, of shape (genomes, cells)."""
        [batch] = self.parts
        firsts = batch.pool.starts[batch.rules[:, _BITS_PLACE]]
        positions = firsts[:, None] + np.arange(len(self.composition))
        return np.asarray(batch.pool.tokens["value"][positions] > 0)

    def genome(self, index: int = 0) -> Genome:
        [bits] = self[[index]].bits().tolist()
        return BitGenome((), boxes=self.composition.boxes, bits="".join("01"[bit] for bit in bits))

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
            composition.cuts,
            composition=composition,
            bits=bits,
        )
        yield Grown(forms, outcomes)

    def is_sound(self) -> bool:
        [batch] = self.parts
        if not is_well_formed(batch) or len(batch.heads) != len(_HEADS):
            return False
        coordinates = batch.tokens_of(0, _BOXES_PLACE)
        box_count, left_over = divmod(len(coordinates), 2 * LATTICES[self.lattice].dimensions)
        if left_over or not geometry.MIN_BOXES <= box_count <= geometry.MAX_BOXES:
            return False
        boxes = self._boxes()
        if boxes != tuple(map(geometry.tidy_box, boxes)) or self.lattice != _lattice_of(boxes):
            return False
        share_boxes = all(
            batch.tokens_of(index, _BOXES_PLACE).tobytes() == coordinates.tobytes()
            for index in range(len(self))
        )
        bit_counts = np.diff(batch.pool.starts)[batch.rules[:, _BITS_PLACE]]
        return share_boxes and bool((bit_counts == len(self.composition)).all())
