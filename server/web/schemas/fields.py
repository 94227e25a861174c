"""A settings model's JSON schema, flattened into what a form needs."""

from typing import Any, Literal

from pydantic import Field

from evolution.problems.base import Problem
from evolution.search.config import MAX_CHOICES, idle_settings, settings_model
from evolution.search.criteria import criteria_of
from server.web.schemas.common import Out


class SettingField(Out):
    name: str
    title: str
    description: str
    group: str
    unit: str
    main: bool
    live: bool
    multiline: bool
    editor: str = Field(description="A control that replaces the text field, if not empty.")
    only_with: list[str] = Field(description="The searches that read it, if not all do.")
    named_values: dict[str, str] = Field(description="Names that it takes, and what they mean.")
    type: Literal["boolean", "integer", "number", "string"]
    optional: bool
    choices: list[str] | None
    minimum: float | None = None
    maximum: float | None = None


def _field(name: str, schema: dict[str, Any]) -> SettingField:
    value, *null = schema.get("anyOf", [schema])
    allowed = [value["const"]] if "const" in value else value.get("enum")
    if value.get("type") == "boolean":
        allowed = ["true", "false"]
    choices = list(map(str, allowed)) if allowed else None
    return SettingField(**(schema | value), name=name, optional=bool(null), choices=choices)


def fields_of(problem: type[Problem]) -> list[SettingField]:
    """Describe each setting that has an effect on a problem, for a form to edit."""
    properties = settings_model(problem).model_json_schema()["properties"]
    if not problem.formula:  # The search's model cannot know this; `make_config` enforces it.
        properties["search"] |= {"const": "by-eye"}
        properties["population"] |= {"maximum": MAX_CHOICES}
    criteria = criteria_of(problem).values()
    properties["axes"]["named_values"] = {each.name: each.label for each in criteria}
    objectives = {}
    for each in criteria:
        if each.better:
            objectives[each.name] = f"{each.label}, {each.better}"
        else:
            for direction in ("higher", "lower"):
                objectives[f"{each.name}:{direction}"] = f"{each.label}, {direction}"
    properties["objectives"]["named_values"] = objectives
    idle = idle_settings(problem)
    return [_field(name, schema) for name, schema in properties.items() if name not in idle]
