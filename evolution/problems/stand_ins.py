"""Stand-ins for users' problems, so that a stored run opens where its plugin is missing.

A run keeps a `Declaration` of its problem. That is only data, enough to show its designs.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Any, NoReturn

from pydantic import BaseModel, ConfigDict, Field

from evolution.errors import ProblemError, SettingsError
from evolution.geometry.lattices import LatticeName
from evolution.problems.base import Problem
from evolution.problems.declarations import MAX_MEASURES, PROBLEM_NAME, complete
from evolution.problems.measures import Measure
from evolution.problems.registry import PRESETS
from evolution.settings import check_settings

_MOST_CHARACTERS = 2_000

_Text = Annotated[str, Field(max_length=_MOST_CHARACTERS)]


class Declaration(BaseModel):
    """What a user's problem declared when a run last used it."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    name: Annotated[str, Field(pattern=f"^{PROBLEM_NAME}$")]
    title: _Text
    summary: _Text
    plugin: _Text
    lattice: LatticeName
    encoding: _Text
    measures: Annotated[tuple[Measure, ...], Field(min_length=1, max_length=MAX_MEASURES)]
    formula: _Text | None


def declaration_of(problem: type[Problem]) -> dict[str, Any] | None:
    """Return a user's problem's `Declaration` as JSON, or None for a built-in problem."""
    if problem.is_built_in():
        return None
    [preset] = problem.presets
    declaration = Declaration(
        name=problem.name,
        title=preset.title[:_MOST_CHARACTERS],
        summary=preset.summary[:_MOST_CHARACTERS],
        plugin=problem.plugin,
        lattice=problem.lattice,
        encoding=problem.encoding,
        measures=tuple(problem.measures),
        formula=problem.formula and problem.formula[:_MOST_CHARACTERS],
    )
    return declaration.model_dump(mode="json")


class StandIn(Problem):
    """Grows and shows designs, and refuses to measure any."""

    needs: str  # A sentence that says what the run needs in order to go on.

    def assess(self, *_: Any, **__: Any) -> NoReturn:
        raise ProblemError(self.needs)

    def measure(self, cells: Any) -> NoReturn:
        raise ProblemError(self.needs)


@lru_cache(maxsize=64)
def _stand_in(declared: Declaration, needs: str) -> type[StandIn]:
    attributes = dict(declared) | {"__doc__": declared.summary, "needs": needs}
    if declared.formula:
        attributes["fitness"] = StandIn.measure
    problem = type(declared.name, (StandIn,), attributes)
    complete(problem)
    return problem


def _mismatch(problem: type[Problem], declared: Declaration, settings: Mapping[str, Any]) -> str:
    """Say why a registered problem cannot go on with a stored run, or nothing if it can."""
    if problem.is_built_in():
        return "a built-in problem now has that name"
    if (problem.lattice, problem.encoding) != (declared.lattice, declared.encoding):
        return f"it had lattice {declared.lattice} and encoding {declared.encoding}"
    if bool(problem.formula) != bool(declared.formula):
        return "it had a fitness" if declared.formula else "it had no fitness"
    known = problem.settings_model.model_fields
    try:
        check_settings(problem.settings_model, {k: v for k, v in settings.items() if k in known})
    except SettingsError as error:
        return f"it now refuses the run's settings ({error})"
    return ""


def problem_or_stand_in(declared: Declaration, settings: Mapping[str, Any]) -> type[Problem]:
    """Return the registered problem that a run was stored with, or else a `StandIn` for it."""
    subject = f"To go on, this run needs the problem {declared.name}"
    if declared.name not in PRESETS:
        remedy = declared.plugin or "load its plugin"
        return _stand_in(declared, f"{subject}, which Formgarden has not loaded: {remedy}.")
    problem, _ = PRESETS[declared.name]
    if mismatch := _mismatch(problem, declared, settings):
        return _stand_in(declared, f"{subject} as it was when the run began: {mismatch}.")
    return problem
