"""Writing a run file, a part at a time."""

import zipfile
from collections.abc import Iterator

from server.actions.run_files.format import FORMAT, MANIFEST, VERSION, Manifest, entry_name
from server.runs.models import Run
from server.web.schemas.runs import credit_of

_GENERATIONS_A_CHUNK = 50


class _StreamBuffer:
    """A file that cannot seek, and gives up what has been written to it."""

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
        parts, self._parts = self._parts, []
        return b"".join(parts)


def _manifest(run: Run) -> Manifest:
    """As far as `run` counts, though a worker may be storing more."""
    votes = list(run.votes.filter(generation__lte=run.generation).select_related("person"))
    voters = {
        person: at
        for at, person in enumerate(dict.fromkeys([run.project.owner, *(v.person for v in votes)]))
    }
    credit = credit_of(run)
    described = {
        "format": FORMAT,
        "version": VERSION,
        "run": run,
        "credit": credit and credit.model_dump(exclude={"url"}),
        "generations": list(
            run.generations.filter(number__lte=run.generation).defer("data").order_by("number")
        ),
        "changes": list(run.changes.all()),
        "voters": [person.shown_name for person in voters],
        "votes": [
            {
                "generation": v.generation,
                "voter": voters[v.person],
                "designs": v.designs,
                "done": v.done,
            }
            for v in votes
        ],
    }
    return Manifest.model_validate(described)


def run_file(run: Run) -> Iterator[bytes]:
    buffer = _StreamBuffer()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(MANIFEST, _manifest(run).model_dump_json(), zipfile.ZIP_DEFLATED)
        for first in range(0, run.generation + 1, _GENERATIONS_A_CHUNK):
            last = min(first + _GENERATIONS_A_CHUNK - 1, run.generation)
            rows = run.generations.filter(number__range=(first, last)).order_by("number")
            for number, data in rows.values_list("number", "data"):
                archive.writestr(entry_name(number), bytes(data))
            yield buffer.drain()
    yield buffer.drain()
