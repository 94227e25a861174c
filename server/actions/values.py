"""The kinds of value that requests and run files share, with their bounds."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, StrictInt, StringConstraints
from pydantic_core import PydanticCustomError

from evolution.randomness import MAX_SEED
from server.records import MAX_NAME, MAX_TITLE
from server.stars.models import MAX_NOTE


def _one_line(title: str) -> str:
    if any(character < " " for character in title):
        raise PydanticCustomError("title", "should be one line with no control characters")
    return title


def _plain_lines(note: str) -> str:
    note = note.replace("\r\n", "\n")
    if any(character < " " and character not in "\n\t" for character in note):
        raise PydanticCustomError("note", "should have no control characters")
    return note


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
Note = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=MAX_NOTE), AfterValidator(_plain_lines)
]
SettingValue = bool | int | float | str | None
Seed = Annotated[StrictInt, Field(ge=0, le=MAX_SEED)]
StateName = Literal["queued", "running", "waiting", "paused", "finished", "failed"]
OriginName = Literal["machine", "random", "picks", "launch", "taste", "return", "fork"]
Closing = Literal["host", "everyone", "timer"]
