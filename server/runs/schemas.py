"""Runs as the API and the socket show them."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Field, StrictInt

from evolution.randomness import MAX_SEED
from evolution.search.settings import MAX_GENERATIONS
from server.schemas import In, Out, SettingValue, Title

StateName = Literal["queued", "running", "waiting", "paused", "finished", "failed"]


class RunIn(In):
    preset: str
    seed: Annotated[StrictInt, Field(ge=0, le=MAX_SEED)] | None = None
    settings: dict[str, Any] | None = None
    title: Title | None = None
    project: str | None = Field(None, description="By default, the caller's oldest project.")


class RunChangeIn(In):
    title: Title | None = None
    project: str | None = None


class ContinueIn(In):
    generations: Annotated[StrictInt, Field(ge=1, le=MAX_GENERATIONS)]


class BestSummary(Out):
    fitness: float
    generation: int
    index: int


class Best(BestSummary):
    genome: str


class RunSummary(Out):
    id: str
    url: str
    title: str
    project_id: str
    preset: str
    seed: int
    created: datetime
    state: StateName
    message: str = Field(description="Why the run is in that state, if there is more to say.")
    generation: int = Field(description="The last stored one; -1 before the first.")
    designs: int
    commands: int
    seconds: float
    revision: int = Field(description="Of two descriptions of a run, the higher is the newer.")
    best: BestSummary | None


class ChangeOut(Out):
    generation: int = Field(description="The first one bred with the new values.")
    before: dict[str, SettingValue]
    after: dict[str, SettingValue]


class RunOut(RunSummary):
    best: Best | None
    settings: dict[str, SettingValue]
    changes: list[ChangeOut]
    optimum: float | None = Field(description="The highest possible fitness, where it is known.")


class SummaryOut(Out):
    generation: int
    min: float
    mean: float
    max: float


class GenerationsMessage(Out):
    """The next generations after the client's cursor, in order, each sent once."""

    type: Literal["generations"] = "generations"
    generations: list[SummaryOut]


class RunMessage(Out):
    """The run has changed. It follows the generations that it counts."""

    type: Literal["run"] = "run"
    run: RunSummary


SocketMessage = GenerationsMessage | RunMessage
