"""A settings model's JSON schema, flattened into what a form needs."""

from typing import Any, Literal

from evolution.settings import Settings
from server.schemas import Out


class SettingField(Out):
    name: str
    title: str
    description: str
    group: str
    unit: str
    main: bool
    live: bool
    multiline: bool
    type: Literal["integer", "number", "string"]
    optional: bool
    choices: list[str] | None
    minimum: float | None = None
    maximum: float | None = None


def _field(name: str, schema: dict[str, Any]) -> SettingField:
    value, *null = schema.get("anyOf", [schema])
    choices = [value["const"]] if "const" in value else value.get("enum")
    return SettingField(**(schema | value), name=name, optional=bool(null), choices=choices)


def fields_of(model: type[Settings]) -> list[SettingField]:
    properties = model.model_json_schema()["properties"]
    return [_field(name, schema) for name, schema in properties.items()]
