"""Finding runs, studies and stored generations."""

from collections.abc import Iterator

from django.db.models import QuerySet, Sum
from django.db.models.functions import Length

from evolution.search.config import MAX_CHOICES
from evolution.search.generation import Generation
from server.accounts.models import Person
from server.errors import NotFoundError
from server.projects.queries import projects_of
from server.records import in_state
from server.runs.models import Origin, Run, StoredGeneration, Study

_BATCH_ROWS = 200
_BATCH_BYTES = 2_000_000


def studies_of(person: Person, *, deleted: bool = False) -> QuerySet[Study]:
    """Return a person's studies, or with `deleted` those that can still be restored."""
    return Study.objects.filter(in_state(deleted=deleted), project__in=projects_of(person))


def undeleted_runs() -> QuerySet[Run]:
    """Return the runs that are not deleted, alone or with their project or study."""
    runs = Run.objects.filter(deleted=None, project__deleted=None, study__deleted=None)
    return runs.select_related("project")


def deleted_runs_of(person: Person) -> QuerySet[Run]:
    """Return the runs that a person deleted one by one, and can still restore."""
    return Run.objects.filter(
        in_state(deleted=True), project__in=projects_of(person), study__deleted=None
    )


def stored_bytes(owner_id: str) -> int:
    """Return the size of all of a person's generations, those of deleted runs included."""
    runs = Run.objects.filter(project__owner=owner_id)
    return int(runs.aggregate(total=Sum("stored_bytes"))["total"] or 0)


def stored_generation(run: Run, number: int, index: int = 0) -> StoredGeneration:
    """Return a generation's row.

    Raises `NotFoundError` unless the run has that generation, and it has design `index`.
    """
    stored = run.generations.filter(number=number).first()
    if stored is None:
        has = f"generations 0 to {run.generation}" if run.generation >= 0 else "none yet"
        raise NotFoundError(f"There is no generation {number}; this run has {has}.")
    if not 0 <= index < stored.size:
        last = stored.size - 1
        raise NotFoundError(f"There is no design {index}; this generation has 0 to {last}.")
    return stored


def generation_of(run: Run, number: int, index: int = 0) -> Generation:
    """Return a generation's designs, after the checks of `stored_generation`."""
    return stored_generation(run, number, index).unpack()


def generation_row(run: Run, number: int) -> StoredGeneration:
    """Return the row of a generation that is known to exist, leaving its designs unread."""
    return run.generations.defer("data").get(number=number)


def packed_generations(run: Run, numbers: range) -> Iterator[list[tuple[int, bytes]]]:
    """Yield the numbers and the data of generations, in order, about two megabytes at a time.

    No query stays open between batches.
    """
    rows = run.generations.order_by("number")
    first = numbers.start
    while first < numbers.stop:
        ahead = rows.filter(number__gte=first, number__lt=min(first + _BATCH_ROWS, numbers.stop))
        count = 0
        batch_bytes = 0
        for length in ahead.values_list(Length("data"), flat=True):
            count += 1
            batch_bytes += length
            if batch_bytes >= _BATCH_BYTES:
                break
        if not count:
            raise NotFoundError("This run has been removed.")
        yield [
            (number, bytes(data)) for number, data in ahead.values_list("number", "data")[:count]
        ]
        first += count


def original_of(row: StoredGeneration) -> StoredGeneration:
    """Return the generation that `row` is a copy of, or `row` itself if it is no copy."""
    while row.origin == Origin.RETURN and row.source is not None:
        row = generation_row(row.run, row.source)
    return row


def previous_round(row: StoredGeneration) -> int | None:
    """Return the generation in which people last picked on the way to this one, if any."""
    row = original_of(row)
    if row.picks or row.source is None or row.origin not in (Origin.MACHINE, Origin.TASTE):
        return row.source
    earlier = bred_from_picks(row.run).filter(number__lte=row.source)
    return earlier.values_list("source", flat=True).first()


def bred_from_picks(run: Run) -> QuerySet[StoredGeneration]:
    """Return the generations whose `source` is a round that people closed, the latest first."""
    rows = run.generations.filter(origin__in=(Origin.PICKS, Origin.LAUNCH, Origin.TASTE))
    return rows.filter(source__isnull=False).exclude(picks={}).order_by("-number")


def is_shown_whole(row: StoredGeneration) -> bool:
    """Return whether all of a generation's designs are tiles, and not only the leading ones."""
    return row.size <= MAX_CHOICES and original_of(row).origin not in (
        Origin.MACHINE,
        Origin.LAUNCH,
    )


def can_reroll(row: StoredGeneration) -> bool:
    """Return whether a generation was made to pick from, and so can be made again."""
    return original_of(row).origin in (Origin.RANDOM, Origin.PICKS, Origin.TASTE)
