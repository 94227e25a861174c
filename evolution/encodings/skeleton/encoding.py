"""The skeleton encoding as a search sees it."""

from contextlib import suppress
from random import Random
from typing import Any

from evolution.arrays import UInt64Array
from evolution.encodings import base
from evolution.encodings.adapted import Entry
from evolution.encodings.base import register_encoding
from evolution.encodings.entrywise import Child, EntryEncoding
from evolution.encodings.genomes import Genomes
from evolution.encodings.skeleton import random_parts
from evolution.encodings.skeleton.genomes import SkeletonGenome, SkeletonGenomes
from evolution.encodings.skeleton.members import Parts, command
from evolution.encodings.skeleton.operators import CROSSOVERS, MUTATIONS, Occasion, add
from evolution.encodings.skeleton.settings import Anchors, SkeletonSettings
from evolution.errors import RuleError
from evolution.geometry.lattices import LatticeName
from evolution.rules.syntax import Arithmetic

_TRIES = 8
_SEARCHES_OVER_SIZES = ("trade-offs", "atlas")


def _parts_of(entry: Entry) -> Parts:
    return Parts.of(SkeletonGenome.read(entry.text))


@register_encoding
class SkeletonEncoding(EntryEncoding):
    """Its settings also have the `brief`, the site's `anchors`, and the run's `search`."""

    name = "skeleton"
    settings_model = SkeletonSettings
    mutations = tuple(MUTATIONS)
    crossovers = tuple(CROSSOVERS)
    operators = (*base.COMMON_OPERATORS, *MUTATIONS, *CROSSOVERS)
    genome_type = SkeletonGenome
    genomes_type = SkeletonGenomes

    def __init__(self, settings: Any, lattice: LatticeName, arithmetic: Arithmetic) -> None:
        super().__init__(settings, lattice, arithmetic)
        self._anchors: Anchors = settings.anchors
        self._varies_size = settings.search in _SEARCHES_OVER_SIZES

    def _with_size(self, parts: Parts, random: Random) -> Parts:
        """Give a skeleton a count of cells if the search wants all sizes, and it has none."""
        if not self._varies_size or parts.genome().skeleton.cells:
            return parts
        least, most = self._anchors.cell_range
        return parts.with_setting("cells", round(least * (most / least) ** random.random()))

    def adopt(self, genomes: Genomes, before: Any, streams: UInt64Array) -> Genomes:
        """Drop the cells that another brief, or other rounds, have made of the skeletons.

        Struts lie in percent of the site, so they stretch with it. So does a count of cells.
        """
        assert isinstance(genomes, SkeletonGenomes)
        has_new_rounds = self.settings.rounds != before.rounds
        if self.settings.brief == before.brief and not has_new_rounds:
            return genomes
        scale = len(self._anchors.room) / len(before.anchors.room)
        entries = []
        for entry in genomes.entries:
            own = parts = _parts_of(entry)
            if has_new_rounds:
                parts = parts.with_setting("rounds", self.settings.rounds)
            if scale != 1 and (cells := own.genome().skeleton.cells):
                parts = parts.with_setting("cells", max(round(cells * scale), 1))
            entries.append(Entry(entry.text) if parts == own else parts.genome().entry())
        return SkeletonGenomes.of(entries)

    def random_entry(self, random: Random) -> Entry:
        opening = (
            command("rounds", self.settings.rounds),
            command("blur", round(0.2 * 8 ** random.random(), 2)),
            command("tension", round(random.random(), 2)),
            command("prune", round(0.01 * 100 ** random.random(), 2)),
        )
        parts = Parts(opening, members=(), productions=(), rewrites=random.randint(2, 3))
        parts = random_parts.with_every_style(parts, random)
        for _ in range(random.randint(1, self.settings.members)):
            parts = random_parts.with_new_member(parts, self._anchors, random)
        return self._with_size(parts, random).genome().entry()

    def child_of(self, request: int, parent: Entry, mate: Entry, random: Random) -> Child:
        """Draw operators until one changes the rules. If no crossover does, mutate."""
        if request == base.COPY:
            return Child("copy", parent)
        parts = random_parts.with_every_style(_parts_of(parent), random)
        occasion = Occasion(self._anchors, random, _parts_of(mate))
        for attempt in [request] * _TRIES + [base.MUTATE] * _TRIES:
            if name := self.draw_operator(attempt, random):
                operator = (MUTATIONS | CROSSOVERS)[name] if parts.members else add
                with suppress(RuleError):  # Rules that were written by hand can be made to explode.
                    entry = self._with_size(operator(parts, occasion), random).genome().entry()
                    if entry.text != parent.text:
                        return Child(name, entry)
        return Child("copy", parent)
