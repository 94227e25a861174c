"""From a run's rows to the shapes of the API."""

from functools import lru_cache

from django.db.models import F

from evolution.files.generations import UnreadableGenerationError
from evolution.rules.compiler import decompile
from evolution.rules.printer import to_text
from server.access import publications, standing_runs
from server.runs.models import Run, StoredGeneration
from server.runs.schemas import Best, BestSummary, ChangeOut, Credit, RunOut, RunSummary, SummaryOut


def run_summary(run: Run) -> RunSummary:
    best = None
    if run.best_fitness is not None:
        best = BestSummary(
            fitness=run.best_fitness if run.has_fitness else None,
            generation=run.best_generation,
            index=run.best_index,
            feasible=run.best_feasible,
        )
    plain = {name: getattr(run, name) for name in RunSummary.model_fields if name != "best"}
    return RunSummary(**plain, best=best)


@lru_cache(maxsize=64)
def _genome(run_id: str, generation: int, index: int) -> str:
    stored = StoredGeneration.objects.get(run_id=run_id, number=generation)
    try:
        return to_text(decompile(stored.unpack().genomes, index))
    except UnreadableGenerationError:
        return ""  # One damaged generation must not lock a person out of the others.


def credit_of(run: Run, *, in_public: bool = False) -> Credit | None:
    """In public, a credit gives away neither the address nor the title of a private run."""
    if run.credit is None:
        return None
    credit = Credit(**run.credit)
    kind, source_id = (credit.url or "//").split("/")[1:3]
    sources = publications() if kind == "gallery" else standing_runs()
    if in_public and kind != "gallery":
        return credit.model_copy(update={"title": "a private run", "url": None})
    return (
        credit if sources.filter(id=source_id).exists() else credit.model_copy(update={"url": None})
    )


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
    )


def history(run: Run, after: int, limit: int) -> list[SummaryOut]:
    """Never past what `run` counts, though a worker may have stored more since it was read."""
    rows = run.generations.filter(number__gt=after, number__lte=run.generation).order_by("number")
    summaries = rows.values("min", "mean", "max", generation=F("number"))[:limit]
    return [SummaryOut(**row) for row in summaries]
