"""Genomes that are a list of whole numbers: the height of a column on each cell of the ground.

Each is written as a start line that draws its columns, so it is grown, printed and stored as any
rules are. The operators are the usual ones for numbers, rounded to whole cells.
"""

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from evolution.arrays import Int32Array, Int64Array, UInt8Array, UInt64Array
from evolution.encodings import base
from evolution.encodings.base import NO_PARENT, Encoding, Offspring, StartRulesSettings, weight
from evolution.encodings.genomes import Genome, Genomes
from evolution.encodings.streams import numpy_random
from evolution.errors import SettingsError
from evolution.geometry.lattices import LatticeName
from evolution.rules import tokens as t
from evolution.rules.batches import Pool
from evolution.rules.syntax import Arithmetic
from evolution.settings import setting

MAX_COLUMNS = 1_000

_OPERATORS = (*base.COMMON_OPERATORS, "shift_heights", "cross_heights")
_SHIFTED, _CROSSED = range(len(base.COMMON_OPERATORS), len(_OPERATORS))
# The distribution indices of Deb and Jain (2014). Higher ones keep a child nearer to its parents.
_MUTATION_INDEX = 20
_CROSSOVER_INDEX = 30


class ColumnSettings(StartRulesSettings):
    encoding: Literal["columns"] = setting(
        "columns", "Encoding", "A height for each cell of the ground.", group="Genome"
    )
    weight_shift_heights: float = weight(
        "Mutation", "Shift heights", "One or a few, mostly little."
    )
    weight_cross_heights: float = weight("Crossover", "Heights", "Take about half from the mate.")


def _template_text(lattice: LatticeName, width: int, depth: int) -> str:
    """Return rules that draw the ground, and a column of no height on each of its cells."""
    if lattice == "square":  # There the turtle begins by heading up, and elsewhere along x.
        return "lattice square\nstart " + " right forward left ".join(["[ forward(0) ]"] * width)
    row = " forward ".join(["[ up forward(0) ]"] * width)
    return "lattice cubic\nstart " + " right forward left ".join([f"[ {row} ]"] * depth)


