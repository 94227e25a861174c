"""The boxes that bit strings are cut from, which subshapes are admitted, and operators' weights."""

import re
from contextlib import suppress
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from evolution.analysis.subshapes import Admission
from evolution.encodings.base import StartRulesSettings, weight
from evolution.encodings.bits.genomes import BitGenome
from evolution.encodings.bits.typed_boxes import restated_box
from evolution.encodings.bits.typed_polygons import check_next, read_original
from evolution.errors import InputError, RuleError, SettingsError, shorten, suggestion
from evolution.geometry.compositions import Original, Originals, composed, setting_text
from evolution.rules.parser import code_lines
from evolution.settings import Settings, setting

COMPOSITIONS = {
    "two-squares": "0 0 2 2; 1 1 3 3",
    "two-cubes": "0 1 1 2 3 3; 1 0 0 3 2 2",
    "five-boxes": "0 0 0 12 3 6; 8 0 3 12 12 9; 2 3 1 10 6 5; -3 0 4 4 6 10; 2 6 3 15 9 6",
    "turned-squares": "0 0 6 6; 3 3 9 9 turn 30",
    "two-triangles": "polygon 0 0  9 0  3 8; polygon 3 2  12 3  8 9",
    "ell-and-square": "polygon 0 0  8 0  8 3  3 3  3 8  0 8; 2 2 7 7 turn 20",
}

_MOST_CELLS = 11**3


def read_boxes(text: str) -> Originals:
    """Read an example's name, or boxes and polygons with semicolons or line breaks between."""
    text = COMPOSITIONS.get(text.strip(), text)
    if re.fullmatch(r"\s*[a-z][-a-z]*\s*", text):
        cause = f"should be coordinates, or one of {', '.join(COMPOSITIONS)}; got '{shorten(text)}'"
        raise InputError(cause + suggestion(text, COMPOSITIONS))
    originals: list[Original] = []
    for part in filter(str.strip, re.split(r"[;\n]", text)):
        try:
            original = read_original(part)
            check_next(originals, original)
        except InputError as error:
            kind = "polygon" if "polygon" in part.lower() else "box"
            raise InputError(f"{kind} {len(originals) + 1}: {error}") from None
        originals.append(original)
    return composed(originals)


def _restated_boxes(text: str) -> str:
    """Return a stored value of `boxes`, unchanged unless it would now be refused."""
    try:
        read_boxes(text)
    except InputError:
        return "; ".join(map(restated_box, filter(str.strip, re.split(r"[;\n]", text))))
    return text


def _restated_genome(text: str) -> str:
    """Return a stored value of `start_rules`, unchanged unless it would now be refused."""
    try:
        BitGenome.read(text)
    except InputError:
        lines = (code.strip() for _, code in code_lines(text))
        return "\n".join(
            f"box {restated_box(line[3:])}" if line.startswith("box") else line for line in lines
        )
    return text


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
        "Two to six with semicolons between, as two corners or as a polygon:"
        " 0 0 2 2; 1 1 3 3 turn 30; polygon 0 0 4 0 2 3.",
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
            text = values.get("start_rules")
            if isinstance(text, str) and BitGenome.recognises(text):
                return {**values, "boxes": setting_text(BitGenome.read(text).originals)}
        return values

    @classmethod
    def _restate_stored(cls, stored: dict[str, Any]) -> dict[str, Any]:
        for name, restate in (("boxes", _restated_boxes), ("start_rules", _restated_genome)):
            if isinstance(stored.get(name), str):
                with suppress(InputError):  # The field's own check reports it.
                    stored[name] = restate(stored[name])
        return super()._restate_stored(stored)

    @field_validator("boxes")
    @classmethod
    def _check_boxes(cls, text: str) -> str:
        read_boxes(text)
        return text
