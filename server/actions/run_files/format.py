"""The run file: a zip archive of `run.json` and each generation as it is stored."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Any, Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict, FailFast, Field, with_config

from evolution.problems.stand_ins import Declaration
from evolution.search.settings import MAX_GENERATIONS, MAX_POPULATION
from server.actions.values import (
    Closing,
    Name,
    Note,
    OriginName,
    Seed,
    SettingValue,
    StateName,
    Title,
)
from server.stars.models import MAX_STARS

FORMAT = "formgarden run"
VERSION = 2  # It adds `stars` and `run.hide_votes`. A run with neither is written as version 1.
EXTENSION = ".fgrun"
MANIFEST = "run.json"
MAX_MANIFEST_BYTES = 100_000_000

Number = Annotated[int, Field(ge=0, le=2 * MAX_GENERATIONS)]
Index = Annotated[int, Field(ge=0, lt=MAX_POPULATION)]
Indices = Annotated[list[Index], FailFast()]
Count = Annotated[int, Field(ge=0, lt=2**62)]
Word = Annotated[str, Field(pattern=r"^[a-z_]{0,32}$")]
SettingName = Annotated[str, Field(pattern=r"^\w{1,64}$")]
Moment = Annotated[
    AwareDatetime, Field(ge=datetime(2000, 1, 1, tzinfo=UTC), lt=datetime(9000, 1, 1, tzinfo=UTC))
]


def entry_name(number: int) -> str:
    return f"generations/{number}.bin"


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", from_attributes=True, allow_inf_nan=False)


@with_config(ConfigDict(extra="forbid"))
@dataclass(slots=True)
class GenerationPart:
    """A generation's history. It is no `Part`, which would take ten times the memory."""

    origin: OriginName
    source: Number | None
    picks: dict[Index, Annotated[int, Field(ge=1, le=10**6)]]
    operator: Word
    forward_to: Number | None


class VotePart(Part):
    generation: Number
    voter: Count = Field(description="A position in `voters`.")
    designs: Indices
    done: bool


class StarPart(Part):
    generation: Number
    index: Index
    author: Count = Field(description="A position in `voters`.")
    note: Note
    created: Moment


class ChangePart(Part):
    generation: Number
    before: dict[SettingName, SettingValue]
    after: dict[SettingName, SettingValue]


class CreditPart(Part):
    title: Title
    author: Name
    generation: Number
    design: Index | None


class RunPart(Part):
    """The fields of the run's row that travel, by their names there."""

    title: Title
    preset: str
    declaration: Declaration | None = None  # Only for a user's own problem.
    seed: Seed
    settings: dict[str, SettingValue]
    state: StateName
    designs: Count
    commands: Count
    seconds: Annotated[float, Field(ge=0, le=1e12)]
    best_fitness: float | None
    best_generation: Number
    best_index: Index
    best_feasible: bool
    total_length: Count
    total_rewrites: Count
    operator_tally: dict[Word, tuple[Count, Count]]
    search_state: dict[str, Any]
    wait_at: Number | None
    change: Annotated[float, Field(ge=0, le=1)]
    pins: Indices
    closing: Closing
    timer_s: Annotated[int, Field(ge=1, le=3600)]
    hide_votes: bool = False


class Manifest(Part):
    format: Literal["formgarden run"]
    version: Literal[1, 2]
    run: RunPart
    credit: CreditPart | None
    generations: Annotated[list[GenerationPart], FailFast(), Field(max_length=2 * MAX_GENERATIONS)]
    changes: Annotated[list[ChangePart], FailFast()]
    voters: Annotated[
        list[Name],
        Field(
            min_length=1,
            max_length=2000 + MAX_STARS,
            description="All who voted or starred; the owner first.",
        ),
    ]
    votes: Annotated[list[VotePart], FailFast()]
    stars: Annotated[list[StarPart], FailFast(), Field(max_length=MAX_STARS)] = []
