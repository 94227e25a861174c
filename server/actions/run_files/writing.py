"""Writing a run file, a part at a time."""

import zipfile
from collections.abc import Iterator

from server.actions.run_files.format import (
    FORMAT,
    MANIFEST,
    VERSION,
    CreditPart,
    Manifest,
    entry_name,
)
from server.runs.models import Run

_GENERATIONS_A_CHUNK = 50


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
    described = {
        "format": FORMAT,
        "version": VERSION,
        "run": run,
        "credit": run.credit and {name: run.credit[name] for name in CreditPart.model_fields},
        "generations": list(generations.defer("data")),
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
        for first in range(0, run.generation + 1, _GENERATIONS_A_CHUNK):
            last = min(first + _GENERATIONS_A_CHUNK - 1, run.generation)
            rows = run.generations.filter(number__range=(first, last)).order_by("number")
            for number, data in rows.values_list("number", "data"):
                archive.writestr(entry_name(number), bytes(data))
            yield buffer.drain()
    yield buffer.drain()
