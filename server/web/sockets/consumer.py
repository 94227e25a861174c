"""A run's socket. The relay only wakes it; what it sends is read from the database."""

import asyncio
import logging
from contextlib import suppress
from math import inf
from time import monotonic
from typing import Any
from urllib.parse import parse_qs

from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings

from evolution import InputError
from server.actions import presence
from server.actions.permissions import NO_SUCH_RUN, members_among, require_role
from server.errors import NotFoundError, RefusalError
from server.installation.database import OUTAGES
from server.records import new_id
from server.rooms.roles import allows
from server.runs.models import State
from server.web.auth import Credential, people_behind
from server.web.refusals import status_of
from server.web.sockets.relay import Watched, Watcher, relay
from server.web.sockets.snapshots import RoomSnapshot, RunSnapshot
from server.web.sockets.threads import Batches

logger = logging.getLogger(__name__)

_CLOSE_CODES = 4000  # Plus the status that HTTP would give.
_TRY_AGAIN = 1013, "Connect again."
_PROGRESS_REST_S = 1


def _headers_in(scope: Any) -> dict[str, str]:
    return {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}


def _credential_in(scope: Any) -> Credential:
    authorization = _headers_in(scope).get("authorization", "")
    session_key = scope["cookies"].get(settings.SESSION_COOKIE_NAME, "")
    # A key that no database can look for must not fail the others in its batch.
    return Credential(authorization, session_key if session_key.isalnum() else None)


def _authorise(callers: list[tuple[Credential, str]]) -> list[str | None]:
    """For each credential and run's id, return the id of the person if they may see the run."""
    people = people_behind([credential for credential, _ in callers])
    asked = [(person, run_id) for person, (_, run_id) in zip(people, callers, strict=True)]
    members = members_among({(person, run_id) for person, run_id in asked if person})
    return [person if (person, run_id) in members else None for person, run_id in asked]


_handshakes = Batches(_authorise)
_arrivals = Batches(presence.arrive)
_departures: Batches[presence.Socket, None] = Batches(presence.leave)


async def _authorised_person_id(scope: Any, run_id: str) -> str | None:
    """Return the id of the caller, if they may see the run."""
    headers = _headers_in(scope)
    # Browsers send our cookie with a socket that any site opens, and always say which site.
    if "origin" in headers and headers["origin"].partition("://")[2] != headers.get("host"):
        return None
    with suppress(*OUTAGES):
        return await _handshakes.ask((_credential_in(scope), run_id))
    return None


def _cursor_in(scope: Any) -> int:
    """Return the last generation that the client says it has; -1 for none."""
    try:
        return max(int(parse_qs(scope["query_string"]).get(b"after", [b"-1"])[0]), -1)
    except ValueError:
        raise InputError("after should be a whole number") from None


def _presents(scope: Any) -> bool:
    """Return whether the client says that it is a wall's screen, on which nobody votes."""
    return parse_qs(scope["query_string"]).get(b"screen") == [b"presenter"]


def _wants_abridged(scope: Any) -> bool:
    """Return whether the client does without the names and picks of everyone in a crowd."""
    return parse_qs(scope["query_string"]).get(b"room") == [b"abridged"]


