"""The encoding of bit strings as a search sees it."""

from typing import Any

import numpy as np

from evolution.analysis import subshapes
from evolution.analysis.subshapes import Admission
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
from evolution.errors import SettingsError
from evolution.geometry.boxes import Composition, composition_of
from evolution.geometry.lattices import LatticeName
from evolution.kernels import Array
from evolution.rules.syntax import Arithmetic
from evolution.rules.tokens import TOKEN

OPERATORS = (*base.COMMON_OPERATORS, *MUTATIONS, *CROSSOVERS)

_TRIES = 8


def _random_from(stream: Array) -> np.random.Generator:
    random = np.random.default_rng(stream[0])
    stream[0] = random.integers(2**63)
    return random


def check_admission(composition: Composition, admission: Admission) -> None:
    if admission.least > len(composition):
        cause = f"these boxes make only {len(composition)} cells; got {admission.least}"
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
    """Its settings are a `BoxSettings` and an `AdmissionSettings` at once."""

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
        return genomes.composition.boxes == self.composition.boxes

    def _offspring(self, made: list[tuple[str, Array]], parents: Array) -> Offspring:
        genomes = BitGenomes.of(self.composition.boxes, np.array([row for _, row in made]))
        return Offspring(
            genomes, parents, np.array([OPERATORS.index(name) for name, _ in made], np.uint8)
        )

    def first(self, streams: Array) -> Offspring:
        """Admitted subshapes. If there are few, each of them in turn."""
        size, orphans = len(streams), np.full((len(streams), 2), NO_PARENT, np.int32)
        if self._given:
            requests = np.append(base.COPY, np.full(size - 1, base.MUTATE))
            genomes, _, operators = self.vary(self._given, 0 * orphans, requests, streams)
            operators[operators == base.COPIED] = base.GIVEN
            return Offspring(genomes, orphans, operators)
        rows = subshapes.first_admitted(self.composition, self.admission, size + 1)
        if len(rows) > size:
            randoms = map(_random_from, streams)
            rows = [subshapes.random_admitted(self.composition, self.admission, r) for r in randoms]
        return self._offspring(
            [("random", rows[slot % len(rows)]) for slot in range(size)], orphans
        )

    def _child(self, request: int, own: Array, mate: Array, stream: Array) -> tuple[str, Array]:
        weights, names = (
            self._weights.get(request),
            CROSSOVERS if request == base.CROSS else MUTATIONS,
        )
        if weights is not None and weights.any():
            random = _random_from(stream)
            for _ in range(_TRIES):
                operator = names[
                    weights.cumsum().searchsorted(random.random() * weights.sum(), "right")
                ]
                child = child_of(operator, own, mate, random)
                if (child != own).any():
                    return operator, child
        return "copy", own

    def vary(self, genomes: Genomes, parents: Array, requests: Array, streams: Array) -> Offspring:
        assert isinstance(genomes, BitGenomes)
        rows = genomes.bits()
        made = [
            self._child(request, rows[own], rows[mate], stream)
            for (own, mate), request, stream in zip(
                parents, requests.tolist(), streams, strict=True
            )
        ]
        parents = parents.copy()
        parents[[name not in CROSSOVERS for name, _ in made], 1] = NO_PARENT
        return self._offspring(made, parents)
