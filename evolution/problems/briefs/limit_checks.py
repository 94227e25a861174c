"""How a design stands against each limit of a brief's goal."""

from collections.abc import Sequence

from evolution.problems.briefs.goals import Goal
from evolution.problems.measures import Measure, Measures
from evolution.problems.reports import LimitCheck


def limit_checks(goal: Goal, declared: Sequence[Measure], measures: Measures) -> list[LimitCheck]:
    """Return each limit with a design's value and margin. `declared` describes the measures."""
    by_name = {measure.name: measure for measure in declared}
    checks = []
    for limit in goal.limits:
        value = measures.get(limit.measure)
        checks.append(
            LimitCheck(
                measure=by_name[limit.measure],
                comparison=limit.comparison,
                bound=limit.value,
                value=value,
                margin=None if value is None else limit.margin(value),
                is_met=limit.is_met(value),
            )
        )
    return checks
