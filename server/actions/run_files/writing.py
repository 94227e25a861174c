"""Writing a run file, a part at a time."""

import zipfile
from collections.abc import Iterator
from dataclasses import fields
from typing import Any, cast

from pydantic import TypeAdapter

from server.actions.run_files.format import (
    FORMAT,
    MANIFEST,
    VERSION,
    CreditPart,
    GenerationPart,
    Manifest,
    entry_name,
)
from server.rooms.models import Vote
from server.rooms.roles import Role, allows
from server.runs.models import Run
from server.runs.queries import packed_generations

_HISTORY = TypeAdapter(GenerationPart)


class _StreamBuffer:
    """A file that cannot seek, from which what has been written can be drained."""

    def __init__(self) -> None:
        self._parts: list[bytes] = []

    def write(self, data: bytes) -> int:
        self._parts.append(bytes(data))
        return len(data)

    def flush(self) -> None:
        pass

    def close(self) -> None:
        pass

    def drain(self) -> bytes:
        written = b"".join(self._parts)
        self._parts.clear()
        return written


def _votes_to_show(run: Run) -> list[Vote]:
    """Return the votes that the caller may see. A hidden round's are only for editors."""
    votes = run.votes.filter(generation__lte=run.generation)
    if run.hide_votes and not allows(cast(Role, run.role or "view"), "edit"):
        votes = votes.exclude(generation=run.generation)
    return list(votes.select_related("person"))


def _manifest(run: Run) -> Manifest:
    """Describe a run up to `run.generation`, though a worker may be storing more."""
    votes = _votes_to_show(run)
    stars = list(run.stars.filter(generation__lte=run.generation).select_related("person"))
    voters = dict.fromkeys(
        [run.project.owner, *(vote.person for vote in votes), *(star.person for star in stars)]
    )
    position_of = {person: position for position, person in enumerate(voters)}
    generations = run.generations.filter(number__lte=run.generation).order_by("number")
    histories = generations.values(*(field.name for field in fields(GenerationPart)))
    described = {
        "format": FORMAT,
        "version": VERSION if stars or run.hide_votes else 1,
        "run": run,
        "credit": run.credit and {name: run.credit[name] for name in CreditPart.model_fields},
        "generations": [_HISTORY.validate_python(history) for history in histories.iterator()],
        "changes": list(run.changes.all()),
        "voters": [person.shown_name for person in voters],
        "votes": [
            {
                "generation": vote.generation,
                "voter": position_of[vote.person],
                "designs": vote.designs,
                "done": vote.done,
            }
            for vote in votes
        ],
        "stars": [
            {
                "generation": star.generation,
                "index": star.index,
                "author": position_of[star.person],
                "note": star.note,
                "created": star.created,
            }
            for star in stars
        ],
    }
    return Manifest.model_validate(described)


def _manifest_text(run: Run) -> str:
    """Return the manifest as JSON. Keys that the run has no use for are left out.

    Release 0.1.0 refuses keys that it does not know, and can read the file without them.
    """
    manifest = _manifest(run)
    left_out: dict[str, Any] = {"run": set()}
    if run.declaration is None:
        left_out["run"].add("declaration")
    if manifest.version == 1:
        left_out["run"].add("hide_votes")
        left_out["stars"] = True
    return manifest.model_dump_json(exclude=left_out)


def run_file(run: Run) -> Iterator[bytes]:
    """Yield a run's file in chunks, so that all of it is never in memory.

    It holds what `run.role` may see.
    """
    buffer = _StreamBuffer()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(MANIFEST, _manifest_text(run), zipfile.ZIP_DEFLATED)
        for batch in packed_generations(run, range(run.generation + 1)):
            for number, data in batch:
                archive.writestr(entry_name(number), data)
            yield buffer.drain()
    yield buffer.drain()
