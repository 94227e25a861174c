"""Writing a run file, a part at a time."""

import zipfile
from collections.abc import Iterator
from dataclasses import fields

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


def _manifest(run: Run) -> Manifest:
    """Describe a run up to `run.generation`, though a worker may be storing more."""
    votes = list(run.votes.filter(generation__lte=run.generation).select_related("person"))
    voters = dict.fromkeys([run.project.owner, *(vote.person for vote in votes)])
    position_of = {person: position for position, person in enumerate(voters)}
    generations = run.generations.filter(number__lte=run.generation).order_by("number")
    histories = generations.values(*(field.name for field in fields(GenerationPart)))
    described = {
        "format": FORMAT,
        "version": VERSION,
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
    }
    return Manifest.model_validate(described)


def run_file(run: Run) -> Iterator[bytes]:
    """Yield a run's file in chunks, so that all of it is never in memory."""
    buffer = _StreamBuffer()
    with zipfile.ZipFile(buffer, "w") as archive:
        # Without a declaration, the key is left out, and version 0.1.0 can read the file too.
        left_out = {"run": {"declaration"}} if run.declaration is None else None
        archive.writestr(
            MANIFEST, _manifest(run).model_dump_json(exclude=left_out), zipfile.ZIP_DEFLATED
        )
        for batch in packed_generations(run, range(run.generation + 1)):
            for number, data in batch:
                archive.writestr(entry_name(number), data)
            yield buffer.drain()
    yield buffer.drain()
