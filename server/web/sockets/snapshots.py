"""A run at one revision, read once for all of a process's sockets."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from server.installation.database import OUTAGES, reconnect
from server.rooms.queries import roles_in
from server.rooms.roles import Role
from server.runs.models import Run, State
from server.runs.queries import undeleted_runs
from server.web.schemas.messages import GenerationsMessage, RoomMessage, RunMessage
from server.web.schemas.rooms import RoomOut, whole_room
from server.web.schemas.runs import history, run_summary

_PAGE = 2_000

_readers = ThreadPoolExecutor(2, "relay")
Answer = TypeVar("Answer")


def read(query: Callable[..., Answer], *arguments: Any) -> asyncio.Future[Answer]:
    """Run a query on a thread that keeps its connection.

    Opening a connection costs more than most queries do.
    """

    def ask() -> Answer:
        try:
            return query(*arguments)
        except OUTAGES:
            reconnect()
            raise

    return asyncio.get_running_loop().run_in_executor(_readers, ask)


def _page_after(run: Run, cursor: int) -> tuple[int, str]:
    generations = history(run, cursor, _PAGE)
    return generations[-1].generation, GenerationsMessage(generations=generations).model_dump_json()


class Update(NamedTuple):
    """A message that a socket sends only if its `fingerprint` differs from the last one's."""

    fingerprint: str
    message: str


@dataclass
class Snapshot:
    run: Run
    roles: dict[str, Role | None]
    channels: set[str]  # The sockets that have a presence.
    run_update: Update
    room_update: Update  # With no picks, if they are hidden.
    hidden_picks: dict[str, str]  # As JSON, by the id of the one person who may see each.
    _last_pages: dict[int, asyncio.Future[tuple[int, str]]] = field(default_factory=dict)

    @cached_property
    def _room_around_picks(self) -> tuple[str, str, str]:
        # No name can match, since JSON escapes the quotes within a string.
        return self.room_update.message.partition('"picks":[')

    def updates_for(self, person_id: str) -> dict[str, Update]:
        """Return the updates of the run and of the room, in the order in which they are sent.

        A person's hidden picks are spliced into the text that all share, since writing the room
        again for each of hundreds of voters would hold up every socket.
        """
        room = self.room_update
        if own := self.hidden_picks.get(person_id):
            before, opening, after = self._room_around_picks
            room = Update(room.fingerprint + own, f"{before}{opening}{own}{after}")
        return {"run": self.run_update, "room": room}

    async def page_after(self, cursor: int) -> tuple[int, str]:
        """Return the next page of generations, as the number of its last one and its message.

        Many sockets ask for the page that ends the run, so that one is read once for all.
        """
        if cursor + _PAGE < self.run.generation:
            return await read(_page_after, self.run, cursor)
        known = self._last_pages.get(cursor)
        if known is None or (known.done() and known.exception()):
            self._last_pages[cursor] = read(_page_after, self.run, cursor)
        return await asyncio.shield(self._last_pages[cursor])


def _take_picks(room: RoomOut) -> dict[str, str]:
    """Remove a room's picks, and return each as JSON, by its person's id."""
    taken = {pick.person: pick.model_dump_json() for pick in room.picks}
    room.picks = []
    return taken


def snapshot_of(run_id: str) -> Snapshot | None:
    """Read a run's present state. None if it is deleted."""
    run = undeleted_runs().filter(id=run_id).first()
    if run is None:
        return None
    roles = roles_in(run)
    summary = run_summary(run)
    room = whole_room(run, roles)
    hidden_picks = _take_picks(room) if room.hide_votes else {}
    run_update = Update(
        fingerprint=summary.model_dump_json(exclude={"revision"}),
        message=RunMessage(run=summary).model_dump_json(),
    )
    # Under the machine, a list of everyone who watches need not go out with each generation.
    ignored = {"revision", "generation"} if run.state == State.RUNNING else {"revision"}
    room_update = Update(
        fingerprint=room.model_dump_json(exclude=ignored),
        message=RoomMessage(room=room).model_dump_json(),
    )
    return Snapshot(
        run=run,
        roles=roles,
        channels=set(run.presences.values_list("channel", flat=True)),
        run_update=run_update,
        room_update=room_update,
        hidden_picks=hidden_picks,
    )
