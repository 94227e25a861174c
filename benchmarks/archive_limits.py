"""Importing run files and restoring backups at their limits, and at a tenth of them.

Every figure comes from a process of its own. Name cases on the command line to measure only those.
"""

import json
import os
import sqlite3
import sys
import zipfile
from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np

from benchmarks.measuring import measured
from evolution import InputError
from evolution.encodings.base import genomes_from
from evolution.files.generations import pack, unpack
from evolution.rules.batches import Pool
from evolution.search.generation import Generation
from server.installation.backups import restore
from server.installation.database import migrated
from tests.upgrade.keep import KEPT

_RUN_FILE = KEPT / "0.1/kjp2tq7ev4pqn3nbdlbxxszj.fgrun"  # Of tables.
_LIGHT_RUN_FILE = KEPT / "0.1/zyrfj5erlvk422jb33tahxsa.fgrun"  # Of subshapes.
_BACKUP = KEPT / "0.1/backup.zip"


def _first_generation(run_file: Path = _RUN_FILE) -> Generation:
    with zipfile.ZipFile(run_file) as sound:
        return unpack(sound.read("generations/0.bin"))


def _write_run(file: Path, generations: Iterable[Generation], run_file: Path = _RUN_FILE) -> None:
    """Write a run file in which these generations follow those of a small real run."""
    with zipfile.ZipFile(run_file) as sound, zipfile.ZipFile(file, "w") as archive:
        manifest = json.loads(sound.read("run.json"))
        histories = manifest["generations"]
        for name in set(sound.namelist()) - {"run.json"}:
            archive.writestr(name, sound.read(name))
        for generation in generations:
            number = len(histories)
            archive.writestr(f"generations/{number}.bin", pack(replace(generation, number=number)))
            histories.append(histories[0])
        archive.writestr("run.json", json.dumps(manifest), zipfile.ZIP_DEFLATED)


def _padded(tokens: int, *, is_random: bool) -> Generation:
    """Return a generation with one more rule in its pool, which no genome uses."""
    generation = _first_generation()
    first, *rest = generation.genomes.parts
    padding = np.zeros(tokens, first.pool.tokens.dtype)
    if is_random:  # It then cannot be compressed.
        padding["value"] = np.random.default_rng(1).random(tokens)
    starts = np.r_[first.pool.starts, first.pool.starts[-1] + tokens]
    pool = Pool(np.concatenate([first.pool.tokens, padding]), starts)
    return replace(generation, genomes=genomes_from([replace(first, pool=pool), *rest]))


def largest_file(file: Path, tenths: int) -> None:
    _write_run(file, [_padded(200_000, is_random=True)] * (32 * tenths))


def largest_generation(file: Path, tenths: int) -> None:
    _write_run(file, [_padded(5_350_000 * tenths, is_random=False)])


def most_unpacked(file: Path, tenths: int) -> None:
    _write_run(file, [_padded(3_300_000, is_random=False)] * (100 * tenths))


def most_generations(file: Path, tenths: int) -> None:
    _write_run(file, [_first_generation(_LIGHT_RUN_FILE)] * (49_000 * tenths), _LIGHT_RUN_FILE)


def backup(file: Path, tenths: int) -> None:
    """Write a backup whose database has 120 MB for each tenth. Only the disk limits it."""
    with zipfile.ZipFile(_BACKUP) as sound:
        database = Path(sound.extract("formgarden.sqlite3", file.parent))
        key = sound.read("secret-key")
    with closing(sqlite3.connect(database)) as opened, opened:
        opened.execute("CREATE TABLE padding (data)")
        opened.executemany("INSERT INTO padding VALUES (zeroblob(?))", [[10**6]] * (120 * tenths))
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.write(database, database.name)
        archive.writestr("secret-key", key)
    database.unlink()


def _read(case: str, file: Path) -> dict[str, object]:
    os.environ["DJANGO_SETTINGS_MODULE"] = "server.settings"
    os.environ["FORMGARDEN_DATA_DIR"] = str(file.parent / "data")
    os.environ["DATABASE_URL"] = ""
    with migrated():
        from server.accounts.models import Person
        from server.actions.run_files.importing import import_run

        person = Person.objects.create()
    with _RUN_FILE.open("rb") as small:  # It loads the kernels.
        import_run(person, None, small)
    started = process_time()
    outcome = "read"
    try:
        if case == "backup":
            restore(file, file.parent)
        else:
            with file.open("rb") as opened:
                import_run(person, None, opened)
    except InputError as error:
        outcome = f"refused ({error})"
    return {"seconds": process_time() - started, "outcome": outcome}


def main() -> None:
    if sys.argv[1:2] == ["--read"]:
        print(json.dumps(_read(sys.argv[2], Path(sys.argv[3]))))
        return
    for write in (largest_file, largest_generation, most_unpacked, most_generations, backup):
        case = write.__name__
        for tenths in (1, 10, 11) if case in (sys.argv[1:] or [case]) else ():
            with TemporaryDirectory() as folder:
                file = Path(folder, "archive.zip")
                write(file, tenths)
                read = measured([sys.executable, "-m", __spec__.name, "--read", case, str(file)])
                print(
                    f"{case} at {tenths / 10:.0%}, {file.stat().st_size / 1e6:.1f} MB: "
                    f"{read['outcome']} in {read['seconds']:.2f} s, "
                    f"{read['megabytes']:.0f} MB resident",
                    flush=True,
                )


if __name__ == "__main__":
    main()
