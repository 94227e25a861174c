"""Users' text inside our own, when it may run from right to left."""

from unicodedata import bidirectional

_FIRST_STRONG_ISOLATE = "\u2068"
_POP_ISOLATE = "\u2069"
_RIGHT_TO_LEFT = {"R", "AL", "AN", "RLE", "RLO", "RLI"}


def isolated(text: str) -> str:
    """Return text that keeps its own direction within a sentence, and leaves the rest alone.

    Text that only runs from left to right is returned as it is.
    """
    if _RIGHT_TO_LEFT.isdisjoint(map(bidirectional, text)):
        return text
    return f"{_FIRST_STRONG_ISOLATE}{text}{_POP_ISOLATE}"
