"""The base of every settings model, and the one place where users' settings are checked."""

from collections.abc import Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

from evolution.errors import SettingsError, shorten, suggestion
from evolution.numerals import (
    is_number,
    looks_like_thousands,
    read_number,
    tidy_number,
    typed_decimal,
    typed_whole_number,
)


def _exceeds_bound(number: float, field: FieldInfo) -> bool:
    bounds = [getattr(each, name, None) for each in field.metadata for name in ("le", "lt")]
    return any(number > bound for bound in bounds if bound is not None)


def _plainly_written(text: str, field: FieldInfo) -> str:
    """Return a number that was typed for a numeric setting as pydantic reads it rightly.

    2.000 is 2 where 2000 is too large for the setting, and is refused elsewhere.
    """
    types = {field.annotation, *get_args(field.annotation)}
    typed = tidy_number(text)
    if str in types or not types & {int, float} or not is_number(typed):
        return text
    if looks_like_thousands(typed) and _exceeds_bound(read_number(typed, ","), field):
        return typed
    if float in types:
        return repr(typed_decimal(typed)).removesuffix(".0")
    return str(typed_whole_number(typed))


class Settings(BaseModel):
    """Flat, frozen settings. A validator that compares several raises `SettingsError`."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _read_typed_values(cls, value: Any, info: ValidationInfo) -> Any:
        field = cls.model_fields.get(info.field_name or "")
        is_switch = field is not None and field.annotation is bool
        if isinstance(value, bool) and not is_switch:  # pydantic would read true as the number 1.
            raise ValueError("expected a number or a word, not true or false")
        if isinstance(value, str) and info.field_name in cls.model_fields:
            return _plainly_written(value, cls.model_fields[info.field_name])
        return value

    @classmethod
    def _restate_stored(cls, stored: dict[str, Any]) -> dict[str, Any]:
        """Return stored settings, with text that is now refused as ambiguous put beyond doubt."""
        return stored


def form_hints(
    *,
    group: str,
    unit: str = "",
    main: bool = False,
    live: bool = False,
    multiline: bool = False,
    editor: str = "",
    only_with: tuple[str, ...] = (),
    examples: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Return what a form needs to know of a setting, beyond its type and its bounds.

    Forms show `main` settings first. `live` ones may change during a run.
    An `editor` is the name of a control that replaces the text field. `examples` are values to
    offer in it, by names that the setting also takes.
    `only_with` names the searches that read it, if not all do.
    """
    return {
        "group": group,
        "unit": unit,
        "main": main,
        "live": live,
        "multiline": multiline,
        "editor": editor,
        "only_with": list(only_with),
        "named_values": dict(examples or {}),
    }


_BOUNDS = ("ge", "gt", "le", "lt", "max_length")


def setting(default: Any, title: str, description: str, **details: Any) -> Any:
    """Declare a setting. `details` are its bounds, such as `ge` and `le`, and its `form_hints`."""
    bounds = {name: details.pop(name) for name in _BOUNDS if name in details}
    hints = form_hints(**details)
    return Field(default, title=title, description=description, json_schema_extra=hints, **bounds)


_PLAINER = {
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "should be a whole number"),
    **dict.fromkeys(("float_type", "float_parsing"), "should be a number, such as 0.5"),
    **dict.fromkeys(("bool_type", "bool_parsing"), "should be true or false"),
}

Model = TypeVar("Model", bound=Settings)


def check_settings(model: type[Model], values: Mapping[str, Any]) -> Model:
    """Build settings from a user's values, or raise `SettingsError` naming each bad one."""
    try:
        return model.model_validate(values)
    except ValidationError as failure:
        causes: dict[str, str] = {}
        for error in failure.errors():
            name = shorten(str(error["loc"][0])) if error["loc"] else "settings"
            raised = error.get("ctx", {}).get("error")
            if isinstance(raised, SettingsError):
                causes |= raised.causes
            elif raised is not None:
                causes[name] = str(raised)
            elif error["type"] == "extra_forbidden":
                causes[name] = "there is no such setting" + suggestion(name, model.model_fields)
            else:
                expected = _PLAINER.get(error["type"]) or error["msg"].removeprefix("Input ")
                causes[name] = f"{expected}; got {shorten(repr(error['input']))}"
        raise SettingsError(causes) from None


def restated(model: type[Settings], stored: Mapping[str, Any]) -> dict[str, Any]:
    """Return a stored run's settings in words that still mean what they meant when it began."""
    return model._restate_stored(dict(stored))


def live_settings(model: type[Settings]) -> set[str]:
    """The names of the settings that may change while a run goes on."""
    return {
        name
        for name, field in model.model_fields.items()
        if isinstance(field.json_schema_extra, dict) and field.json_schema_extra["live"]
    }
