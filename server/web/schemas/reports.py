"""What the reports on a design's stresses and on its sunlight share."""

from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import Field

from evolution.geometry.form import Form
from evolution.problems.base import Problem
from evolution.rules.growth import Grower
from evolution.warming import warm_up
from server.runs.models import Run
from server.runs.queries import generation_of
from server.web import lanes
from server.web.schemas.common import Out
from server.web.schemas.presets import MeasureOut


class LimitOut(Out):
    measure: MeasureOut
    comparison: str
    bound: float
    value: float | None
    margin: float | None = Field(description="In the measure's unit; negative outside the limit.")
    is_met: bool


@contextmanager
def analysing(run: Run, number: int, index: int) -> Iterator[tuple[Problem, Form]]:
    """Give a design's problem and form, for the length of a turn in the lane for analyses."""
    genome = generation_of(run, number, index).genomes[[index]]
    problem = run.problem()
    warm_up(run.problem_type)
    with lanes.ANALYSES.turn():
        yield problem, next(problem.grow(Grower(problem.limits), genome)).forms[0]
