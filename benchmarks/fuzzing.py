"""Coverage-guided fuzzing of everything that reads users' input. It needs `atheris`.

A reader may accept its input or refuse it with `InputError`. Anything else is a finding, as is an
input that takes ten seconds. What is accepted is also grown or bred from, since kernels trust it.
"""

import json
import os
import sqlite3
import subprocess
import sys
import traceback
import zipfile
import zlib
from argparse import ArgumentParser
from collections.abc import Callable
from contextlib import closing, suppress
from functools import cache, partial
from inspect import getmembers, isclass, isfunction
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import django
import zstandard
from PIL import Image, ImageDraw

from benchmarks import workbook_fuzzing
from evolution import InputError, evolve, grow, presets
from evolution.examples import EXAMPLES
from evolution.files.designs import read_design
from evolution.files.exports import FORMATS
from evolution.files.exports.piece import Options
from evolution.files.originals import originals_from
from evolution.files.target_files import target_from
from evolution.files.target_pictures import cells, ink, rasters, svg  # noqa: F401
from evolution.files.text import decode
from evolution.problems.briefs.grid import Grid
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.growing import design_in
from evolution.search.progress import Progress
from evolution.warming import warm_up
from tests.upgrade.keep import KEPT, PRESETS

HANG_S = 10
_GUIDING = (
    *("evolution.files.", "evolution.rules.", "evolution.settings", "evolution.search.config"),
    *("evolution.search.criteria", "evolution.geometry.boxes", "evolution.problems.grid.targets"),
    *("server.actions.run_files.", "server.installation.archives", "server.installation.backups"),
    "evolution.numerals",
)
_LAST, _PREFIX = "generations/3.bin", 6


def _grow(data: bytes) -> None:
    grow(decode(data), max_commands=2000)


def _settings(data: bytes) -> None:
    preset, *lines = decode(data).split("\n")
    make_config(preset, dict(line.partition("=")[::2] for line in lines))


@cache
def _run_files() -> list[dict[str, bytes]]:
    archives = map(zipfile.ZipFile, sorted(KEPT.glob("*/*.fgrun")))
    files = [{name: each.read(name) for name in each.namelist()} for each in archives]
    return [file for file in files if _LAST in file]


def _zipped(entries: dict[str, bytes], method: int = zipfile.ZIP_STORED) -> bytes:
    with zipfile.ZipFile(written := BytesIO(), "w", method) as archive:
        for name, data in entries.items():
            archive.writestr(name, data)
    return written.getvalue()


def _run_file(data: bytes) -> None:
    """Checksums would stop most changes, so the first two bytes choose a layer to change."""
    from server.actions.run_files.reading import read_run

    layer, which, data = *data[:2].ljust(2), data[2:]
    sound = _run_files()[which % len(_run_files())]
    if layer % 3 == 1:
        data = _zipped(sound | {"run.json": data})
    elif layer % 3 == 2:
        data = _zipped(sound | {_LAST: sound[_LAST][:_PREFIX] + zstandard.compress(data)})
    checked = read_run(BytesIO(data))
    manifest = checked.manifest
    config = checked.config
    last = list(checked.rows())[-1].unpack()
    evolver = Evolver(config, manifest.run.seed)
    design_in(last, 0, config.problem)
    if config.settings.population <= 100:
        evolver.resume(Progress(last.number, search_state=manifest.run.search_state), last)
        evolver.step()


def _run_file_seeds() -> list[bytes]:
    seeds = [b"\0\0" + _zipped(_run_files()[0])]
    for which, file in enumerate(_run_files()):
        seeds.append(bytes([1, which]) + file["run.json"])
        seeds.append(bytes([2, which]) + zstandard.decompress(file[_LAST][_PREFIX:]))
    return seeds


@cache
def _backup_files() -> dict[str, bytes]:
    """Return the files of a backup whose database has only the tables that `restore` reads."""
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(
            "PRAGMA page_size = 512;"
            "CREATE TABLE django_migrations (app, name);"
            "INSERT INTO django_migrations VALUES ('runs', '0001_initial');"
            "CREATE TABLE runs_run (id PRIMARY KEY, title CHECK (title != ''));"
            "INSERT INTO runs_run VALUES ('a', 'Tables');"
        )
        return {"formgarden.sqlite3": database.serialize(), "secret-key": b"k" * 67}


def _backup(data: bytes) -> None:
    """Restore an archive, or by the first byte a sound archive with one of its files changed."""
    from server.installation.backups import restore

    name = (None, *_backup_files(), "formgarden.sqlite3-wal")[sum(data[:1]) % 4]
    packed = _zipped(_backup_files() | {name: data[1:]}) if name else data[1:]
    with TemporaryDirectory() as folder:
        Path(folder, "backup.zip").write_bytes(packed)
        restore(Path(folder, "backup.zip"), Path(folder))


