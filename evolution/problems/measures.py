"""Measures: the named numbers that a problem works out from a form."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import isnan
from typing import Literal

from evolution.arrays import FloatArray

Measures = dict[str, float | None]  # One design's, by name. None for one that it does not have.

# The fitness of a design that has none. It ranks below every number.
UNSCORED = float("-inf")


@dataclass(frozen=True)
class Measure:
    """Describes one number that a problem works out from a form.

    `name` is its key in results and in stored runs. `label` is what pages call it, by default
    the name in words. `better` says which way is preferred, if either is.
    """

    name: str
    label: str = ""
    unit: str = ""
    better: Literal["higher", "lower"] | None = None
    description: str = ""

    def __post_init__(self) -> None:
        if not self.label:
            object.__setattr__(self, "label", in_words(str(self.name)))


def in_words(name: str) -> str:
    """Return a name as a label: `floor_area` becomes "Floor area"."""
    return name.replace("_", " ").replace("-", " ").capitalize()


# A problem with this measure has constraints, and its runs prefer any design that meets them.
FEASIBLE = Measure("feasible", "Feasible", "yes or no", "higher", "Whether it meets every limit.")


def by_name(names: Iterable[str], values: FloatArray) -> Measures:
    """Return one design's row of measures as a dict, with None in place of NaN."""
    pairs = zip(names, values.tolist(), strict=True)
    return {name: None if isnan(value) else value for name, value in pairs}
