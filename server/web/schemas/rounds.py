"""What a host asks for to move a run on from a round, and what the rounds have shown."""

from typing import Annotated, Literal

from pydantic import Field, StrictInt

from evolution.search.settings import MAX_GENERATIONS
from evolution.search.taste.evidence import MOST_ROUNDS
from evolution.search.taste.findings import Sureness
from server.web.schemas.common import Out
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
    follow: Literal["fitness", "taste"] | None = Field(
        None,
        description="What the machine breeds toward: by default the fitness, or the taste that all "
        "the picks so far show. Taste needs `machine` to be a number.",
    )


class ReturnIn(RoundIn):
    to: StrictInt


class LikeOut(Out):
    feature: str
    words: str = Field(description="Such as 'taller forms'.")
    strength: float = Field(description="From 0 for picks at random to 1 for always the most so.")
    sureness: Sureness


class DisagreementOut(Out):
    feature: str
    words: str = Field(description="A sentence that names the voters on each side.")


class TasteOut(Out):
    rounds: int = Field(description=f"The closed rounds that it has read: the last {MOST_ROUNDS}.")
    picks: int
    enough: bool = Field(description="Whether there are enough picks to say anything.")
    summary: str
    certainty: str
    likes: list[LikeOut] = Field(description="The clearest first.")
    disagreements: list[DisagreementOut]
