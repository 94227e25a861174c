"""Designs from the papers, and some plants and curves, as rule files."""

from pathlib import Path
from typing import NamedTuple


class Example(NamedTuple):
    name: str
    title: str
    problem: str | None = None

    @property
    def rules(self) -> str:
        return Path(__file__).with_name(f"{self.name}.rules").read_text(encoding="utf-8")


EXAMPLES = {
    example.name: example
    for example in (
        Example("hornby-tree", "Hornby's tree"),
        Example("hornby-table", "Hornby's table", problem="table"),
        Example("coates-branching", "Coates' branches"),
        Example("zhang-branches", "Zhang's branches"),
        Example("fern", "A fern"),
        Example("leafy-tree", "A leafy tree"),
        Example("gosper-curve", "Gosper's curve"),
    )
}
