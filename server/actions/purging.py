"""Removing for good what has been deleted, and freeing its space."""

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from server.accounts.models import Person
from server.installation import compaction, disk
from server.projects.models import Project
from server.records import KEPT_AFTER_DELETING, restorable_since
from server.runs.models import Run, StoredGeneration, Study


def empty_deleted(person: Person) -> None:
    """Remove for good all the runs, studies and projects that a person has deleted.

    They are first dated too far back to be restored. If the removal is cut short, nobody meets
    half a run, and a worker finishes it.
    """
    disk.keep_reserve()
    long_ago = timezone.now() - 2 * KEPT_AFTER_DELETING
    with transaction.atomic():
        for records in (
            Run.objects.filter(project__owner=person),
            Study.objects.filter(project__owner=person),
            Project.objects.filter(owner=person),
        ):
            records.exclude(deleted=None).update(deleted=long_ago)
    purge_expired()


def purge_expired() -> None:
    """Remove for good what was deleted too long ago to be restored."""
    cutoff = restorable_since()
    expired = [model.objects.filter(deleted__lt=cutoff) for model in (Run, Study, Project)]
    if not any(records.exists() for records in expired):
        return
    runs = Run.objects.filter(
        Q(deleted__lt=cutoff) | Q(study__deleted__lt=cutoff) | Q(project__deleted__lt=cutoff)
    )
    for run_id in list(runs.values_list("id", flat=True)):
        _remove_run(run_id)
    for records in expired:
        records.delete()
    compaction.compact()


def _remove_run(run_id: str) -> None:
    """Delete a run in steps that fit on a full disk, and between which others can write."""
    generations = StoredGeneration.objects.filter(run=run_id)
    while step := list(generations.values_list("id", flat=True)[: compaction.step_size()]):
        StoredGeneration.objects.filter(id__in=step).delete()
        compaction.empty_log()
    Run.objects.filter(id=run_id).delete()
