"""Shapes that several parts of the API use."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, StringConstraints
from pydantic_core import PydanticCustomError

from server.records import MAX_NAME, MAX_TITLE


def _one_line(title: str) -> str:
    if any(character < " " for character in title):
        raise PydanticCustomError("title", "should be one line with no control characters")
    return title


Title = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_TITLE),
    AfterValidator(_one_line),
]
Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_NAME),
    AfterValidator(_one_line),
]
SettingValue = int | float | str | None


class In(BaseModel):
    """A request's body. A misspelt field is an error, not a default."""

    model_config = ConfigDict(extra="forbid")


class Out(BaseModel):
    model_config = ConfigDict(
        from_attributes=True, json_schema_serialization_defaults_required=True
    )


class Cause(BaseModel):
    field: str
    cause: str
    line: int | None = None
    column: int | None = None


class ErrorOut(Out):
    detail: str
    errors: list[Cause]
