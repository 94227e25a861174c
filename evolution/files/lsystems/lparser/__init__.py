"""LParser's .ls files, in the layout of either of its versions."""

from evolution.files.lsystems.letters import Drawing
from evolution.files.lsystems.lparser import drawing, labelled, lattice, ordered
from evolution.files.lsystems.lparser.definition import Definition
from evolution.files.lsystems.translation import System


def recognises(text: str) -> bool:
    return ordered.recognises(text) or labelled.recognises(text)


def _define(text: str) -> Definition:
    return ordered.define(text) if ordered.recognises(text) else labelled.define(text)


def read(text: str) -> System:
    """Read a file for the lattice translation."""
    return lattice.system_of(_define(text))


def draw(text: str) -> Drawing:
    """Translate a file to the continuous language."""
    return drawing.drawing_of(_define(text))
