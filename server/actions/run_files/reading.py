"""Reading a run file. All of it is checked before anything is stored."""

import json
import re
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
from evolution.problems.declarations import MEASURE_NAME
from evolution.search.config import RunConfig, stored_config
from evolution.search.evolver import Evolver
from evolution.search.generation import Generation
from server.actions.run_files.format import (
    FORMAT,
    MANIFEST,
    MAX_MANIFEST_BYTES,
    VERSION,
    GenerationPart,
    Manifest,
    RunPart,
    entry_name,
)
from server.runs.models import Origin, StoredGeneration
from server.runs.problems import problem_and_preset

MAX_BYTES = 500_000_000
MAX_TOTAL_UNPACKED = 10_000_000_000

_MOST_NAMES = 200  # With all of an encoding's own operators, their numbers still fit a byte.
_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    RuntimeError,
    OSError,
    ValueError,
)


def _read_entry(archive: zipfile.ZipFile, name: str, most: int) -> bytes:
    """Return the bytes of an entry, which may unpack to at most `most`."""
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


def _read_manifest(archive: zipfile.ZipFile) -> Manifest:
    text = _read_entry(archive, MANIFEST, MAX_MANIFEST_BYTES)
    if rb"\u0000" in text.replace(rb"\\", b""):
        raise InputError(f"{MANIFEST} holds a NUL character")
    try:
        return Manifest.model_validate_json(text)
    except ValidationError as failure:
        raise InputError(_manifest_fault(failure)) from None


def _manifest_fault(failure: ValidationError) -> str:
    """Say what is wrong with a manifest: its version if unknown, or else its first error."""
    errors = {error["loc"]: error for error in failure.errors()}
    if ("version",) in errors and ("format",) not in errors:
        version = errors["version",]["input"]
        if isinstance(version, int):
            return f"a {FORMAT} of version {version} needs a later Formgarden; this reads {VERSION}"
    location, error = next(iter(errors.items()))
    path = ".".join(map(str, location))
    return f"{MANIFEST}: {shorten(path, 60)}: {error['msg']}"


def _require(holds: bool | np.bool, what: str) -> None:
    if not holds:
        raise InputError(f"this run file is damaged: {what}")


def _check_history(
    number: int, part: GenerationPart, manifest: Manifest, earlier: list[StoredGeneration]
) -> None:
    """Check that what a generation says of its origin fits the generations before it."""
    subject = f"generation {number}"
    source_is_earlier = part.source is None or part.source < number
    forward_is_earlier = not part.forward_to or part.forward_to < number
    _require(source_is_earlier and forward_is_earlier, f"{subject} is out of order")
    source_size = _source_size(part, earlier)
    _require(all(index < source_size for index in part.picks), f"{subject} has a stray pick")
    origin = Origin(part.origin)
    if origin == Origin.PICKS:
        _require(bool(part.picks), f"{subject} has no origin")
    if origin == Origin.FORK:
        _require(number == 0 and manifest.credit is not None, f"{subject} has no origin")


def _source_size(part: GenerationPart, earlier: list[StoredGeneration]) -> int:
    """Return the size of the generation that this one was bred from; 0 if there is none."""
    return 0 if part.source is None else earlier[part.source].size


def _are_names(names: tuple[object, ...]) -> bool:
    """Whether these can name measures or operators. They need not be those of today's problem."""
    are_words = all(isinstance(name, str) and re.fullmatch(MEASURE_NAME, name) for name in names)
    return are_words and 1 <= len(set(names)) == len(names) <= _MOST_NAMES


