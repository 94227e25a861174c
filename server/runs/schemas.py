"""Runs as the API and the socket show them."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Field, StrictInt

from evolution.randomness import MAX_SEED
from evolution.search.settings import MAX_GENERATIONS, SearchName
from server.access import Role
from server.rooms.schemas import RoomOut
from server.schemas import In, Out, SettingValue, Title

StateName = Literal["queued", "running", "waiting", "paused", "finished", "failed"]
OriginName = Literal["machine", "random", "picks", "launch", "return", "fork"]

Id = Annotated[str, Field(max_length=100)]
Seed = Annotated[StrictInt, Field(ge=0, le=MAX_SEED)]


class RunIn(In):
    preset: str
    seed: Seed | None = None
    settings: dict[str, Any] | None = None
    title: Title | None = None
    project: Id | None = Field(None, description="By default, the caller's oldest project.")


class RunChangeIn(In):
    title: Title | None = None
    project: Id | None = None


class ContinueIn(In):
    generations: Annotated[StrictInt, Field(ge=1, le=MAX_GENERATIONS)]


class ForkOptions(In):
    search: SearchName | None = Field(None, description="By default, the source's.")
    seed: Seed | None = None
    title: Title | None = None


class ForkIn(ForkOptions):
    generation: StrictInt
    design: StrictInt | None = Field(None, description="Without one, the whole generation.")


class Credit(Out):
    """Where a fork came from, as it was then."""

    title: str
    author: str
    generation: int
    design: int | None
    url: str | None = Field(description="Null once the source is gone.")


class BestSummary(Out):
    """In a problem with no fitness, the design that got most votes in the last round."""

    fitness: float | None
    generation: int
    index: int
    feasible: bool = Field(description="False only if no design of the run has been feasible.")


class Best(BestSummary):
    genome: str


class RunSummary(Out):
    id: str
    url: str
    title: str
    project_id: str
    study_id: str | None
    preset: str
    seed: int
    created: datetime
    state: StateName
    message: str = Field(description="Why the run is in that state, if there is more to say.")
    generation: int = Field(description="The last stored one; -1 before the first.")
    designs: int
    commands: int
    seconds: float
    wait_at: int | None = Field(description="Where the machine hands the run back to people.")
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
    role: Role = Field(description="The caller's.")
    credit: Credit | None
    optimum: float | None = Field(description="The highest possible fitness, where it is known.")


class OperatorOut(Out):
    operator: str
    children: int
    better: int = Field(description="Children that were fitter than their first parent.")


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


class RoomMessage(Out):
    """Who is here and what they have picked. It comes last in each update."""

    type: Literal["room"] = "room"
    room: RoomOut


SocketMessage = GenerationsMessage | RunMessage | RoomMessage
