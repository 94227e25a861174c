"""Shapes that several parts of the API use."""

from pydantic import BaseModel, ConfigDict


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
