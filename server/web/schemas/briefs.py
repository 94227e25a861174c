"""Briefs as the Brief page checks and edits them."""

from math import isfinite
from typing import Annotated, Any

import numpy as np
from pydantic import Field, StrictInt, StrictStr

from evolution.arrays import BoolArray
from evolution.problems.briefs.reading import Review
from server.web.schemas.common import In, Out

MAX_EDITS = 50


class EditIn(In):
    path: list[StrictStr | Annotated[StrictInt, Field(ge=0)]] = Field(min_length=1, max_length=8)
    value: Any = Field(description="Null removes what is there.")


class BriefIn(In):
    text: str


class CheckIn(BriefIn):
    edits: list[EditIn] = Field([], max_length=MAX_EDITS, description="Made to the text first.")


class BriefFindingOut(Out):
    path: list[str | int] = Field(description="Places in lists count from 0.")
    key: str = Field(description="The path as people count, such as load[1].force_n.")
    line: int | None
    cause: str


class GridOut(Out):
    shape: list[int]
    cell: list[float]
    unit: str
    count: int


class SelectionOut(Out):
    path: list[str | int]
    count: int = Field(description="Of corners for a support, and of cells for any other zone.")
    runs: list[int] = Field(description="Where runs of them start and end, with z fastest.")


class ProtectedPointOut(Out):
    at: list[float]
    owner: int = Field(description="Its zone's place in protect.")
    hours: float = Field(description="Of sun, with the context alone.")
    is_short: bool = Field(description="Whether that already breaks a limit.")


class CheckedOut(Out):
    text: str
    removed_comments: list[str] = Field(description="Those that went with what the edits removed.")
    content: dict[str, Any] | None = Field(description="As written. Null if it is not TOML.")
    mistakes: list[BriefFindingOut]
    warnings: list[BriefFindingOut]
    grid: GridOut | None
    selections: list[SelectionOut]
    bays: list[int] = Field(description="Runs of those that a building may stand on, y fastest.")
    points: list[ProtectedPointOut] = Field(description="A building's, once it can be measured.")


def _as_json(value: Any) -> Any:
    """Return a TOML value, with text for what JSON lacks: dates, nan and huge numbers."""
    if isinstance(value, dict):
        return {key: _as_json(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_as_json(each) for each in value]
    if isinstance(value, int):
        return value if abs(value) < 2**63 else "huge"
    return value if value is None or (isinstance(value, float) and isfinite(value)) else str(value)


def _runs(selected: BoolArray) -> list[int]:
    changes = np.diff(selected.ravel(), prepend=False, append=False)
    return [int(place) for place in np.flatnonzero(changes)]


def _points(review: Review) -> list[ProtectedPointOut]:
    columns = [column.tolist() for column in review.parts.open_sun or ()]
    return [
        ProtectedPointOut(at=at, owner=owner, hours=hours, is_short=is_short)
        for at, owner, hours, is_short in zip(*columns, strict=True)
    ]


def checked_out(text: str, removed_comments: list[str], review: Review) -> CheckedOut:
    selections = [
        SelectionOut(path=list(path), count=int(selected.sum()), runs=_runs(selected))
        for path, selected in review.selections.items()
    ]
    return CheckedOut(
        text=text,
        removed_comments=removed_comments,
        content=_as_json(review.content),
        mistakes=[BriefFindingOut.model_validate(each) for each in review.mistakes],
        warnings=[BriefFindingOut.model_validate(each) for each in review.warnings],
        grid=GridOut.model_validate(review.grid) if review.grid else None,
        selections=selections,
        bays=[] if review.parts.bays is None else _runs(review.parts.bays),
        points=_points(review),
    )
