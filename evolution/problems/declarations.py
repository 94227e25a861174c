"""Checking what a problem declares, and filling in what a user's own may leave out."""

import inspect
import re
from typing import Any, Literal, get_args, get_origin, get_type_hints

from pydantic import ValidationError, create_model
from pydantic.fields import FieldInfo

from evolution.encodings.base import ENCODINGS
from evolution.errors import ProblemError, suggestion
from evolution.geometry.lattices import LATTICES
from evolution.problems.base import Preset, Problem
from evolution.problems.measures import Measure, in_words
from evolution.problems.site import MAX_SIDE, MIN_SIDE, most_commands, site_side
from evolution.settings import Settings, form_hints

MAX_MEASURES = 50
PROBLEM_NAME = r"[a-z][a-z0-9_-]{0,63}"
MEASURE_NAME = r"[a-z][a-z0-9_]{0,63}"

_UNSTATED_FORMULA = "what the problem's own function gives"
_GENERAL_SEARCH = {"generations": 200}
_BY_EYE = {"search": "by-eye", "population": 9}


def _require(problem: type[Problem], holds: object, cause: str) -> None:
    if not holds:
        raise ProblemError(f"{problem.__name__}: {cause}")


def _matches(pattern: str, name: object) -> bool:
    return isinstance(name, str) and bool(re.fullmatch(pattern, name))


def _check_measures(problem: type[Problem]) -> None:
    measures = getattr(problem, "measures", None)
    is_list = isinstance(measures, list | tuple) and 1 <= len(measures) <= MAX_MEASURES
    _require(
        problem,
        is_list and all(isinstance(measure, Measure) for measure in problem.measures),
        f"measures should be a list of 1 to {MAX_MEASURES} Measure objects",
    )
    names = problem.measure_names()
    for measure in problem.measures:
        name = measure.name
        _require(
            problem,
            _matches(MEASURE_NAME, name) and name != "fitness",
            f"a measure's name should be like floor_area, and not fitness; got {name!r}",
        )
        _require(problem, names.count(name) == 1, f"two measures are named {name}")
        _require(
            problem,
            measure.better in ("higher", "lower", None),
            f"better should be 'higher', 'lower' or None; {name} has {measure.better!r}",
        )
        texts = (measure.label, measure.unit, measure.description)
        _require(
            problem,
            all(isinstance(text, str) for text in texts),
            f"the label, unit and description of {name} should be text",
        )
    for name in re.findall(r"\{(\w+)\}", problem.formula or ""):
        cause = f"the formula names {name}, which is no measure{suggestion(name, names)}"
        _require(problem, name in names, cause)


def _check_site(problem: type[Problem]) -> None:
    lattices = list(LATTICES)
    cause = f"lattice should be one of {', '.join(lattices)}; got {problem.lattice!r}"
    _require(problem, problem.lattice in lattices, cause)
    needed = LATTICES[problem.lattice].dimensions
    sides = problem.site[:needed] if isinstance(problem.site, list | tuple) else ()
    are_whole = all(isinstance(side, int) and MIN_SIDE <= side <= MAX_SIDE for side in sides)
    cause = f"site should be {needed} whole numbers from {MIN_SIDE} to {MAX_SIDE}"
    _require(problem, len(sides) == needed and are_whole, f"{cause}; got {problem.site!r}")


def _own_setting(problem: type[Problem], name: str, kind: Any, declared: Any) -> tuple[Any, Any]:
    """Return the type and field of one attribute of a problem's nested `Settings`."""
    is_choice = get_origin(kind) is Literal and all(type(each) is str for each in get_args(kind))
    _require(
        problem,
        is_choice or kind in (int, float, str),
        f"the setting {name} should be an int, a float, a str, or a Literal of words",
    )
    field = declared if isinstance(declared, FieldInfo) else FieldInfo(default=declared)
    _require(problem, not field.is_required(), f"the setting {name} needs a default")
    hints = FieldInfo(
        default=field.default,
        title=field.title or in_words(name),
        description=field.description or "",
        json_schema_extra=form_hints(group="Problem", main=True),
        validate_default=True,
    )
    hints.metadata = field.metadata  # Its bounds.
    return kind, hints


def _settings_model(problem: type[Problem]) -> type[Settings]:
    """Return a model of the site's settings and the problem's own."""
    fields: dict[str, Any] = {
        "site_width": (int, site_side(problem.site[0], "Width", "The site along x.")),
        "site_height": (int, site_side(problem.site[1], "Height", "The site along y.")),
    }
    if LATTICES[problem.lattice].dimensions == 3:
        fields["site_depth"] = (int, site_side(problem.site[2], "Depth", "The site along z."))
    fields["max_commands"] = (int, most_commands(20_000))

    declared = getattr(problem, "Settings", object)
    kinds = get_type_hints(declared)
    for name in dir(declared):
        is_typed = name in kinds or name.startswith("_")
        _require(problem, is_typed, f"the setting {name} needs a type, as in {name}: int = 10")
    for name, kind in kinds.items():
        _require(problem, name not in fields, f"{name} is a setting already; set it in defaults")
        fields[name] = _own_setting(problem, name, kind, getattr(declared, name, ...))

    model = create_model(f"{problem.__name__}Settings", __base__=Settings, **fields)
    try:
        model()
    except ValidationError as failure:
        error = failure.errors()[0]
        _require(problem, False, f"the default of {error['loc'][0]} is refused: {error['msg']}")
    return model


def _preset(problem: type[Problem]) -> Preset:
    general = problem.encoding_type().general_settings or {}
    search = _GENERAL_SEARCH if problem.formula else _BY_EYE
    first_paragraph = inspect.cleandoc(problem.__doc__ or "").partition("\n\n")[0]
    return Preset(
        name=problem.name,
        title=str(vars(problem).get("title") or in_words(problem.name)),
        summary=" ".join(first_paragraph.split()),
        settings={**general, **search, **problem.defaults},
    )


def complete(problem: type[Problem]) -> None:
    """Check a problem's declarations and fill in the rest, or raise `ProblemError`."""
    if not (isinstance(problem, type) and issubclass(problem, Problem)):
        raise ProblemError(f"register takes a subclass of Problem; got {problem!r}")
    name = getattr(problem, "name", None)
    cause = f"name should be lower-case letters, digits and hyphens; got {name!r}"
    _require(problem, _matches(PROBLEM_NAME, name), cause)
    _require(problem, isinstance(problem.formula, str | None), "formula should be text")
    _check_measures(problem)
    if "presets" in vars(problem):
        return  # It declares its settings model and its limits itself.

    has_measure = problem.measure is not Problem.measure or problem.is_built_in()
    _require(problem, has_measure, "it needs a method measure(self, cells)")
    has_fitness = problem.fitness is not Problem.fitness
    _require(problem, has_fitness or not problem.formula, "it has a formula, but no fitness method")
    usable = [each.name for each in ENCODINGS.values() if each.general_settings is not None]
    cause = f"encoding should be one of {', '.join(usable)}; got {problem.encoding!r}"
    _require(problem, problem.encoding in usable, cause)
    _require(problem, isinstance(problem.defaults, dict), "defaults should be a dict of settings")
    _check_site(problem)

    if has_fitness and not problem.formula:
        problem.formula = _UNSTATED_FORMULA
    problem.lattices = (problem.lattice,)
    problem.settings_model = _settings_model(problem)
    problem.presets = (_preset(problem),)
