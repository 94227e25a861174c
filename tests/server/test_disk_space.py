"""Deleting runs makes room again. The disk is simulated: it holds only the database's files."""

import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.core.management import call_command
from django.db import OperationalError, connection

from server.actions import purging
from server.installation import compaction, disk
from server.installation.caps import Caps
from server.runs.models import Run, StoredGeneration

MB = 1_000_000
NEW_RUN = {"preset": "table"}

sqlite_only = pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL vacuums itself")


def taken_bytes():
    file = Path(connection.settings_dict["NAME"])
    return sum(each.stat().st_size for each in file.parent.glob(f"{file.name}*"))


def run_of(owner, megabytes):
    path = owner.start()
    run = Run.objects.get(id=path.rpartition("/")[2])
    StoredGeneration.objects.bulk_create(
        StoredGeneration(run=run, number=number, size=1, data=b"." * 10_000)
        for number in range(megabytes * 100)
    )
    return path


def as_release_0_1_made_it():
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA auto_vacuum=NONE")
        cursor.execute("VACUUM")


@pytest.fixture
def fill_disk(monkeypatch, settings):
    """Leaves 1.9 MB free, where 2 MB must be."""

    def fill():
        connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")
        size = taken_bytes() + 1_900_000
        settings.CAPS = Caps(free_mb=2)
        monkeypatch.setattr(
            shutil, "disk_usage", lambda _: SimpleNamespace(free=size - taken_bytes())
        )

    return fill


@sqlite_only
@pytest.mark.parametrize(
    ("prepare", "kept_mb", "shrinks"),
    [
        (compaction.compact, 3, True),
        (as_release_0_1_made_it, 0, True),
        (as_release_0_1_made_it, 3, False),  # There is no room to rewrite it.
    ],
)
def test_emptying_what_was_deleted_clears_a_full_disk(owner, fill_disk, prepare, kept_mb, shrinks):
    prepare()
    deleted = run_of(owner, 4)
    run_of(owner, kept_mb)
    fill_disk()
    full = taken_bytes()
    assert owner("POST", "/runs", NEW_RUN).status_code == 507
    owner.ok("DELETE", deleted)
    owner.ok("DELETE", "/deleted")
    assert (taken_bytes() < full - 3 * MB) == shrinks
    owner.ok("POST", "/runs", NEW_RUN)
    assert [bytes(row.data) for row in StoredGeneration.objects.all()] == [b"." * 10_000] * (
        kept_mb * 100
    )


@sqlite_only
def test_a_file_that_cannot_shrink_is_full_again_once_its_unused_space_is(owner, fill_disk):
    as_release_0_1_made_it()
    deleted = run_of(owner, 2)
    run_of(owner, 2)
    fill_disk()
    owner.ok("DELETE", deleted)
    owner.ok("DELETE", "/deleted")
    assert not disk.is_nearly_full()
    run_of(owner, 2)
    connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")
    assert disk.is_nearly_full()


def test_a_removal_that_is_cut_short_leaves_no_half_run_to_restore(owner, monkeypatch):
    def fail():
        raise OperationalError("disk I/O error")

    path = run_of(owner, 1)
    owner.ok("DELETE", path)
    with monkeypatch.context() as patch, pytest.raises(OperationalError):
        patch.setattr(compaction, "step_size", lambda: 10)
        patch.setattr(compaction, "empty_log", fail)
        owner("DELETE", "/deleted")
    assert StoredGeneration.objects.count() == 90
    assert owner.ok("GET", "/deleted")["runs"] == []
    assert owner("POST", f"{path}/restore").status_code == 404
    purging.purge_expired()
    assert not Run.objects.exists()


@sqlite_only
def test_upgrading_from_release_0_1_needs_no_room_for_a_copy(owner):
    run_of(owner, 2)
    StoredGeneration.objects.update(min=1, mean=2, max=3)
    call_command("migrate", "runs", "0004", verbosity=0)
    as_release_0_1_made_it()
    before = connection.cursor().execute("PRAGMA page_count").fetchone()[0]
    call_command("migrate", verbosity=0)
    assert connection.cursor().execute("PRAGMA page_count").fetchone()[0] < 1.1 * before
    assert StoredGeneration.objects.filter(mean=2).update(min=None, mean=None, max=None) == 200
    assert connection.cursor().execute("PRAGMA integrity_check").fetchone() == ("ok",)
