"""Wakes this process's sockets when a run changes in the database.

One query serves every socket. A socket that is slow to send skips to the latest snapshot, so
nothing piles up for it. A crowded room is read less often than its run, which never waits for it.
"""

import asyncio
import logging
from collections.abc import Coroutine, Iterator
from contextlib import contextmanager, suppress
from contextvars import Context
from dataclasses import dataclass, field
from math import inf
from time import monotonic
from typing import Any

from django.conf import settings

from server.actions import changes, presence
from server.installation.database import OUTAGES, first_line
from server.runs.models import Run
from server.web.auth import Credential, people_behind
from server.web.sockets import broadcast
from server.web.sockets.pacing import Pacer
from server.web.sockets.snapshots import RoomSnapshot, RunSnapshot, read_room, read_run
from server.web.sockets.threads import CHORES, DOOR, NEWS

logger = logging.getLogger(__name__)

_POLL_S = 0.5 if settings.REDIS_URL else 0.1
_LEAST_GAP_S = 0.02  # Changes that come in a rush are sent together.
_ROOM_REST_S_PER_SOCKET = 0.0005  # Between two readings of a crowded room.
_TRUST_CREDENTIAL_S = 30


@dataclass
class Watcher:
    """A socket, as the relay knows it."""

    socket: presence.Socket
    credential: Credential
    is_trusted: bool = True  # Until its credential is found to have ended.
    woken: asyncio.Event = field(default_factory=asyncio.Event)


@dataclass
class Watched:
    """The latest that is known of a run, for its sockets to send."""

    watchers: dict[str, Watcher] = field(default_factory=dict)  # By channel.
    run: RunSnapshot | None = None
    room: RoomSnapshot | None = None
    is_deleted: bool = False
    revision: float = -1
    whole_rooms: Pacer = field(default_factory=Pacer)
    abridged_rooms: Pacer = field(default_factory=Pacer)
    _reading_room: asyncio.Task[None] | None = None
    _room_rests_until: float = -inf

    def _wake(self) -> None:
        for watcher in self.watchers.values():
            watcher.woken.set()

    async def refresh(self, run_id: str, revision: float) -> None:
        """Take new snapshots if the run has come to a later revision, and wake its sockets."""
        if revision > self.revision:
            before = self.run
            run = await NEWS.run(read_run, run_id, before.run.generation if before else None)
            is_crowded = self.room is not None and self.room.is_crowded
            if run and not is_crowded:
                self.room = await NEWS.run(read_room, run)
            self.run = run
            self.is_deleted = run is None
            self.revision = run.run.revision if run else revision
            if not (is_crowded and run and before and run.fingerprint == before.fingerprint):
                self._wake()
        if self.run and self._is_room_due(self.run):
            self._reading_room = _start(self._refresh_crowded_room(self.run))

    def _is_room_due(self, run: RunSnapshot) -> bool:
        if self.room is None or self.room.of is run:
            return False
        if self._reading_room and not self._reading_room.done():
            return False
        return self.room.of.open_round != run.open_round or monotonic() > self._room_rests_until

    async def _refresh_crowded_room(self, run: RunSnapshot) -> None:
        with _surviving_failures():
            room = await CHORES.run(read_room, run)
            if self.room and self.room.of.run.revision <= run.run.revision:
                self.room = room
            self._room_rests_until = monotonic() + _ROOM_REST_S_PER_SOCKET * len(room.channels)
            self._wake()


@contextmanager
def _surviving_failures() -> Iterator[None]:
    try:
        yield
    except OUTAGES as error:
        logger.warning("The relay cannot use the database: %s", first_line(error))
    except Exception:
        logger.exception("The relay failed, and goes on")


def _start(work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
    """Start a task that belongs to no one socket."""
    return asyncio.create_task(work, context=Context())


def _revisions(run_ids: list[str]) -> dict[str, int]:
    return dict(Run.objects.filter(id__in=run_ids).values_list("id", "revision"))


class Relay:
    """Polls for as long as any socket is open."""

    def __init__(self) -> None:
        self._runs: dict[str, Watched] = {}
        self._polling: asyncio.Task[None] | None = None
        self._tending: asyncio.Task[None] | None = None
        self._listening: asyncio.Task[None] | None = None
        self._nudged = asyncio.Event()
        changes.run_changed.connect(self._nudge)

    def watch(self, watcher: Watcher) -> Watched:
        watched = self._runs.setdefault(watcher.socket.run_id, Watched())
        watched.watchers[watcher.socket.channel] = watcher
        self._nudged.set()
        if self._polling is None or self._polling.done():
            self._polling = _start(self._poll())
        if self._tending is None or self._tending.done():
            self._tending = _start(self._tend())
        if self._listening is None and settings.REDIS_URL:
            self._listening = _start(broadcast.listen(self._nudged.set))
        return watched

    def unwatch(self, socket: presence.Socket) -> None:
        del self._runs[socket.run_id].watchers[socket.channel]
        if not self._runs[socket.run_id].watchers:
            del self._runs[socket.run_id]

    def _nudge(self, **_: object) -> None:
        """Make the relay poll at once. It may be called from any thread."""
        if self._polling and not self._polling.done():
            self._polling.get_loop().call_soon_threadsafe(self._nudged.set)

    def _watchers(self) -> list[Watcher]:
        return [watcher for watched in self._runs.values() for watcher in watched.watchers.values()]

    async def _poll(self) -> None:
        while self._runs:
            self._nudged.clear()
            runs = dict(self._runs)
            with _surviving_failures():
                revisions = await NEWS.run(_revisions, list(runs))
                for run_id, watched in runs.items():
                    # A run that is gone has changed for good.
                    await watched.refresh(run_id, revisions.get(run_id, inf))
            await asyncio.sleep(_LEAST_GAP_S)
            is_room_behind = any(
                each.room and each.room.of is not each.run for each in runs.values()
            )
            with suppress(TimeoutError):
                patience_s = min(_POLL_S, 0.1) if is_room_behind else _POLL_S
                await asyncio.wait_for(self._nudged.wait(), patience_s - _LEAST_GAP_S)

    async def _tend(self) -> None:
        """Renew all sockets' presences, and now and then check their credentials."""
        checked = monotonic()
        while self._runs:
            await asyncio.sleep(presence.RENEW_EVERY_S)
            watchers = self._watchers()
            with _surviving_failures():
                # On the thread that records departures, which would lock the same rows.
                await DOOR.run(presence.renew, [each.socket.channel for each in watchers])
            if monotonic() - checked > _TRUST_CREDENTIAL_S:
                with _surviving_failures():
                    await check_credentials(watchers)
                    checked = monotonic()


async def check_credentials(watchers: list[Watcher]) -> None:
    """Stop trusting the sockets whose token or cookie is no longer their person's.

    This notices those that end unannounced, such as a session that expires.
    """
    people = await CHORES.run(people_behind, [each.credential for each in watchers])
    for watcher, person_id in zip(watchers, people, strict=True):
        if person_id != watcher.socket.person_id:
            watcher.is_trusted = False
            watcher.woken.set()


relay = Relay()
