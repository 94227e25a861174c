"""The manual's examples, for tests to run."""

import re
import textwrap
from pathlib import Path

from tests.live import ROOT

DOCS = ROOT / "docs"


def text_of(page: str) -> str:
    """The Markdown of a page, given by its path from docs/."""
    return (DOCS / page).read_text(encoding="utf-8")


def examples(page: str, language: str) -> list[str]:
    """A page's code blocks in a language, also those that are indented in a list."""
    blocks = re.findall(rf"```{language}\n(.*?)^ *```", text_of(page), re.DOTALL | re.MULTILINE)
    return [textwrap.dedent(block) for block in blocks]


def python_examples(page: str) -> list[str]:
    return examples(page, "python")


def table_rows(page: str, first_heading: str) -> list[list[str]]:
    """The cells of each row of the table whose first column has this heading."""
    [table] = re.findall(rf"\| {first_heading} \|.*?\n\n", text_of(page), re.DOTALL)
    rows = table.strip().splitlines()[2:]
    return [[cell.strip() for cell in row.split("|")[1:-1]] for row in rows]


FITNESS_SCRIPT, CANOPY_PLUGIN, RAMP_PLUGIN = python_examples("own-problems.md")


def canopy_file(folder: Path, text: str = CANOPY_PLUGIN) -> Path:
    path = folder / "canopy.py"
    path.write_text(text, encoding="utf-8")
    return path
