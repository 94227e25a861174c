"""Storing the run that a run file holds."""

from typing import IO

from django.db import transaction

from evolution.search.config import RunConfig
from server.accounts.models import Person
from server.accounts.queries import lock_person
from server.actions import quotas
from server.actions.run_files.format import Manifest
from server.actions.run_files.reading import read_run
from server.projects.models import Project
from server.projects.queries import default_project
from server.rooms.models import Vote
from server.runs.models import ACTIVE, Run, SettingsChange, State, StoredGeneration


def import_run(person: Person, project: Project | None, file: IO[bytes]) -> Run:
    """Check a run file, and store its run in `project` or else the person's default one.

    A run that was going on arrives paused. Its voters come as names, without any access.
    """
    manifest, config, rows = read_run(file)
    quotas.check_config(config)
    quotas.check_size(generations=manifest.run.wait_at or 0)
    with transaction.atomic():
        run = _create_run(project or default_project(person), manifest, config, rows)
        for row in rows:
            row.run = run
        StoredGeneration.objects.bulk_create(rows, batch_size=200)
        changes = [SettingsChange(run=run, **dict(change)) for change in manifest.changes]
        SettingsChange.objects.bulk_create(changes)
        _create_votes(run, manifest)
    run.role = "owner"
    return run


def _create_run(
    project: Project, manifest: Manifest, config: RunConfig, rows: list[StoredGeneration]
) -> Run:
    size = sum(len(row.data) for row in rows)
    lock_person(project.owner)
    quotas.check_storage(project.owner_id, size)

    fields = manifest.run.model_dump(mode="json")
    # A missing plugin's own settings are kept unchecked, for when it is loaded.
    fields["settings"] |= config.settings.model_dump()
    if fields["state"] in (*ACTIVE, State.FAILED):
        fields["state"] = State.PAUSED
    if manifest.credit:
        fields["credit"] = manifest.credit.model_dump() | {"url": None}
    return project.runs.create(**fields, generation=len(rows) - 1, stored_bytes=size)


def _create_votes(run: Run, manifest: Manifest) -> None:
    """Store the votes. The first voter is the run's new owner; the others become new guests."""
    guests = Person.objects.bulk_create(Person(name=name) for name in manifest.voters[1:])
    voters = [run.project.owner, *guests]
    Vote.objects.bulk_create(
        Vote(run=run, person=voters[vote.voter], **vote.model_dump(exclude={"voter"}))
        for vote in manifest.votes
    )
