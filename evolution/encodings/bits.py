"""Bit strings (Wang 2004, section 3.2.3): a bit for each cell of some overlapping boxes."""

import re
from contextlib import suppress
from fractions import Fraction
from typing import Any, Literal, Self

import numpy as np
from pydantic import field_validator, model_validator

from evolution.analysis import subshapes
from evolution.analysis.subshapes import Admission
from evolution.encodings import base
from evolution.encodings.base import NO_PARENT, Encoding, Offspring, StartRulesSettings, weight
from evolution.errors import InputError, RuleError, SettingsError, shorten, suggestion
from evolution.geometry.boxes import Box, Composition, check_enough, check_next, composition_of
from evolution.geometry.lattices import LatticeName
from evolution.kernels import Array
from evolution.rules import bits
from evolution.rules.genomes import Genomes
from evolution.rules.parser import parse
from evolution.rules.syntax import Arithmetic
from evolution.rules.tokens import TOKEN
from evolution.settings import Settings, setting

MUTATIONS = ("single", "multiple")
CROSSOVERS = (
    "cross_one_point",
    "cross_two_point",
    "cross_three_point",
    "cross_uniform",
    "cross_heuristic",
)
OPERATORS = (*base.COMMON_OPERATORS, *MUTATIONS, *CROSSOVERS)

COMPOSITIONS = {
    "two-squares": "0 0 2 2; 1 1 3 3",
    "two-cubes": "0 1 1 2 3 3; 1 0 0 3 2 2",
    "five-boxes": "0 0 0 12 3 6; 8 0 3 12 12 9; 2 3 1 10 6 5; -3 0 4 4 6 10; 2 6 3 15 9 6",
}

_MOST_CELLS = 11**3
_MOST_FLIPS = 5
_TRIES = 8


def read_boxes(text: str) -> tuple[Box, ...]:
    """An example's name, or each box's two corners, with semicolons or line breaks between."""
    text = COMPOSITIONS.get(text.strip(), text)
    if re.fullmatch(r"\s*[a-z][-a-z]*\s*", text):
        cause = f"should be coordinates, or one of {', '.join(COMPOSITIONS)}; got '{shorten(text)}'"
        raise InputError(cause + suggestion(text, COMPOSITIONS))
    boxes: list[Box] = []
    for part in filter(str.strip, re.split(r"[;\n]", text)):
        try:
            check_next(boxes, box := bits.read_box(part))
        except InputError as error:
            raise InputError(f"box {len(boxes) + 1}: {error}") from None
        boxes.append(box)
    check_enough(boxes)
    return tuple(boxes)


def _cells(default: int, title: str, description: str) -> Any:
    return setting(
        default, title, description, group="Score", unit="cells", main=True, ge=1, le=_MOST_CELLS
    )


class AdmissionSettings(Settings):
    threshold: float = setting(
        0.6,
        "Threshold",
        "The mean weight that a subshape must exceed. Lower ones reveal what only an expert sees.",
        group="Score",
        main=True,
        ge=0,
        le=1,
    )
    complexity: int = _cells(15, "Complexity", "The most cells that a subshape shows.")
    min_cells: int = _cells(4, "Fewest cells", "Keeps a run from shrinking to the one best cell.")

    @property
    def admission(self) -> Admission:
        return Admission(self.threshold, self.min_cells, self.complexity)

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.min_cells > self.complexity and "min_cells" not in self.model_fields_set:
            vars(self)["min_cells"] = self.complexity  # The default gives way.
        if self.min_cells > self.complexity:
            cause = f"should be at most the complexity, {self.complexity}; got {self.min_cells}"
            raise SettingsError({"min_cells": cause})
        return self


