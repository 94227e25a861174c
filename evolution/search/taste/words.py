"""Words for liking less or more of a measure, which can follow "The picks favour"."""

import re

from evolution.analysis.features import Feature
from evolution.problems.measures import FEASIBLE, Measure

# Labels are told apart by their first words, or by their last before a word such as "per".
_PLURAL = re.compile(r"[^siu']s$")
_PARTICIPLE = re.compile(r"(ed|able|^extra)$")
_LEVEL = re.compile(r"^(\w{3,}est|worst|mean) |\b(ratio|score|margin|share|axis|size|term)$")


def _in_a_sentence(label: str) -> str:
    """Return a label without its first capital, unless it has others, as an acronym does."""
    return label.lower() if label[1:].islower() else label


def feature_of(measure: Measure) -> Feature:
    """Return a measure with words such as "designs with fewer legs" and "with more stability"."""
    label = _in_a_sentence(measure.label)
    head = re.split(" per | of | with | apart", label)[0]
    if measure.unit == FEASIBLE.unit and _PARTICIPLE.search(label):
        less, more = f"that are not {label}", f"that are {label}"
    elif measure.unit == FEASIBLE.unit and _PLURAL.search(label):  # A verb, such as "stands".
        less, more = f"that do not {label[:-1]}", f"that {label[:-1]}"
    elif measure.unit == FEASIBLE.unit:
        less, more = f"without {label}", f"with {label}"
    elif _PLURAL.search(head):
        less, more = f"with fewer {label}", f"with more {label}"
    elif _PARTICIPLE.search(label) and _PLURAL.search(measure.unit):
        less, more = f"with fewer {label} {measure.unit}", f"with more {label} {measure.unit}"
    elif _PARTICIPLE.search(label) and " " in label:
        less, more = f"with less of the {label}", f"with more of the {label}"
    elif _LEVEL.search(head):
        less, more = f"with a smaller {label}", f"with a greater {label}"
    else:
        less, more = f"with less {label}", f"with more {label}"
    return Feature(f"measure:{measure.name}", f"designs {less}", f"designs {more}")
