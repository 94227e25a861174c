"""What a host asks for to move a run on from a round."""

from typing import Annotated, Literal

from pydantic import Field, StrictInt

from evolution.search.settings import MAX_GENERATIONS
from server.web.schemas.rooms import Change, RoundIn


class RerollIn(RoundIn):
    change: Change | None = None


class BreedIn(RerollIn):
    machine: Annotated[StrictInt, Field(ge=1, le=MAX_GENERATIONS)] | Literal["on"] | None = Field(
        None,
        description="Let the machine go on from the picks: for so many generations and then wait "
        "for people again, or 'on' to the run's own end.",
    )
    operator: Annotated[str, Field(max_length=32)] | None = Field(
        None, description="Use only this one of the preset's `operators`."
    )


class ReturnIn(RoundIn):
    to: StrictInt
