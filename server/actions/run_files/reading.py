"""Reading a run file. All of it is checked before anything is stored."""

import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import IO, NamedTuple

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
from evolution.files.text import decode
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
from server.installation.archives import Archive, NoArchiveError
from server.runs.models import Origin, StoredGeneration
from server.runs.problems import problem_and_preset

MAX_BYTES = 500_000_000
MAX_TOTAL_UNPACKED = 10_000_000_000
MAX_ENTRIES = 1_500_000  # More generations than a manifest has the bytes to list.
MAX_MANIFEST_VALUES = 3_500_000  # Or, for a longer run, `_VALUES_A_GENERATION` for each.
MAX_GENERATION_MEMORY = 650_000_000

_MOST_NAMES = 200  # With all of an encoding's own operators, their numbers still fit a byte.
_VALUES_A_GENERATION = 8
_MOST_ERRORS = 10_000
_HEAD_BYTES = 32  # Enough of a stored generation to tell its unpacked size.


class _Figures(NamedTuple):
    """What is kept of a generation once it has been checked, named as in its row."""

    size: int
    min: float | None
    mean: float | None
    max: float | None


@dataclass(frozen=True)
class RunFile:
    """A run file that has been checked. Its generations stay in the file, which must stay open."""

    manifest: Manifest
    config: RunConfig
    stored_bytes: int
    _archive: Archive
    _figures: list[_Figures]

    def rows(self) -> Iterator[StoredGeneration]:
        """Yield the generations as rows, which are unsaved and belong to no run yet."""
        for number, part in enumerate(self.manifest.generations):
            yield StoredGeneration(
                number=number,
                data=self._archive.read(entry_name(number)),
                **self._figures[number]._asdict(),
                **asdict(part),
            )


def _entry_size(archive: Archive, name: str, most: int) -> int:
    """Return the bytes that an entry unpacks to. It must be there, and have at most `most`."""
    if name not in archive:
        raise InputError(f"this run file lacks its {name}")
    if archive.size(name) > most:
        raise InputError(f"{name} unpacks to more than {most:,} bytes")
    return archive.size(name)


def _manifest_text(archive: Archive) -> bytes:
    """Return the manifest in plain UTF-8, in whichever encoding an editor has saved it."""
    _entry_size(archive, MANIFEST, MAX_MANIFEST_BYTES)
    data = archive.read(MANIFEST)
    if data.isascii() and b"\0" not in data:
        return data
    try:
        return decode(data).encode()
    except InputError as error:
        raise InputError(f"{MANIFEST}: {error}") from None


def _read_manifest(archive: Archive) -> Manifest:
    text = _manifest_text(archive)
    most_values = max(MAX_MANIFEST_VALUES, _VALUES_A_GENERATION * len(archive))
    if sum(map(text.count, (b",", b"[", b"{"))) > most_values:
        raise InputError(f"{MANIFEST} may hold at most {most_values:,} values")
    if rb"\u0000" in text.replace(rb"\\", b""):
        raise InputError(f"{MANIFEST} holds a NUL character")
    try:
        return Manifest.model_validate_json(text)
    except ValidationError as failure:
        raise InputError(_manifest_fault(failure)) from None


def _manifest_fault(failure: ValidationError) -> str:
    """Say what is wrong with a manifest: its version if unknown, or else its first error."""
    if failure.error_count() > _MOST_ERRORS:
        return f"{MANIFEST} has {failure.error_count():,} errors"
    errors = {error["loc"]: error for error in failure.errors()}
    if ("version",) in errors and ("format",) not in errors:
        version = errors["version",]["input"]
        if isinstance(version, int) and version > VERSION:
            needs = f"needs a later Formgarden; this reads up to {VERSION}"
            return f"a {FORMAT} of version {version} {needs}"
    location, error = next(iter(errors.items()))
    path = ".".join(map(str, location))
    return f"{MANIFEST}: {shorten(path, 60)}: {error['msg']}"


def _require(holds: bool | np.bool, what: str) -> None:
    if not holds:
        raise InputError(f"this run file is damaged: {what}")