class BoxSettings(StartRulesSettings):
    encoding: Literal["bits"] = setting("bits", "Encoding", "A bit for each cell.", group="Genome")
    boxes: str = setting(
        "two-cubes",
        "Boxes",
        "Two to six, as two corners each with semicolons between: 0 0 2 2; 1 1 3 3.",
        group="Site",
        main=True,
        examples=COMPOSITIONS,
    )
    weight_single: float = weight("Mutation", "Single mutation", "Shows or hides one cell.")
    weight_multiple: float = weight("Mutation", "Multiple mutation", "Shows or hides two to five.")
    weight_cross_one_point: float = weight("Crossover", "One point", "The mate's bits after a cut.")
    weight_cross_two_point: float = weight(
        "Crossover", "Two points", "The mate's between two cuts."
    )
    weight_cross_three_point: float = weight("Crossover", "Three points", "Every other stretch.")
    weight_cross_uniform: float = weight("Crossover", "Uniform", "Each bit from either parent.")
    weight_cross_heuristic: float = weight("Crossover", "Heuristic", "A blend of both as integers.")

    @model_validator(mode="before")
    @classmethod
    def _take_boxes_from_start_rules(cls, values: Any) -> Any:
        with suppress(RuleError):  # The field's own check reports it.
            if isinstance(text := values.get("start_rules"), str) and (given := parse(text).bits):
                return {**values, "boxes": "; ".join(map(bits.box_text, given.boxes))}
        return values

    @field_validator("boxes")
    @classmethod
    def _check_boxes(cls, text: str) -> str:
        read_boxes(text)
        return text


def blend(one: Array, other: Array, share: float) -> Array:
    """share × one + (1 - share) × other, rounded, with the first bit the most significant."""
    first, second = (int("".join("01"[bit] for bit in each.tolist()), 2) for each in (one, other))
    blended = round(second + Fraction(share) * (first - second))
    return np.array([digit == "1" for digit in f"{blended:0{len(one)}b}"])


def _flipped(own: Array, count: int, random: np.random.Generator) -> Array:
    """Showing is as likely as hiding, or among a thousand cells a subshape could only grow."""
    chances = np.where(own, 1 / max(own.sum(), 1), 1 / max((~own).sum(), 1))
    flips = (random.exponential(size=len(own)) / chances).argsort()[:count]
    child = own.copy()
    child[flips] ^= True
    return child


def child_of(operator: str, own: Array, mate: Array, random: np.random.Generator) -> Array:
    if operator in MUTATIONS:
        count = 1 if operator == "single" else random.integers(2, _MOST_FLIPS + 1)
        return _flipped(own, int(count), random)
    if operator == "cross_heuristic":
        return blend(own, mate, random.random())
    if operator == "cross_uniform":
        return np.where(random.random(len(own)) < 0.5, mate, own)
    cuts = 1 + random.permutation(len(own) - 1)[: CROSSOVERS.index(operator) + 1]
    return np.where((np.arange(len(own))[:, None] >= cuts).sum(axis=1) % 2, mate, own)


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


class BitString(Encoding):
    """Its settings are a `BoxSettings` and an `AdmissionSettings` at once."""

    settings_model = BoxSettings
    operators = OPERATORS
    has_bits = True
    requestable_operators = (*CROSSOVERS, *MUTATIONS, "copy")

    def __init__(self, settings: Any, lattice: LatticeName, arithmetic: Arithmetic) -> None:
        given = parse(settings.start_rules).bits if settings.start_rules else None
        if settings.start_rules and not given:
            raise SettingsError({"start_rules": "this problem needs box lines and bits, not rules"})
        self._given = given and bits.compile_bits(given)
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
        is_alone = bits.holds_bits(genomes) and genomes.partner is None
        return is_alone and bits.composition_in(genomes).boxes == self.composition.boxes

    def _offspring(self, made: list[tuple[str, Array]], parents: Array) -> Offspring:
        genomes = bits.genomes_of(self.composition.boxes, np.array([row for _, row in made]))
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
        rows = bits.rows_of(genomes)
        made = [
            self._child(request, rows[own], rows[mate], stream)
            for (own, mate), request, stream in zip(
                parents, requests.tolist(), streams, strict=True
            )
        ]
        parents = parents.copy()
        parents[[name not in CROSSOVERS for name, _ in made], 1] = NO_PARENT
        return self._offspring(made, parents)
