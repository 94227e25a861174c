"""From a run's rows to the shapes of the API."""

from functools import lru_cache

from django.db.models import F

from evolution.files.generations import UnreadableGenerationError
from evolution.rules.compiler import decompile
from evolution.rules.printer import to_text
from server.runs.models import Run, StoredGeneration
from server.runs.schemas import Best, BestSummary, ChangeOut, RunOut, RunSummary, SummaryOut


def run_summary(run: Run) -> RunSummary:
    best = None
    if run.best_fitness is not None:
        best = BestSummary(
            fitness=run.best_fitness, generation=run.best_generation, index=run.best_index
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


def run_in_full(run: Run) -> RunOut:
    summary = run_summary(run)
    best = None
    if summary.best:
        genome = _genome(run.id, summary.best.generation, summary.best.index)
        best = Best(**dict(summary.best), genome=genome)
    return RunOut(
        **{**dict(summary), "best": best},
        settings=run.settings,
        changes=[ChangeOut.model_validate(change) for change in run.changes.all()],
        optimum=run.problem().optimum,
    )


def history(run: Run, after: int, limit: int) -> list[SummaryOut]:
    """Never past what `run` counts, though a worker may have stored more since it was read."""
    rows = run.generations.filter(number__gt=after, number__lte=run.generation).order_by("number")
    summaries = rows.values("min", "mean", "max", generation=F("number"))[:limit]
    return [SummaryOut(**row) for row in summaries]
