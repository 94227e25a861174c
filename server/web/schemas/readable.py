"""A design's rules for people to read, with what is needed to light each rule's cells."""

from pydantic import Field

from evolution.search.growing import design_in
from evolution.search.readable import readable_rules
from server.runs.models import Run
from server.runs.queries import generation_of
from server.web import lanes
from server.web.schemas.common import Out
from server.web.schemas.forms import FormOut, bare_form_out


class ReadableOut(Out):
    text: str
    is_simplified: bool = Field(description="If not, `text` is the genome as it is.")
    is_family: bool = Field(description="If so, `text` holds for the members that are measured.")
    rule_lines: list[int] = Field(
        description="By the rule numbers that the cells have: the rule's line in `text`, from 1. "
        "Empty if cells come from no one rule."
    )
    form: FormOut | None = Field(
        description="The cells, with the rule numbers of `text`. Null if they are the design's own."
    )


def _rule_lines(text: str) -> list[int]:
    """Return the numbers of a printed genome's start lines and rules, except drawing rules."""
    numbers = []
    for number, line in enumerate(text.splitlines(), start=1):
        words = line.split()
        if words[:1] == ["start"] or ("->" in words and words[0] != "draw"):
            numbers.append(number)
    return numbers


def readable_out(run: Run, number: int, index: int) -> ReadableOut:
    generation = generation_of(run, number, index)
    problem = run.problem()
    with lanes.PREVIEWS.turn():
        genome, form, is_simplified = readable_rules(design_in(generation, index, problem), problem)
    text = genome.text()
    names_rules = is_simplified or genome.lattice == "continuous"
    return ReadableOut(
        text=text,
        is_simplified=is_simplified,
        is_family=is_simplified and len(problem.variants(genome)) > 1,
        rule_lines=_rule_lines(text) if names_rules else [],
        form=bare_form_out(form) if is_simplified else None,
    )