@base.register_encoding
class Columns(Encoding):
    """Its settings also have the site's sides, as those of a user's own problem do."""

    name = "columns"
    settings_model = ColumnSettings
    operators = _OPERATORS
    general_settings = {"crossover_rate": 0.9, "second_mutation": 0.5}

    def __init__(self, settings: Any, lattice: LatticeName, arithmetic: Arithmetic) -> None:
        if lattice not in ("cubic", "square"):
            cause = f"columns stand on lattice cubic or square; got {lattice}"
            raise SettingsError({"encoding": cause})
        width = settings.site_width
        depth = getattr(settings, "site_depth", 1)
        if width * depth > MAX_COLUMNS:
            cause = f"the ground may have at most {MAX_COLUMNS:,} columns; got {width} × {depth}"
            raise SettingsError({"site_width": cause})
        self._settings = settings
        self._highest: int = settings.site_height - 1  # Above the ground's own cell.
        [self._template] = Genome.read(_template_text(lattice, width, depth)).compile().parts
        self._is_height = self._template.pool.tokens["kind"] == t.NUMBER

        given = settings.start_genome(Genome, lattice)
        self._given: Genomes | None = given and given.compile()
        if self._given and not self.can_vary(self._given):
            cause = "should be the rules of a design of this problem, with only the heights changed"
            raise SettingsError({"start_rules": cause})

    def genome_bytes(self) -> int:
        return self._template.pool.tokens.nbytes

    def _start_lines(self, genomes: Genomes) -> t.Tokens:
        [batch] = genomes.parts
        firsts = batch.pool.starts[batch.rules[:, 0]]
        return batch.pool.tokens[firsts[:, None] + np.arange(len(self._is_height))]

    def _heights(self, genomes: Genomes) -> Int64Array:
        """Return the heights, of shape (genomes, columns)."""
        return self._start_lines(genomes)["value"][:, self._is_height].astype(np.int64)

    def _genomes(self, heights: Int64Array) -> Genomes:
        count = len(heights)
        tokens = np.tile(self._template.pool.tokens, (count, 1))
        tokens["value"][:, self._is_height] = heights
        batch = replace(
            self._template,
            pool=Pool(tokens.ravel(), tokens.shape[1] * np.arange(count + 1, dtype=np.int64)),
            rules=np.arange(count, dtype=np.int32).reshape(-1, 1),
            rewrites=np.zeros(count, np.int32),
            used=np.zeros((count, 1), bool),
        )
        return Genomes((batch,))

    def can_vary(self, genomes: Genomes) -> bool:
        if type(genomes) is not Genomes or genomes.lattice != self._template.lattice:
            return False
        [batch] = genomes.parts
        lengths = np.diff(batch.pool.starts)[batch.rules]
        if len(batch.heads) > 1 or (lengths != len(self._is_height)).any():
            return False
        redrawn = self._genomes(self._heights(genomes).clip(0, self._highest))
        return bool((self._start_lines(genomes) == self._start_lines(redrawn)).all())

    def adopt(self, genomes: Genomes, before: Any, streams: UInt64Array) -> Genomes:
        """Cut the columns down to a lower site. The ground cannot change."""
        for name in ("site_width", "site_depth"):
            if getattr(self._settings, name, 1) != getattr(before, name, 1):
                cause = f"these genomes have a height for each of {getattr(before, name)} cells"
                raise SettingsError({name: f"{cause}; got {getattr(self._settings, name)}"})
        return self._genomes(self._heights(genomes).clip(0, self._highest))

    def _shifted(self, heights: Int64Array, random: np.random.Generator) -> Int64Array:
        """Change one height or more by polynomial mutation (Deb and Goyal 1996)."""
        count = len(heights)
        is_changed = random.random(count) < 1 / count
        is_changed[random.integers(count)] |= not is_changed.any()
        shares = 1 - random.random(count) ** (1 / (_MUTATION_INDEX + 1))
        steps = np.ceil(shares * self._highest) * np.where(random.random(count) < 0.5, -1, 1)
        return np.asarray((heights + is_changed * steps).clip(0, self._highest), np.int64)

    def _crossed(
        self, own: Int64Array, mate: Int64Array, random: np.random.Generator
    ) -> Int64Array:
        """Blend half of the heights by simulated binary crossover (Deb and Agrawal 1995)."""
        lots, sides, takes = random.random((3, len(own)))
        spread = np.where(lots < 0.5, 2 * lots, 0.5 / (1 - lots)) ** (1 / (_CROSSOVER_INDEX + 1))
        blended = (own + mate + np.where(sides < 0.5, -spread, spread) * (own - mate)) / 2
        heights = np.where(takes < 0.5, np.rint(blended), own)
        return np.asarray(heights.clip(0, self._highest), np.int64)

    def first(self, streams: UInt64Array) -> Offspring:
        """Make random heights or, with start rules, those and mutations of them."""
        no_parents = np.full((len(streams), 2), NO_PARENT, np.int32)
        if self._given:
            requests = np.full(len(streams), base.MUTATE, np.uint8)
            requests[0] = base.COPY
            varied = self.vary(self._given, np.zeros_like(no_parents), requests, streams)
            varied.operators[varied.operators == base.COPIED] = base.GIVEN
            return varied._replace(parents=no_parents)
        count = self._is_height.sum()
        heights = [numpy_random(each).integers(self._highest + 1, size=count) for each in streams]
        operators = np.full(len(streams), base.RANDOM, np.uint8)
        return Offspring(self._genomes(np.array(heights)), no_parents, operators)

    def vary(
        self, genomes: Genomes, parents: Int32Array, requests: UInt8Array, streams: UInt64Array
    ) -> Offspring:
        """Make children. One that crossing leaves as its parent is mutated instead."""
        heights = self._heights(genomes)
        children = heights[parents[:, 0]]
        operators = np.full(len(requests), base.COPIED, np.uint8)
        for slot in np.flatnonzero(requests != base.COPY):
            random = numpy_random(streams[slot])
            own, mate = heights[parents[slot]]
            if requests[slot] == base.CROSS and self._settings.weight_cross_heights:
                children[slot] = self._crossed(own, mate, random)
                operators[slot] = _CROSSED
            if self._settings.weight_shift_heights and (children[slot] == own).all():
                children[slot] = self._shifted(own, random)
                operators[slot] = _SHIFTED

        operators[(children == heights[parents[:, 0]]).all(axis=1)] = base.COPIED
        parents = parents.copy()
        parents[operators != _CROSSED, 1] = NO_PARENT
        return Offspring(self._genomes(children), parents, operators)
