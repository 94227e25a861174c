"""Reading a brief's file."""

from pathlib import Path

from evolution.files.text import read_text
from evolution.problems.briefs.parsing.document import MAX_CHARACTERS


def load_brief(path: Path) -> str:
    """Return the text of a brief, in whichever encoding it was saved."""
    return read_text(path, max_bytes=4 * MAX_CHARACTERS)