def _check_designs(generation: Generation, config: RunConfig, source_size: int) -> None:
    """Check that a generation's designs are well formed, and belong to this run's problem."""
    subject = f"generation {generation.number}"
    genomes = generation.genomes
    _require(genomes.is_sound(), f"{subject} has a malformed genome")
    _require(config.encoding.can_vary(genomes), f"{subject} has genomes of another kind")

    _require(_are_names(generation.measure_names), f"{subject} has malformed names of measures")
    operators = generation.operator_names
    _require(_are_names(operators), f"{subject} has malformed names of operators")
    _require(generation.operators.max() < len(operators), f"{subject} has an unknown operator")

    parents_exist = generation.parents.min() >= NO_PARENT and generation.parents.max() < source_size
    _require(parents_exist, f"{subject} has a parent that never was")

    fitness_is_sound = np.isfinite(generation.fitness[generation.is_scored()]).all()
    measures_are_sound = not np.isinf(generation.measures).any()
    _require(fitness_is_sound and measures_are_sound, f"{subject} has a score that is no number")


def _read_generations(
    archive: zipfile.ZipFile, manifest: Manifest, config: RunConfig
) -> list[StoredGeneration]:
    """Return the generations as checked rows, which are unsaved and belong to no run yet."""
    rows: list[StoredGeneration] = []
    packed_bytes = 0
    unpacked_bytes = 0
    for number, part in enumerate(manifest.generations):
        most = min(MAX_UNPACKED_BYTES, MAX_BYTES - packed_bytes)
        data = _read_entry(archive, entry_name(number), most)
        packed_bytes += len(data)
        try:
            unpacked_bytes += unpacked_size(data)
            if unpacked_bytes > MAX_TOTAL_UNPACKED:
                raise InputError(f"a run may unpack to at most {MAX_TOTAL_UNPACKED:,} bytes")
            generation = unpack(data)
        except UnreadableGenerationError as error:
            raise InputError(f"generation {number}: {error}") from None
        _require(generation.number == number, f"generation {number} is out of order")
        _check_history(number, part, manifest, rows)
        _check_designs(generation, config, _source_size(part, rows))
        history = json.loads(part.model_dump_json())
        rows.append(StoredGeneration.of("", generation, data=data, **history))
    return rows


def _check_run(manifest: Manifest, config: RunConfig, rows: list[StoredGeneration]) -> None:
    """Check that the run's best design, pins, votes and search state fit its generations."""

    def exists(generation: int, designs: list[int]) -> bool:
        return generation < len(rows) and all(index < rows[generation].size for index in designs)

    run = manifest.run
    _require(bool(rows), "it has no generations")
    last = rows[-1]

    is_scored = run.best_fitness is not None or all(row.max is None for row in rows)
    has_best = is_scored and exists(run.best_generation, [run.best_index])
    _require(has_best, "its best design is missing")
    _require(exists(last.number, run.pins) and len(run.pins) < config.choices, "it has a stray pin")

    for vote in manifest.votes:
        has_voter = vote.voter < len(manifest.voters)
        _require(has_voter and exists(vote.generation, vote.designs), "it has a stray vote")
    distinct_votes = {(vote.generation, vote.voter) for vote in manifest.votes}
    _require(len(distinct_votes) == len(manifest.votes), "it has a vote twice")

    can_resume = Evolver(config, run.seed).can_resume(run.search_state, last.number, last.size)
    _require(can_resume, "its search is in no known state")


def _config_of(run: RunPart) -> RunConfig:
    declaration = None
    if run.declaration:
        _require(run.declaration.name == run.preset, "it declares another problem than its own")
        declaration = run.declaration.model_dump(mode="json")
    problem, preset = problem_and_preset(run.preset, declaration, run.settings)
    return stored_config(problem, preset, run.settings)


def read_run(file: IO[bytes]) -> tuple[Manifest, RunConfig, list[StoredGeneration]]:
    """Read and check a run file, storing nothing. Raises `InputError` if it is unsound."""
    try:
        archive = zipfile.ZipFile(file)
    except _ZIP_ERRORS:
        raise InputError("this is not a run file, or it has been cut short") from None
    with archive:
        manifest = _read_manifest(archive)
        config = _config_of(manifest.run)
        rows = _read_generations(archive, manifest, config)
    _check_run(manifest, config, rows)
    return manifest, config, rows
