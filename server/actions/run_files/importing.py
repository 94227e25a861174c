"""Storing the run that a run file holds."""

from typing import IO

from django.db import transaction

from server.accounts.models import Person
from server.accounts.queries import lock_person
from server.actions import quotas
from server.actions.run_files.format import Manifest
from server.actions.run_files.reading import RunFile, read_run
from server.projects.models import Project
from server.projects.queries import default_project
from server.rooms.models import Vote
from server.runs.models import ACTIVE, Run, SettingsChange, State, StoredGeneration

_BATCH_ROWS = 200
_BATCH_BYTES = 10_000_000


def import_run(person: Person, project: Project | None, file: IO[bytes]) -> Run:
    """Check a run file, and store its run in `project` or else the person's default one.

    A run that was going on arrives paused. Its voters come as names, without any access.
    """
    checked = read_run(file)
    manifest = checked.manifest
    quotas.check_config(checked.config)
    quotas.check_size(generations=manifest.run.wait_at or 0)
    with transaction.atomic():
        run = _create_run(project or default_project(person), checked)
        _create_generations(run, checked)
        changes = [SettingsChange(run=run, **dict(change)) for change in manifest.changes]
        SettingsChange.objects.bulk_create(changes)
        _create_votes(run, manifest)
    run.role = "owner"
    return run


def _create_generations(run: Run, checked: RunFile) -> None:
    """Store the generations a batch at a time, so that all of them are never in memory."""
    batch = []
    batch_bytes = 0
    for row in checked.rows():
        row.run = run
        batch.append(row)
        batch_bytes += len(row.data)
        if len(batch) == _BATCH_ROWS or batch_bytes >= _BATCH_BYTES:
            StoredGeneration.objects.bulk_create(batch)
            batch = []
            batch_bytes = 0
    StoredGeneration.objects.bulk_create(batch)


def _create_run(project: Project, checked: RunFile) -> Run:
    manifest = checked.manifest
    size = checked.stored_bytes
    lock_person(project.owner)
    quotas.check_storage(project.owner_id, size)

    fields = manifest.run.model_dump(mode="json")
    # A missing plugin's own settings are kept unchecked, for when it is loaded.
    fields["settings"] |= checked.config.settings.model_dump()
    if fields["state"] in (*ACTIVE, State.FAILED):
        fields["state"] = State.PAUSED
    if manifest.credit:
        fields["credit"] = manifest.credit.model_dump() | {"url": None}
    return project.runs.create(
        **fields, generation=len(manifest.generations) - 1, stored_bytes=size
    )


def _create_votes(run: Run, manifest: Manifest) -> None:
    """Store the votes. The first voter is the run's new owner; the others become new guests."""
    guests = Person.objects.bulk_create(Person(name=name) for name in manifest.voters[1:])
    voters = [run.project.owner, *guests]
    Vote.objects.bulk_create(
        Vote(run=run, person=voters[vote.voter], **vote.model_dump(exclude={"voter"}))
        for vote in manifest.votes
    )