def _check_history(
    number: int, part: GenerationPart, manifest: Manifest, earlier: list[_Figures]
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


def _source_size(part: GenerationPart, earlier: list[_Figures]) -> int:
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


def _check_sizes(archive: Archive, count: int) -> int:
    """Check that the generations are there and within the limits, and return their stored bytes.

    It unpacks none of them, so that a run that is too large is refused at once.
    """
    names = [entry_name(number) for number in range(count)]
    stored_bytes = sum(_entry_size(archive, name, MAX_UNPACKED_BYTES) for name in names)
    if stored_bytes > MAX_BYTES:
        raise InputError(f"a run's generations may have at most {MAX_BYTES:,} bytes together")
    unpacked_bytes = 0
    for number, name in enumerate(names):
        try:
            unpacked_bytes += unpacked_size(next(archive.chunks(name, _HEAD_BYTES), b""))
        except UnreadableGenerationError as error:
            raise InputError(f"generation {number}: {error}") from None
        if unpacked_bytes > MAX_TOTAL_UNPACKED:
            raise InputError(f"a run may unpack to at most {MAX_TOTAL_UNPACKED:,} bytes")
    return stored_bytes


def _check_generation(
    archive: Archive, manifest: Manifest, config: RunConfig, earlier: list[_Figures]
) -> _Figures:
    """Read and check the generation that follows the `earlier` ones."""
    number = len(earlier)
    part = manifest.generations[number]
    try:
        generation = unpack(archive.read(entry_name(number)), MAX_GENERATION_MEMORY)
    except UnreadableGenerationError as error:
        raise InputError(f"generation {number}: {error}") from None
    _require(generation.number == number, f"generation {number} is out of order")
    _check_history(number, part, manifest, earlier)
    _check_designs(generation, config, _source_size(part, earlier))
    summary = generation.summary()
    return _Figures(len(generation), summary["min"], summary["mean"], summary["max"])


def _check_run(manifest: Manifest, config: RunConfig, rows: list[_Figures]) -> None:
    """Check that the run's best design, pins, votes, stars and search state fit its generations."""

    def exists(generation: int, designs: list[int]) -> bool:
        return generation < len(rows) and all(index < rows[generation].size for index in designs)

    run = manifest.run
    _require(bool(rows), "it has no generations")
    last = len(rows) - 1

    is_scored = run.best_fitness is not None or all(row.max is None for row in rows)
    has_best = is_scored and exists(run.best_generation, [run.best_index])
    _require(has_best, "its best design is missing")
    _require(exists(last, run.pins) and len(run.pins) < config.choices, "it has a stray pin")

    for vote in manifest.votes:
        has_voter = vote.voter < len(manifest.voters)
        _require(has_voter and exists(vote.generation, vote.designs), "it has a stray vote")
    distinct_votes = {(vote.generation, vote.voter) for vote in manifest.votes}
    _require(len(distinct_votes) == len(manifest.votes), "it has a vote twice")

    for star in manifest.stars:
        has_author = star.author < len(manifest.voters)
        _require(has_author and exists(star.generation, [star.index]), "it has a stray star")
    distinct_stars = {(star.generation, star.index, star.author) for star in manifest.stars}
    _require(len(distinct_stars) == len(manifest.stars), "it has a star twice")

    can_resume = Evolver(config, run.seed).can_resume(run.search_state, last, rows[last].size)
    _require(can_resume, "its search is in no known state")


def _config_of(run: RunPart) -> RunConfig:
    declaration = None
    if run.declaration:
        _require(run.declaration.name == run.preset, "it declares another problem than its own")
        declaration = run.declaration.model_dump(mode="json")
    problem, preset = problem_and_preset(run.preset, declaration, run.settings)
    return stored_config(problem, preset, run.settings)


def read_run(file: IO[bytes]) -> RunFile:
    """Read and check a run file, storing nothing. Raises `InputError` if it is unsound."""
    try:
        archive = Archive(file, MANIFEST, MAX_ENTRIES)
    except NoArchiveError:
        raise InputError("this is not a run file, or it has been cut short") from None
    manifest = _read_manifest(archive)
    config = _config_of(manifest.run)
    stored_bytes = _check_sizes(archive, len(manifest.generations))
    figures: list[_Figures] = []
    for _ in manifest.generations:
        figures.append(_check_generation(archive, manifest, config, figures))
    _check_run(manifest, config, figures)
    return RunFile(manifest, config, stored_bytes, archive, figures)
