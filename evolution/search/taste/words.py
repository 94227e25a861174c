"""Words for liking less or more of a measure, which can follow "The picks favour"."""

import re

from evolution.analysis.features import Feature
from evolution.problems.measures import FEASIBLE, Measure

# Labels are told apart by their first words, or by their last before a word such as "per".
_PLURAL = re.compile(r"[^siu']s$")
_PARTICIPLE = re.compile(r"(ed|able|^extra)$")
_EXTREME = re.compile(r"^(\w{3,}est|worst) ")
_LEVEL = re.compile(r"^mean |\b(ratio|score|term|error|stress|efficiency|utilisation)$")
_SIZE = re.compile(r"\b(margin|share|size|footprint)$")
_PLACE = re.compile(r"^(within|inside|outside|above|below)( reach| ground)?$")

# Labels that read well above a number, but not in a sentence. The gap is "less" or "more".
_PHRASES = {
    "Ixx": "with {} stiffness in bending about x",
    "Iyy": "with {} stiffness in bending about y",
    "Ixy": "with {} product moment of area",
    "Neutral axis": "whose neutral axis turns {} anticlockwise",
    "Facing": "that face the wind or flies {} squarely",
    "Below ground": "that reach {} deeply below ground",
    "Neighbours' sun": "that leave the neighbours {} sun",
    "Likeness of tops": "whose tops are {} alike",
}


def _in_a_sentence(label: str) -> str:
    """Return a label without its first capital, unless it has others, as an acronym does."""
    return label.lower() if label[1:].islower() else label


def feature_of(measure: Measure) -> Feature:
    """Return a measure with words such as "designs with fewer legs" and "with more stability"."""
    label = _in_a_sentence(measure.label)
    head = re.split(" per | of | with | apart", label)[0]
    if phrase := _PHRASES.get(measure.label):
        less, more = phrase.format("less"), phrase.format("more")
    elif measure.unit == FEASIBLE.unit and _PARTICIPLE.search(label):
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
    elif _PLACE.search(label) and _PLURAL.search(measure.unit):
        less, more = f"with fewer {measure.unit} {label}", f"with more {measure.unit} {label}"
    elif _EXTREME.search(head) or "'s " in head:
        less, more = f"in which the {label} is smaller", f"in which the {label} is greater"
    elif _LEVEL.search(head):
        less, more = f"with a lower {label}", f"with a higher {label}"
    elif _SIZE.search(head):
        less, more = f"with a smaller {label}", f"with a greater {label}"
    else:
        less, more = f"with less {label}", f"with more {label}"
    return Feature(f"measure:{measure.name}", f"designs {less}", f"designs {more}")
