"""A run and its room at one revision, each read and written out once for all sockets."""

import asyncio
import json
from dataclasses import dataclass, field
from functools import cached_property

from cachetools import LRUCache

from server.rooms.queries import roles_in
from server.rooms.roles import Role, allows
from server.runs.models import Run, State
from server.runs.queries import undeleted_runs
from server.web.schemas.messages import GenerationsMessage, RunMessage
from server.web.schemas.rooms import RoomOut, attendees_of, seconds_left, whole_room
from server.web.schemas.runs import history, run_summary
from server.web.sockets.threads import CHORES

CROWD = 40  # A room with more people or picks than this is abridged for those who ask.
_NEWEST = 12  # People in an abridged room; and as many hosts at most.
_PAGE = 2_000
_KEPT_PAGES = 64

Page = tuple[int, str]  # The number of its last generation, and its message.

# Pages that are full, and so never change, by run and cursor. All who join late ask for them.
_full_pages = LRUCache[tuple[str, int], asyncio.Future[Page]](_KEPT_PAGES)


def _page_after(run: Run, cursor: int) -> Page:
    generations = history(run, cursor, _PAGE)
    return generations[-1].generation, GenerationsMessage(generations=generations).model_dump_json()


@dataclass
class RunSnapshot:
    run: Run
    fingerprint: str  # A socket sends the message only if this differs from the last one's.
    message: str
    newest_page: dict[int, Page]  # By the cursor of the sockets that have kept up.
    _last_pages: dict[tuple[str, int], asyncio.Future[Page]] = field(default_factory=dict)

    @cached_property
    def open_round(self) -> int | None:
        return self.run.generation if self.run.state == State.WAITING else None

    async def page_after(self, cursor: int) -> Page:
        """Return the next page of generations, which is read once for all who ask."""
        if cursor in self.newest_page:
            return self.newest_page[cursor]
        pages = _full_pages if cursor + _PAGE <= self.run.generation else self._last_pages
        key = self.run.id, cursor
        page = pages.get(key)
        if page is None or (page.done() and page.exception()):
            page = pages[key] = CHORES.run(_page_after, self.run, cursor)
        return await asyncio.shield(page)


class RoomText:
    """A room's message, as text that all share, into which each person's own entries are spliced.

    Writing the room again for each of hundreds of people would hold up every socket.
    """

    def __init__(self, run: Run, room: RoomOut, shown: set[str] | None = None) -> None:
        """`shown` holds the ids of the people whom all see. Without it, that is everyone."""
        self._run = run
        self._own_entries = {
            each.person: each.model_dump_json()
            for each in room.people
            if shown is not None and each.person not in shown
        }
        self._own_picks = {
            pick.person: pick.model_dump_json()
            for pick in room.picks
            if room.hide_votes or (shown is not None and pick.person not in shown)
        }
        people = [each for each in room.people if each.person not in self._own_entries]
        picks = [pick for pick in room.picks if pick.person not in self._own_picks]
        shared = room.model_copy(
            update={"people": people, "picks": picks, "abridged": shown is not None}
        )
        self._people = _items_of(shared, "people")
        self._picks = _items_of(shared, "picks")
        spliced = {"people", "picks", "seconds_left"}
        self._rest = shared.model_dump_json(exclude=spliced)[1:-1]
        # Under the machine, a list of everyone who watches need not go out with each generation.
        ignored = {"revision", "generation"} if run.state == State.RUNNING else {"revision"}
        settings = shared.model_dump_json(exclude=spliced | ignored)
        self._fingerprint = hash((settings, self._people, self._picks, run.deadline))
        self.size = len(self._rest) + len(self._people) + len(self._picks)

    def fingerprint_for(self, person_id: str) -> object:
        """Return a value that differs whenever what the person would be told does."""
        return self._fingerprint, self._own_entries.get(person_id), self._own_picks.get(person_id)

    def message_for(self, person_id: str) -> str:
        people = _joined(self._own_entries.get(person_id), self._people)
        picks = _joined(self._own_picks.get(person_id), self._picks)
        left = json.dumps(seconds_left(self._run))  # The message may have waited for its turn.
        room = f'{self._rest},"seconds_left":{left}'
        return f'{{"type":"room","room":{{{room},"people":[{people}],"picks":[{picks}]}}}}'


def _items_of(room: RoomOut, name: str) -> str:
    """Return the JSON between the brackets of one of a room's lists."""
    return room.model_dump_json(include={name}).removeprefix(f'{{"{name}":[').removesuffix("]}")


def _joined(own: str | None, shared: str) -> str:
    return f"{own},{shared}" if own and shared else own or shared


@dataclass
class RoomSnapshot:
    of: RunSnapshot  # The run as it was then.
    roles: dict[str, Role | None]
    channels: set[str]  # The sockets that have a presence.
    is_crowded: bool
    whole: RoomText
    abridged: RoomText  # The whole room, unless it is crowded.


def read_run(run_id: str, cursor: int | None = None) -> RunSnapshot | None:
    """Read a run's present state, with the generations after `cursor`. None if it is deleted."""
    run = undeleted_runs().filter(id=run_id).first()
    if run is None:
        return None
    summary = run_summary(run)
    newest_page = {}
    if cursor is not None and cursor < run.generation:
        newest_page[cursor] = _page_after(run, cursor)
    return RunSnapshot(
        run=run,
        fingerprint=summary.model_dump_json(exclude={"revision"}),
        message=RunMessage(run=summary).model_dump_json(),
        newest_page=newest_page,
    )


def _shown_in_a_crowd(room: RoomOut) -> set[str]:
    hosts = [each for each in room.people if allows(each.role, "edit")]
    return {each.person for each in hosts[:_NEWEST] + room.people[-_NEWEST:]}


def read_room(snapshot: RunSnapshot) -> RoomSnapshot:
    """Read the room of a run that has just been read."""
    run = snapshot.run
    attendees = attendees_of(run)
    roles = roles_in(run)  # After the presences, so that it has everyone who has just come.
    room = whole_room(run, roles, attendees)
    is_crowded = max(len(room.people), len(room.picks)) > CROWD
    whole = RoomText(run, room)
    return RoomSnapshot(
        of=snapshot,
        roles=roles,
        channels={each.channel for each in attendees},
        is_crowded=is_crowded,
        whole=whole,
        abridged=RoomText(run, room, _shown_in_a_crowd(room)) if is_crowded else whole,
    )
