"""Runs as the API and the socket show them."""

from datetime import datetime
from functools import lru_cache
from typing import Annotated, Any

from django.db.models import F
from pydantic import Field, StrictInt

from evolution import SettingsError
from evolution.files.generations import UnreadableGenerationError
from evolution.search.settings import MAX_GENERATIONS, SearchName
from server.actions.forks import Overrides
from server.actions.values import Seed, SettingValue, StateName, Title
from server.gallery.queries import visible_publications
from server.rooms.roles import Role
from server.runs.models import Run, StoredGeneration
from server.runs.queries import undeleted_runs
from server.web.schemas.common import In, Out
from server.web.schemas.presets import HeadlineOut, MissingPlugin, headline_of, missing_plugin

Id = Annotated[str, Field(max_length=100)]


class RunIn(In):
    preset: str | None = Field(None, description="Give either this or `brief`.")
    brief: str | None = Field(None, description="The text of a brief, in TOML.")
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
    settings: dict[str, Any] | None = Field(None, description="Any that differ from the source's.")
    brief: str | None = Field(None, description="The text of another brief of the same kind.")

    def overrides(self) -> Overrides:
        settings = dict(self.settings or {})
        for name, value in (("search", self.search), ("brief", self.brief)):
            if value is not None and settings.setdefault(name, value) != value:
                raise SettingsError({name: "is given twice, here and among the settings"})
        return Overrides(settings, seed=self.seed, title=self.title)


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
    stars_revision: int = Field(description="It rises when a star or a note of the run changes.")
    best: BestSummary | None
    headline: HeadlineOut | None


class ChangeOut(Out):
    generation: int = Field(
        description="The first one bred with the new values. 0 for a fork's own."
    )
    before: dict[str, SettingValue]
    after: dict[str, SettingValue]


class RunOut(RunSummary):
    best: Best | None
    settings: dict[str, SettingValue]
    changes: list[ChangeOut]
    role: Role = Field(description="The caller's.")
    credit: Credit | None
    optimum: float | None = Field(description="The highest possible fitness, where it is known.")
    missing_plugin: MissingPlugin | None


class OperatorOut(Out):
    operator: str
    children: int
    better: int = Field(description="Children that were fitter than their first parent.")


class SummaryOut(Out):
    """The figures are null only where a plugin has given no design of the generation a fitness."""

    generation: int
    min: float | None
    mean: float | None
    max: float | None


def run_summary(run: Run) -> RunSummary:
    best = None
    if run.generation >= 0:
        best = BestSummary(
            fitness=run.best_fitness if run.has_fitness else None,
            generation=run.best_generation,
            index=run.best_index,
            feasible=run.best_feasible,
        )
    derived = {"best": best, "headline": headline_of(run)}
    plain = {name: getattr(run, name) for name in RunSummary.model_fields if name not in derived}
    return RunSummary(**plain | derived)


@lru_cache(maxsize=64)
def _genome(run_id: str, generation: int, index: int) -> str:
    stored = StoredGeneration.objects.get(run_id=run_id, number=generation)
    try:
        return stored.unpack().genomes.genome(index).text()
    except UnreadableGenerationError:
        return ""  # One damaged generation must not lock a person out of the others.


def credit_of(run: Run, *, in_public: bool = False) -> Credit | None:
    """Describe where a fork came from. None if the run is no fork.

    In public, a credit gives away neither the address nor the title of a private run.
    """
    if run.credit is None:
        return None
    credit = Credit(**run.credit)
    kind, source_id = (credit.url or "//").split("/")[1:3]  # As in /gallery/ID or /runs/ID.
    if in_public and kind != "gallery":
        return credit.model_copy(update={"title": "a private run", "url": None})
    sources = visible_publications() if kind == "gallery" else undeleted_runs()
    if not sources.filter(id=source_id).exists():
        return credit.model_copy(update={"url": None})
    return credit


def run_in_full(run: Run) -> RunOut:
    summary = run_summary(run)
    best = None
    if summary.best:
        genome = _genome(run.id, summary.best.generation, summary.best.index)
        best = Best(**dict(summary.best), genome=genome)
    return RunOut(
        **{**dict(summary), "best": best},
        settings=run.settings,
        role=run.role,
        credit=credit_of(run),
        changes=[ChangeOut.model_validate(change) for change in run.changes.all()],
        optimum=run.problem().optimum,
        missing_plugin=missing_plugin(run),
    )


def history(run: Run, after: int, limit: int) -> list[SummaryOut]:
    """Return the summaries of up to `limit` generations that follow generation `after`.

    They stop at `run.generation`, though a worker may have stored more since `run` was read.
    """
    rows = run.generations.filter(number__gt=after, number__lte=run.generation).order_by("number")
    summaries = rows.values("min", "mean", "max", generation=F("number"))[:limit]
    return [SummaryOut(**row) for row in summaries]
