"""The encoding of bit strings as a search sees it."""

from typing import Any, NamedTuple

import numpy as np

from evolution.analysis import subshapes
from evolution.analysis.subshapes import Admission
from evolution.arrays import BoolArray, Int32Array, UInt8Array, UInt64Array
from evolution.encodings import base
from evolution.encodings.base import (
    NO_PARENT,
    Encoding,
    Offspring,
    register_encoding,
)
from evolution.encodings.bits.genomes import BitGenome, BitGenomes
from evolution.encodings.bits.operators import CROSSOVERS, MUTATIONS, child_of
from evolution.encodings.bits.settings import BoxSettings, read_boxes
from evolution.encodings.genomes import Genomes
from evolution.encodings.streams import numpy_random
from evolution.errors import SettingsError
from evolution.geometry.arrangement import Arrangement
from evolution.geometry.compositions import Composition, composition_of
from evolution.geometry.lattices import LatticeName
from evolution.numerals import counted
from evolution.rules.syntax import Arithmetic
from evolution.rules.tokens import TOKEN

OPERATORS = (*base.COMMON_OPERATORS, *MUTATIONS, *CROSSOVERS)

_TRIES = 8


class _Child(NamedTuple):
    operator: str
    bits: BoolArray  # (cells,)


def check_admission(composition: Composition, admission: Admission) -> None:
    """Raise `SettingsError` if no subshape of the composition can be admitted."""
    if admission.least > len(composition):
        kind = "polygons" if isinstance(composition, Arrangement) else "boxes"
        cells = counted(len(composition), "cell")
        cause = f"these {kind} make only {cells}; got {admission.least}"
        raise SettingsError({"min_cells": cause})
    if not len(admission.sizes(composition)):
        best = subshapes.best_mean(composition, admission.least)
        cause = (
            f"{admission.threshold:g} admits nothing: with {admission.least} or more cells the "
            f"best mean weight is {best:.4g}, so {subshapes.threshold_below(best):g} would"
        )
        raise SettingsError({"threshold": cause})


@register_encoding
class BitString(Encoding):
    """A genome has one bit for each cell of a composition, set if the cell is shown.

    Its settings are a `BoxSettings` and an `AdmissionSettings` at once.
    """

    name = "bits"
    settings_model = BoxSettings
    operators = OPERATORS
    genome_type = BitGenome
    genomes_type = BitGenomes
    requestable_operators = (*CROSSOVERS, *MUTATIONS, "copy")

    def __init__(self, settings: Any, lattice: LatticeName, arithmetic: Arithmetic) -> None:
        self._given: Genomes | None = None
        if settings.start_rules:
            if not BitGenome.recognises(settings.start_rules):
                cause = "this problem needs box lines and bits, not rules"
                raise SettingsError({"start_rules": cause})
            self._given = BitGenome.read(settings.start_rules).compile()
        self.composition = composition_of(read_boxes(settings.boxes))
        self.admission: Admission = settings.admission
        check_admission(self.composition, self.admission)
        self._weights = {
            request: np.array([getattr(settings, f"weight_{name}") for name in names], float)
            for request, names in ((base.MUTATE, MUTATIONS), (base.CROSS, CROSSOVERS))
        }

    def genome_bytes(self) -> int:
        return len(self.composition) * TOKEN.itemsize

    def can_vary(self, genomes: Genomes) -> bool:
        if not isinstance(genomes, BitGenomes):
            return False
        return genomes.composition.originals == self.composition.originals

    def adopt(self, genomes: Genomes, before: Any, streams: UInt64Array) -> Genomes:
        if not self.can_vary(genomes):
            cause = (
                "each bit of these genomes stands for a cell of the boxes that they were bred on"
            )
            raise SettingsError({"boxes": f"{cause}, so other boxes need a new run"})
        return genomes

    def _offspring(self, children: list[_Child], parents: Int32Array) -> Offspring:
        bits = np.array([child.bits for child in children])
        operators = np.array([OPERATORS.index(child.operator) for child in children], np.uint8)
        return Offspring(BitGenomes.of(self.composition.originals, bits), parents, operators)

    def first(self, streams: UInt64Array) -> Offspring:
        """Make random admitted subshapes or, with start rules, those bits and mutations of them.

        If no more subshapes are admitted than there are slots, each is made, over and over.
        """
        size = len(streams)
        no_parents = np.full((size, 2), NO_PARENT, np.int32)
        if self._given:
            requests = np.full(size, base.MUTATE, np.uint8)
            requests[0] = base.COPY
            parents = np.zeros_like(no_parents)
            genomes, _, operators = self.vary(self._given, parents, requests, streams)
            operators[operators == base.COPIED] = base.GIVEN
            return Offspring(genomes, no_parents, operators)
        rows = subshapes.first_admitted(self.composition, self.admission, size + 1)
        if len(rows) > size:
            rows = [
                subshapes.random_admitted(self.composition, self.admission, numpy_random(stream))
                for stream in streams
            ]
        children = [_Child("random", rows[slot % len(rows)]) for slot in range(size)]
        return self._offspring(children, no_parents)

    def _child(
        self, request: int, parent: BoolArray, mate: BoolArray, stream: UInt64Array
    ) -> _Child:
        """Draw operators until one changes a bit, or else return a copy of the parent."""
        weights = self._weights.get(request)
        if weights is None or not weights.any():
            return _Child("copy", parent)
        names = CROSSOVERS if request == base.CROSS else MUTATIONS
        random = numpy_random(stream)
        for _ in range(_TRIES):
            drawn = random.random() * weights.sum()
            operator = names[weights.cumsum().searchsorted(drawn, "right")]
            bits = child_of(operator, parent, mate, random)
            if (bits != parent).any():
                return _Child(operator, bits)
        return _Child("copy", parent)

    def vary(
        self, genomes: Genomes, parents: Int32Array, requests: UInt8Array, streams: UInt64Array
    ) -> Offspring:
        assert isinstance(genomes, BitGenomes)
        bits = genomes.bits()
        children = []
        for slot, request in enumerate(requests.tolist()):
            parent, mate = parents[slot]
            children.append(self._child(request, bits[parent], bits[mate], streams[slot]))

        has_one_parent = [child.operator not in CROSSOVERS for child in children]
        parents = parents.copy()
        parents[has_one_parent, 1] = NO_PARENT
        return self._offspring(children, parents)