def _backup_seeds() -> list[bytes]:
    files = _backup_files()
    in_folder = {f"Garden\\{name}": data for name, data in files.items()}
    methods = (zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
    archives = [_zipped(files), *(_zipped(in_folder, method) for method in methods)]
    layers = [bytes([layer]) + data for layer, data in enumerate(files.values(), start=1)]
    return [*(b"\0" + archive for archive in archives), *layers]


def _read_design(extension: str, data: bytes) -> None:
    read_design(data, f"design.{extension}", Grid((8, 8, 8), (1, 1, 1), "mm"))


def _design_seeds(extension: str) -> list[bytes]:
    return [FORMATS[extension].write(grow("start F"), Options())]


def _target_seeds() -> list[bytes]:
    seeds = [b"Plan\n;A;B;C\n1;0;1;0\n2;1;x;1\n3;0;0,7;0\n", b".#.\n###\n.#.\n"]
    for kind, mode in (("PNG", "RGBA"), ("PNG", "P"), ("PNG", "I;16"), ("JPEG", "RGB")):
        ImageDraw.Draw(image := Image.new("L", (12, 9))).ellipse((2, 2, 9, 7), 255)
        (exif := Image.Exif())[0x0112] = 6
        image.convert(mode).save(written := BytesIO(), kind, exif=exif)
        seeds.append(written.getvalue())
    return seeds


def _picture_seeds() -> list[bytes]:
    kinds = [("PNG", mode) for mode in ("1", "P", "I;16", "RGBA")]
    kinds += [("TIFF", mode) for mode in ("F", "CMYK")]
    kinds += [(kind, "RGB") for kind in ("JPEG", "GIF", "BMP", "WEBP", "AVIF")]
    seeds = [(KEPT.parent / "fixtures/pictures/l-turned.heic").read_bytes()]
    exif = Image.Exif()
    exif[0x0112] = 6
    for size in ((12, 9), (40, 12)):
        image = Image.new("L", size)
        ImageDraw.Draw(image).ellipse((2, 2, size[0] - 3, 7), outline=255)
        for kind, mode in kinds:
            written = BytesIO()
            image.convert(mode).save(written, kind, exif=exif)
            seeds.append(written.getvalue())
    return seeds


def _svg(data: bytes) -> None:
    """Painting takes a thousand times as long as parsing, so only some inputs are painted."""
    svg.plain_svg(data)
    if zlib.crc32(data) % 50 == 0:
        target_from(data)


def _texts(*texts: str) -> Callable[[], list[bytes]]:
    return lambda: [*(text.encode() for text in texts), texts[0].encode("utf-16")]


def _rules_seeds() -> list[bytes]:
    evolved = (evolve(name, seed=1, population=8, generations=1).best.genome for name in PRESETS)
    return _texts(*(example.rules for example in EXAMPLES.values()), *evolved)()


def _settings_seeds() -> list[bytes]:
    lines = ([name, *(f"{k}={v}" for k, v in own.items())] for name, own in presets().items())
    return ["\n".join(each).encode() for each in lines]


READERS: dict[str, tuple[Callable[[bytes], object], Callable[[], list[bytes]]]] = {
    "rules": (_grow, _rules_seeds),
    "textbook": (
        _grow,
        _texts(
            "axiom F--F--F\nangle 60\niterations 2\nF=F+F--F+F",
            "n=2, δ=90°\nω: X\np1: X --> F[+X][-X]f|  # Plant\nrules : (F → FF), (Y -> &F^)",
        ),
    ),
    "fractint": (
        _grow,
        _texts(
            "Flake { ; one\n angle 6\n axiom f--F--f\n F=F+F-\n f=-F+F\n}",
            "Tile{Angle 4\n Axiom X\n X=!F[|G]C3D\\90M/90@I2X\n}",
        ),
    ),
    "lparser": (_grow, _texts("# Cube\n2\n90\n10\nX\nX=^<XF(2)^<X[F-(90)f]|%&Z{.g}c(2)>X\n@\n")),
    "boxes": (
        originals_from,
        _texts(
            'Site\n\nname;X0;Y0;X1;Y1\n"a";0;0;2;2\nb;1;1;3,5;3\nTotal;;;;',
            "min x (m),min y,min z,max x,max y,max z\n0,0,0,2,2,2\n1,1,1,3.5,3,1e1",
            "polygon,x,y\na,0,0\na,4,0\na,2,3.5\nb,1,1\nb,5,1\nb,5,2\nb,1,4",
            "POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 3 1, 1 3, 1 1))\nPOLYGON ((2 2, 7 2, 5 8, 2 2))",
        ),
    ),
    "cells": (partial(_read_design, "csv"), _texts("x,y,z\n0,1,2\n", "n;Z;Y;X\na;1,0;2;3")),
    **{
        extension: (partial(_read_design, extension), partial(_design_seeds, extension))
        for extension in ("stl", "obj", "3mf", "glb", "vox")
    },
    "targets": (target_from, _target_seeds),
    "workbooks": (workbook_fuzzing.read, workbook_fuzzing.seeds),
    "pictures": (target_from, _picture_seeds),
    "svg": (
        _svg,
        _texts(
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 90 20"><style>.a{fill:none}'
            '</style><path id="p" class="a" stroke="red" d="M1 1h9a5 5 0 1 0 9 9q1 2 3 4z"/>'
            '<use href="#p" transform="translate(30) rotate(9)" stroke-dasharray="2 1"/></svg>',
            '<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY ns_a "b">]><svg xmlns:a="&ns_a;" '
            'width="9mm" height="2mm"><clipPath id="c"><circle r="9"/></clipPath><text/>'
            '<g clip-path="url(#c)" style="opacity:.5"><rect width="9" height="5"/></g></svg>',
        ),
    ),
    "run-files": (_run_file, _run_file_seeds),
    "backups": (_backup, _backup_seeds),
    "settings": (_settings, _settings_seeds),
}


def _instrument(instrument: Callable[[object], object]) -> None:
    """numba reads the bytecode of kernels and their helpers, so their modules are left alone.

    So are those that compare whole pictures, with which an instrumented process grows without end.
    """
    left_alone = {"kernel", "helper", "inlined", "ndimage"}
    for name, module in list(sys.modules.items()):
        if name.startswith(_GUIDING) and not left_alone & set(vars(module)):
            own = [
                each for each in vars(module).values() if getattr(each, "__module__", "") == name
            ]
            methods = [f for each in own if isclass(each) for _, f in getmembers(each, isfunction)]
            for function in {*filter(isfunction, own), *methods}:
                if function.__code__.co_filename == module.__file__:
                    instrument(function)


def _processor_seconds() -> float:
    """Return the time used so far, with that of the processes that convert pictures."""
    return sum(os.times()[:4])


def _fuzz(name: str, seconds: float, folder: Path) -> None:
    import atheris

    os.environ.update(DJANGO_SETTINGS_MODULE="server.settings", FORMGARDEN_DATA_DIR=str(folder))
    django.setup()
    if name not in ("boxes", "targets", "workbooks"):  # Those grow nothing.
        for preset in PRESETS:
            warm_up(preset)
    read, seeds = READERS[name]
    (corpus := folder / "corpus").mkdir(exist_ok=True)
    for number, seed in enumerate(seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
        with suppress(InputError):
            read(seed)
    _instrument(atheris.instrument_func)
    findings, tried, until = set[str](), 0, _processor_seconds() + seconds

    def attempt(data: bytes) -> None:
        nonlocal tried
        tried, started, finding = tried + 1, _processor_seconds(), ""
        try:
            read(data)
        except InputError:
            pass
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            finding = f"{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
        finding = "slow" if _processor_seconds() - started > HANG_S else finding
        if finding and finding not in findings:
            findings.add(finding)
            (folder / finding).write_bytes(data)
        if _processor_seconds() > until:
            print(json.dumps({"reader": name, "inputs": tried, "findings": sorted(findings)}))
            sys.stdout.flush()
            os._exit(0)

    options = ["-seed=1", "-timeout=3600", "-rss_limit_mb=4096", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], *options, str(corpus)], attempt)
    atheris.Fuzz()


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the corpus, the log and the findings")
    parser.add_argument("--reader", choices=READERS, help="by default, each in turn")
    parser.add_argument("--seconds", type=float, default=600, help="of processor time for each")
    options = parser.parse_args()
    if options.reader:
        (options.folder / options.reader).mkdir(parents=True, exist_ok=True)
        return _fuzz(options.reader, options.seconds, options.folder / options.reader)
    options.folder.mkdir(parents=True, exist_ok=True)
    for name in READERS:
        with (options.folder / f"{name}.log").open("w") as log:
            command = [sys.executable, "-m", __spec__.name, *sys.argv[1:], f"--reader={name}"]
            if subprocess.call(command, stderr=log):
                print(f"{name} crashed; see {log.name}")
    return None


if __name__ == "__main__":
    main()