class RunConsumer(AsyncWebsocketConsumer):
    channel_layer_alias = "none"  # The relay listens for all of a process's sockets.

    _following: asyncio.Task[None] | None = None
    _minute = 0  # Since the socket opened.
    _received = 0  # Messages in that minute.
    _sent_run: object = None  # The fingerprints of the last messages.
    _sent_room: object = None
    _room_due: float | None = None  # When the room may be sent, if it waits to be.
    _progress_due = -inf
    _alarm_at = -inf

    async def connect(self) -> None:
        run_id: str = self.scope["url_route"]["kwargs"]["run_id"]
        person_id = await _authorised_person_id(self.scope, run_id)
        if person_id is None:
            await self.close()
            return
        await self.accept()
        self._socket = presence.Socket(new_id(), run_id, person_id, _presents(self.scope))
        self._watcher = Watcher(self._socket, _credential_in(self.scope))
        self._abridges = _wants_abridged(self.scope)
        self._opened = monotonic()
        try:
            self._cursor = _cursor_in(self.scope)  # The last generation that the client has.
            revision = await _arrivals.ask(self._socket)
            if isinstance(revision, RefusalError):
                raise revision
        except InputError as error:
            await self.close(_CLOSE_CODES + 400, str(error))
        except RefusalError as error:
            await self.close(_CLOSE_CODES + status_of(error), str(error))
        except OUTAGES:
            await self.close(*_TRY_AGAIN)
        else:
            watched = relay.watch(self._watcher)
            self._following = asyncio.create_task(self._follow(watched, revision))

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        """Count what a client sends, and close its socket if that is too much."""
        most = settings.CAPS.socket_messages
        minute = int(monotonic() - self._opened) // 60
        self._received = self._received + 1 if minute == self._minute else 1
        self._minute = minute
        if self._following and not self._following.done() and self._received > most:
            await self.disconnect(0)
            await self.close(_CLOSE_CODES + 429, f"A socket may send {most:,} messages a minute.")

    async def disconnect(self, code: int) -> None:
        if self._following:
            self._following.cancel()
            self._following = None
            relay.unwatch(self._socket)
            with suppress(*OUTAGES):  # The presence then expires.
                await _departures.ask(self._socket)

    async def _send_text(self, message: str) -> None:
        try:
            await self.send(message)
        except RuntimeError as error:  # uvicorn has dropped a client that missed its ping.
            raise ConnectionError from error

    async def _follow(self, watched: Watched, revision: int) -> None:
        """Send the run's changes for as long as possible, and then close with the reason."""
        code, reason = _TRY_AGAIN
        try:
            await self._send_changes(watched, revision)
        except RefusalError as error:
            code = _CLOSE_CODES + status_of(error)
            reason = str(error)
        except OSError:
            return  # The client has gone.
        except OUTAGES:
            pass
        except Exception:
            logger.exception("Run %s: a socket failed", self._socket.run_id)
        with suppress(OSError, RuntimeError):
            await self.close(code, reason)

    async def _send_changes(self, watched: Watched, revision: int) -> None:
        """Send each change from `revision` on, until the socket's presence or credential is gone.

        The presence goes when its person signs in or out or gets a new password, or when this
        machine has slept.
        """
        woken = self._watcher.woken
        while self._watcher.is_trusted:
            woken.clear()
            run = watched.run
            room = watched.room
            if watched.is_deleted and watched.revision >= revision:
                raise NotFoundError(NO_SUCH_RUN)
            if run and room and room.of.run.revision >= revision:
                if self._socket.channel not in room.channels:
                    return
                role = require_role(room.roles, self._socket.person_id, "view")
                # All look to a host's screen, and others' pages can wait in a crowd.
                leads = self._abridges and allows(role, "edit")
                await self._send_generations(run)
                await self._send_run(run, may_rest=self._abridges and room.is_crowded and not leads)
                if room.of.open_round == run.open_round:  # Otherwise a newer one is being read.
                    await self._send_room(watched, room, leads)
            await woken.wait()

    def _has_come(self, moment: float) -> bool:
        """Return whether it is that late already, or else have the socket woken by then."""
        now = monotonic()
        if moment <= now:
            return True
        if not now < self._alarm_at <= moment:
            self._alarm_at = moment
            asyncio.get_running_loop().call_later(moment - now, self._ring)
        return False

    def _ring(self) -> None:
        self._alarm_at = -inf
        self._watcher.woken.set()

    async def _send_generations(self, snapshot: RunSnapshot) -> None:
        while self._cursor < snapshot.run.generation:
            self._cursor, message = await snapshot.page_after(self._cursor)
            await self._send_text(message)
            await asyncio.sleep(0)  # Every socket sends its generations before any sends more.

    async def _send_run(self, snapshot: RunSnapshot, *, may_rest: bool) -> None:
        """Send the run if it has changed. With `may_rest`, its mere progress is sent less often."""
        if snapshot.fingerprint == self._sent_run:
            return
        is_running = snapshot.run.state == State.RUNNING
        if may_rest and is_running and not self._has_come(self._progress_due):
            return
        self._progress_due = monotonic() + _PROGRESS_REST_S if is_running else -inf
        self._sent_run = snapshot.fingerprint
        await self._send_text(snapshot.message)

    async def _send_room(self, watched: Watched, room: RoomSnapshot, leads: bool) -> None:
        """Send the room if it has changed and its turn has come. One that `leads` has no wait."""
        text = room.abridged if self._abridges else room.whole
        fingerprint = text.fingerprint_for(self._socket.person_id)
        if fingerprint == self._sent_room:
            return
        if self._room_due is None:
            pacer = watched.abridged_rooms if self._abridges else watched.whole_rooms
            self._room_due = -inf if leads else pacer.book(text.size, monotonic())
        if self._has_come(self._room_due):
            self._room_due = None
            self._sent_room = fingerprint
            await self._send_text(text.message_for(self._socket.person_id))
