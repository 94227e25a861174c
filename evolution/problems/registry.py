"""The register of problems and their presets."""

from typing import TypeVar

from evolution.errors import ProblemError, SettingsError, shorten, suggestion
from evolution.problems.base import Preset, Problem
from evolution.problems.declarations import complete

PRESETS: dict[str, tuple[type[Problem], Preset]] = {}

ProblemClass = TypeVar("ProblemClass", bound=type[Problem])


def _full_name(problem: type[Problem]) -> str:
    return f"{problem.__module__}.{problem.__qualname__}"


def register(problem: ProblemClass) -> ProblemClass:
    """Offer a problem to the library, the commands, the API and the Home page.

    Use it as a decorator. Raise `ProblemError` if the problem is declared wrongly, or if another
    has its name. A class that is defined again, as in a notebook, replaces its earlier self.
    """
    complete(problem)
    for preset in problem.presets:
        holder, _ = PRESETS.get(preset.name, (problem, preset))
        if _full_name(holder) != _full_name(problem):
            cause = f"the name {preset.name} is taken by {_full_name(holder)}"
            raise ProblemError(f"{problem.__name__}: {cause}")
    for preset in problem.presets:
        PRESETS[preset.name] = (problem, preset)
    return problem


def find_preset(name: str, asked_as: str = "preset") -> tuple[type[Problem], Preset]:
    """Return a preset with its problem, or raise `SettingsError` for the argument `asked_as`."""
    if name not in PRESETS:
        cause = f"should be one of {', '.join(PRESETS)}; got '{shorten(name)}'"
        raise SettingsError({asked_as: cause + suggestion(name, PRESETS)})
    return PRESETS[name]
