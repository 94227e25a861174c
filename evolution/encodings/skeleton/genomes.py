"""A skeleton as text, and as a batch."""

from functools import cached_property
from math import dist

import numpy as np

from evolution.analysis.struts import draw_struts
from evolution.arrays import BoolArray, FloatArray
from evolution.encodings.adapted import AdaptedGenomes
from evolution.encodings.marked import MarkedGenome
from evolution.encodings.skeleton.turtle import Skeleton, draw

_SKETCH_SHAPE = (40, 40, 40)


def strut_rows(skeleton: Skeleton) -> FloatArray:
    """Return the struts as `draw_struts` takes them."""
    rows = [(*strut.start, *strut.end, strut.width) for strut in skeleton.struts]
    return np.array(rows, float).reshape(-1, 7)


def _likely_cost(skeleton: Skeleton) -> float:
    """Return a figure that grows with the time to adapt a skeleton: its volume by its rounds."""
    volume = sum(dist(strut.start, strut.end) * strut.width**2 for strut in skeleton.struts)
    return volume * skeleton.rounds


class SkeletonGenome(MarkedGenome):
    written_as = "a skeleton"
    first_line = "skeleton"

    @cached_property
    def skeleton(self) -> Skeleton:
        return draw(self.rule_sets[0])

    def count_commands(self) -> int:
        return self.skeleton.commands

    def compile(self) -> "SkeletonGenomes":
        return SkeletonGenomes.of([self.entry()])


class SkeletonGenomes(AdaptedGenomes):
    kind = "skeleton"
    genome_type = SkeletonGenome

    def skeleton(self, index: int) -> Skeleton:
        return SkeletonGenome.read(self.entries[index].text).skeleton

    def costliest_first(self) -> list[int]:
        costs = [
            0 if entry.adapted else _likely_cost(self.skeleton(row))
            for row, entry in enumerate(self.entries)
        ]
        return sorted(range(len(self)), key=costs.__getitem__, reverse=True)

    def sketch(self, index: int) -> tuple[BoolArray, int]:
        skeleton = self.skeleton(index)
        return draw_struts(strut_rows(skeleton), _SKETCH_SHAPE), skeleton.commands
