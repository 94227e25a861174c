"""Genomes whose problem adapts their forms, which is too costly to do again for every page.

Each keeps its text and, once it has been adapted, its cells. Both are stored.
"""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple, Self

import numpy as np

from evolution.arrays import BoolArray
from evolution.encodings.genomes import Genome, Genomes
from evolution.errors import InputError
from evolution.geometry.lattices import LatticeName
from evolution.geometry.voxels import PackedSolid, as_batch, form_of_solid
from evolution.rules.growth import OUTCOME, Grower, Grown


class Adapted(NamedTuple):
    solid: PackedSolid
    commands: int
    rewrites: int


class Refinement(NamedTuple):
    """A local search that a new genome is to get before it is scored."""

    seed: int
    steps: int
    heat: float  # The share of its aim that it may readily lose on the way.


@dataclass(eq=False, slots=True)
class Entry:
    """One genome. Its copies share it, so that it is adapted once."""

    text: str
    adapted: Adapted | None = None
    refinement: Refinement | None = None  # If set, adapting it also rewrites its text.


@dataclass(frozen=True, eq=False, kw_only=True)
class AdaptedGenomes(Genomes):
    """It has entries in place of parts."""

    grow_plainly = False
    kind: ClassVar[str]  # What stored generations call it.
    genome_type: ClassVar[type[Genome]]

    entries: tuple[Entry, ...]

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> Self:
        return cls((), entries=tuple(entries))

    @property
    def lattice(self) -> LatticeName:
        return "cubic"

    def __len__(self) -> int:
        return len(self.entries)

    def __getitem__(self, rows: slice | list[int]) -> Self:
        if isinstance(rows, slice):
            return replace(self, entries=self.entries[rows])
        return self.of([self.entries[row] for row in rows])

    def followed_by(self, others: Sequence[Self]) -> Self:
        return self.of([entry for group in (self, *others) for entry in group.entries])

    def genome(self, index: int = 0) -> Genome:
        return self.genome_type.read(self.entries[index].text)

    def rewrites_of(self, index: int) -> int:
        adapted = self.entries[index].adapted
        return adapted.rewrites if adapted else self.genome(index).rewrites

    @abstractmethod
    def sketch(self, index: int) -> tuple[BoolArray, int]:
        """Return what a genome draws with no problem to adapt it, and its count of commands."""

    def grow(self, grower: Grower) -> Iterator[Grown]:
        """Yield each genome's adapted cells, or its sketch if it has none."""
        for index, entry in enumerate(self.entries):
            if entry.adapted:
                solid = entry.adapted.solid.unpacked()
                commands = entry.adapted.commands
            else:
                solid, commands = self.sketch(index)
            outcomes = np.zeros(1, OUTCOME)
            outcomes["fits"] = True
            outcomes["rewrites"] = self.rewrites_of(index)
            outcomes["commands"] = outcomes["executed"] = commands
            yield Grown(as_batch(form_of_solid(solid)), outcomes)

    def is_sound(self) -> bool:
        try:
            for text in {entry.text for entry in self.entries}:
                self.genome_type.read(text)
        except InputError:
            return False
        return all(entry.adapted for entry in self.entries)
