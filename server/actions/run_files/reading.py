"""Reading a run file. All of it is checked before anything is stored."""

import json
import zipfile
import zlib
from typing import IO

import numpy as np
from pydantic import ValidationError

from evolution import InputError
from evolution.encodings.base import NO_PARENT
from evolution.errors import shorten
from evolution.files.generations import (
    MAX_UNPACKED_BYTES,
    UnreadableGenerationError,
    unpack,
    unpacked_size,
)
from evolution.rules.soundness import is_sound
from evolution.search.evolver import Evolver
from evolution.search.generation import Generation
from evolution.search.plan import Plan, make_plan
from server.actions.run_files.format import (
    FORMAT,
    MANIFEST,
    MAX_MANIFEST_BYTES,
    VERSION,
    Manifest,
    entry_name,
)
from server.runs.models import Origin, StoredGeneration

MAX_BYTES = 500_000_000
MAX_TOTAL_UNPACKED = 10_000_000_000

_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    RuntimeError,
    OSError,
    ValueError,
)


def _entry(archive: zipfile.ZipFile, name: str, most: int) -> bytes:
    try:
        entry = archive.getinfo(name)
    except KeyError:
        raise InputError(f"this run file lacks its {name}") from None
    if entry.file_size > most:
        raise InputError(f"{name} unpacks to more than {most:,} bytes")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{name} is compressed in a way that a run file never is")
    try:
        with archive.open(entry) as packed:
            return packed.read(entry.file_size + 1)
    except _ZIP_ERRORS as error:
        raise InputError(f"{name} is damaged: {shorten(str(error), 80)}") from None


def _manifest(archive: zipfile.ZipFile) -> Manifest:
    text = _entry(archive, MANIFEST, MAX_MANIFEST_BYTES)
    if rb"\u0000" in text.replace(rb"\\", b""):
        raise InputError(f"{MANIFEST} holds a NUL character")
    try:
        return Manifest.model_validate_json(text)
    except ValidationError as failure:
        errors = {error["loc"]: error for error in failure.errors()}
        if ("format",) not in errors and isinstance(
            version := errors.get(("version",), {"input": None})["input"], int
        ):
            raise InputError(
                f"a {FORMAT} of version {version} needs a later Formgarden; this reads {VERSION}"
            ) from None
        where, error = next(iter(errors.items()))
        raise InputError(
            f"{MANIFEST}: {shorten('.'.join(map(str, where)), 60)}: {error['msg']}"
        ) from None


def _require(holds: bool | np.bool, what: str) -> None:
    if not holds:
        raise InputError(f"this run file is damaged: {what}")


def _check_generation(generation: Generation, plan: Plan, elders: int) -> None:
    """`elders` is the size of the generation that it was bred from."""
    subject, parents = f"generation {generation.number}", generation.parents
    _require(all(map(is_sound, generation.genomes.species())), f"{subject} has a malformed genome")
    _require(plan.encoding.can_vary(generation.genomes), f"{subject} has genomes of another kind")
    measures = tuple(measure.name for measure in plan.problem.measures)
    _require(generation.measure_names == measures, f"{subject} has another problem's measures")
    _require(generation.operator_names == plan.encoding.operators, f"{subject} has other operators")
    _require(
        generation.operators.max() < len(generation.operator_names),
        f"{subject} has an unknown operator",
    )
    _require(
        NO_PARENT <= parents.min() <= parents.max() < elders,
        f"{subject} has a parent that never was",
    )
    finite = (abs(generation.fitness) < 1e100).all() and not np.isinf(generation.measures).any()
    _require(finite, f"{subject} has a score that is no number")


def _checked_rows(
    archive: zipfile.ZipFile, manifest: Manifest, plan: Plan
) -> list[StoredGeneration]:
    rows, packed, unpacked = list[StoredGeneration](), 0, 0
    for number, part in enumerate(manifest.generations):
        data = _entry(archive, entry_name(number), min(MAX_UNPACKED_BYTES, MAX_BYTES - packed))
        try:
            packed, unpacked = packed + len(data), unpacked + unpacked_size(data)
            if unpacked > MAX_TOTAL_UNPACKED:
                raise InputError(f"a run may unpack to at most {MAX_TOTAL_UNPACKED:,} bytes")
            generation = unpack(data)
        except UnreadableGenerationError as error:
            raise InputError(f"generation {number}: {error}") from None
        in_order = generation.number == number and max(
            part.source or 0, part.forward_to or 0
        ) < max(number, 1)
        _require(
            in_order and (part.source is None or number > 0), f"generation {number} is out of order"
        )
        elders = 0 if part.source is None else rows[part.source].size
        _require(
            all(index < elders for index in part.picks), f"generation {number} has a stray pick"
        )
        needs = {
            Origin.PICKS: bool(part.picks),
            Origin.FORK: number == 0 and manifest.credit is not None,
        }
        _require(needs.get(Origin(part.origin), True), f"generation {number} has no origin")
        _check_generation(generation, plan, elders)
        rows.append(
            StoredGeneration.of("", generation, data=data, **json.loads(part.model_dump_json()))
        )
    return rows


def _check_run(manifest: Manifest, plan: Plan, rows: list[StoredGeneration]) -> None:
    def exists(generation: int, designs: list[int]) -> bool:
        return generation < len(rows) and all(index < rows[generation].size for index in designs)

    run, votes = manifest.run, manifest.votes
    _require(bool(rows), "it has no generations")
    _require(
        run.best_fitness is not None and exists(run.best_generation, [run.best_index]),
        "its best design is missing",
    )
    _require(exists(len(rows) - 1, run.pins) and len(run.pins) < plan.slate, "it has a stray pin")
    _require(
        all(
            exists(vote.generation, vote.designs) and vote.voter < len(manifest.voters)
            for vote in votes
        ),
        "it has a stray vote",
    )
    _require(
        len({(vote.generation, vote.voter) for vote in votes}) == len(votes), "it has a vote twice"
    )
    _require(
        Evolver(plan, run.seed).can_resume(run.search_state, rows[-1].number, rows[-1].size),
        "its search is in no known state",
    )


def read_run(file: IO[bytes]) -> tuple[Manifest, Plan, list[StoredGeneration]]:
    try:
        archive = zipfile.ZipFile(file)
    except _ZIP_ERRORS:
        raise InputError("this is not a run file, or it has been cut short") from None
    with archive:
        manifest = _manifest(archive)
        plan = make_plan(manifest.run.preset, manifest.run.settings)
        rows = _checked_rows(archive, manifest, plan)
    _check_run(manifest, plan, rows)
    return manifest, plan, rows
