"""The queue's file is only a hint, so nothing that happens to it may stop a process."""

import runpy
import sqlite3
from contextlib import closing

import pytest
from huey import SqliteHuey

from server.installation import queue
from server.installation.queue_file import QueueFile

PAGE = 4096


class Process:
    """One process's hold on the file."""

    def __init__(self, path):
        self.storage = SqliteHuey(filename=str(path), timeout=0, create_tables=False).storage
        self.file = QueueFile(path, self.storage)

    def send(self):
        with self.file.in_use():
            self.storage.enqueue(b"turn")

    def take(self):
        with self.file.in_use():
            return self.storage.dequeue()


def overwrite(path, start):
    """Spoil the file from `start` on, once all that its log holds is in it."""
    with closing(sqlite3.connect(path)) as other:
        other.execute("INSERT INTO kv VALUES ('a', 'change', 'that empties caches')")
        other.commit()
        other.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    sound = path.read_bytes()
    path.write_bytes(sound[:start].ljust(len(sound), b"?"))


def drop_table(path):
    with closing(sqlite3.connect(path)) as other:
        other.execute("DROP TABLE task")


DAMAGE = {
    "not a database": lambda path: overwrite(path, 0),
    "bad pages": lambda path: overwrite(path, PAGE),
    "no table": drop_table,
    "missing": lambda path: path.unlink(),
}


@pytest.mark.parametrize("kind", [*DAMAGE, "cut short"])
def test_a_damaged_file_is_made_again_at_the_start(tmp_path, kind):
    path = tmp_path / "queue.sqlite3"
    earlier = Process(path)
    earlier.send()
    earlier.storage.close()
    DAMAGE.get(kind, lambda _: path.write_bytes(path.read_bytes()[: PAGE + 100]))(path)
    Process(path).send()
    assert Process(path).take() == b"turn"


@pytest.mark.parametrize("kind", DAMAGE)
def test_running_processes_meet_again_in_a_new_file(tmp_path, kind):
    path = tmp_path / "queue.sqlite3"
    web = Process(path)
    worker = Process(path)
    web.send()
    assert worker.take()
    DAMAGE[kind](path)
    assert not worker.take()
    web.send()
    assert worker.take() == b"turn"


def test_a_busy_file_is_not_taken_for_a_damaged_one(tmp_path):
    path = tmp_path / "queue.sqlite3"
    Process(path).send()
    late = Process(path)
    with closing(sqlite3.connect(path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(sqlite3.OperationalError, match="locked"):
            late.file.open()
    assert late.take() == b"turn"


def test_a_process_starts_while_another_holds_the_file(settings, tmp_path, caplog):
    settings.DATA_DIR = tmp_path
    Process(tmp_path / "queue.sqlite3").send()
    with closing(sqlite3.connect(tmp_path / "queue.sqlite3")) as other:
        other.execute("BEGIN EXCLUSIVE")
        runpy.run_path(queue.__file__)
    assert "Going on without the queue: database is locked" in caplog.text
