"""Run files and backups that were unpacked, perhaps edited, and zipped again."""

import io
import json
import lzma
import sqlite3
import struct
import tracemalloc
import zipfile
import zlib
from contextlib import closing

import pytest
import zstandard

from evolution import InputError
from server.actions.run_files import reading
from server.actions.run_files.reading import read_run
from server.installation.archives import Archive
from server.installation.backups import back_up, restore
from server.installation.environment import secret_key
from tests.upgrade.keep import KEPT

RUN_FILE = KEPT / "0.1/jcju7fxwd7om3o6goxqcrq6k.fgrun"
BACKUP = KEPT / "0.1/backup.zip"


def unpacked(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files, method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(written := io.BytesIO(), "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return written.getvalue()


def zipped_by_other_method(files, method, compress):
    """Pack with a method that `zipfile` cannot write. Readers go by the directory at the end."""
    with zipfile.ZipFile(written := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(name, compress(data))
            entry = archive.getinfo(name)
            entry.compress_type = method
            entry.file_size = len(data)
            entry.CRC = zlib.crc32(data)
    return written.getvalue()


def renamed(files, rename):
    return {rename(name): data for name, data in files.items()}


def by_finder(files):
    shadows = {
        "__MACOSX/Mein Tisch/{}{}._{}".format(*name.rpartition("/")): b"\0\5\26\7" for name in files
    }
    clutter = {"Mein Tisch/": b"", "Mein Tisch/.DS_Store": b"\0\0\0\1Bud1"}
    return zipped(clutter | renamed(files, "Mein Tisch/{}".format) | shadows, zipfile.ZIP_DEFLATED)


REPACKINGS = {
    "finder": by_finder,
    "two folders": lambda files: zipped(renamed(files, "Downloads/मेज़/{}".format)),
    "dot": lambda files: zipped(renamed(files, "./{}".format)),
    "backslashes": lambda files: zipped(renamed(files, lambda n: f"a/{n}".replace("/", "\\"))),
    "capitals": lambda files: zipped(renamed(files, str.upper)),
    "bzip2": lambda files: zipped(files, zipfile.ZIP_BZIP2),
    "lzma": lambda files: zipped(files, zipfile.ZIP_LZMA),
    "zstandard": lambda files: zipped_by_other_method(files, 93, zstandard.compress),
    "xz": lambda files: zipped_by_other_method(files, 95, lambda d: lzma.compress(d, preset=0)),
}


def contents(file):
    checked = read_run(io.BytesIO(file))
    return checked.manifest, [row.data for row in checked.rows()]


def restored(file, folder):
    (folder / "garden.zip").write_bytes(file)
    restore(folder / "garden.zip", folder)
    return {name: (folder / name).read_bytes() for name in ("formgarden.sqlite3", "secret-key")}


@pytest.mark.parametrize("how", REPACKINGS)
def test_an_archive_that_was_zipped_again_reads_the_same(how, tmp_path):
    repack = REPACKINGS[how]
    assert contents(repack(unpacked(RUN_FILE))) == contents(RUN_FILE.read_bytes())
    assert restored(repack(unpacked(BACKUP)), tmp_path) == unpacked(BACKUP)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text_that_an_editor_saved_again_reads_the_same(encoding, owner, tmp_path):
    files = unpacked(RUN_FILE)
    manifest = json.loads(files["run.json"])
    manifest["run"]["title"] = "Küchentisch"
    text = json.dumps(manifest, indent=2, ensure_ascii=False).replace("\n", "\r\n")
    file = by_finder(files | {"run.json": text.encode(encoding)})
    assert owner.ok("POST", "/imports/run", file)["title"] == "Küchentisch"

    files = unpacked(BACKUP) | {"secret-key": secret_key(tmp_path).encode()}
    key = (files["secret-key"].decode() + "\r\n").encode(encoding)
    assert restored(zipped(files | {"secret-key": key}), tmp_path) == files


def test_a_database_that_was_zipped_while_open_keeps_its_latest_changes(tmp_path):
    files = restored(BACKUP.read_bytes(), tmp_path)
    with closing(sqlite3.connect(tmp_path / "formgarden.sqlite3", isolation_level=None)) as opened:
        opened.executescript("PRAGMA journal_mode=WAL; UPDATE runs_run SET title = 'Latest'")
        files |= {path.name: path.read_bytes() for path in tmp_path.glob("formgarden.sqlite3*")}
    (other := tmp_path / "other").mkdir()
    restored(zipped(files), other)
    with closing(sqlite3.connect(other / "formgarden.sqlite3")) as opened:
        assert set(opened.execute("SELECT title FROM runs_run")) == {("Latest",)}


def test_what_cannot_be_read_is_named():
    files = unpacked(RUN_FILE)
    with pytest.raises(InputError, match=r"run\.json in both a/ and b/"):
        contents(zipped(renamed(files, "a/{}".format) | renamed(files, "b/{}".format)))
    with pytest.raises(InputError, match="compressed with Deflate64"):
        contents(zipped_by_other_method(files, 9, bytes))
    with pytest.raises(InputError, match="does not match its checksum"):
        contents(zipped_by_other_method(files, 93, lambda data: zstandard.compress(data[::-1])))


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ("MAX_ENTRIES", "at most 2 files"),
        ("MAX_MANIFEST_VALUES", "at most 2 values"),
        ("MAX_TOTAL_UNPACKED", "at most 2 bytes"),
        ("MAX_GENERATION_MEMORY", "too large to be read in memory"),
    ],
)
def test_a_run_file_past_a_limit_is_refused(limit, cause, monkeypatch):
    monkeypatch.setattr(reading, limit, 2)
    monkeypatch.setattr(reading, "_VALUES_A_GENERATION", 0)
    with pytest.raises(InputError, match=cause):
        contents(RUN_FILE.read_bytes())


def test_an_entry_that_understates_its_size_is_not_unpacked_whole():
    file = bytearray(zipped({"run.json": bytes(20_000_000)}, zipfile.ZIP_BZIP2))
    struct.pack_into("<I", file, file.rindex(b"PK\1\2") + 24, 100)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="damaged"):
            Archive(io.BytesIO(file), "run.json", 1).read("run.json")
        assert tracemalloc.get_traced_memory()[1] < 10_000_000
    finally:
        tracemalloc.stop()


def test_a_backup_never_takes_the_place_of_the_database_s_files(tmp_path):
    files = restored(BACKUP.read_bytes(), tmp_path)
    (tmp_path / "link.zip").symlink_to("formgarden.sqlite3")
    for name in ("formgarden.sqlite3", "formgarden.sqlite3-wal", "secret-key", "link.zip"):
        with pytest.raises(InputError, match="choose another"):
            back_up(tmp_path, tmp_path / name)
    assert files == {name: (tmp_path / name).read_bytes() for name in files}
