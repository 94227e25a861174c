"""A run's socket. The relay only wakes it; what it sends is read from the database."""

import asyncio
import logging
from contextlib import suppress
from math import inf
from time import monotonic
from typing import Any
from urllib.parse import parse_qs

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore

from evolution import InputError
from server.accounts.models import Person
from server.actions import presence
from server.actions.permissions import NO_SUCH_RUN, open_run, require_role
from server.errors import NotFoundError, RefusalError
from server.installation.database import OUTAGES
from server.records import new_id
from server.web.auth import person_with
from server.web.refusals import status_of
from server.web.sockets.relay import relay
from server.web.sockets.snapshots import Snapshot, read

logger = logging.getLogger(__name__)

_CLOSE_CODES = 4000  # Plus the status that HTTP would give.
_TRY_AGAIN = 1013, "Connect again."
_TRUST_CREDENTIAL_S = 30


def _headers_in(scope: Any) -> dict[str, str]:
    return {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}


def _caller(scope: Any) -> Person | None:
    """Return the person whom a socket's token or cookie stands for at this moment."""
    session = SessionStore(scope["cookies"].get(settings.SESSION_COOKIE_NAME))
    return person_with(_headers_in(scope).get("authorization", ""), session)


def _authorised_person_id(scope: Any, run_id: str) -> str | None:
    """Return the id of the caller, if they may see the run."""
    headers = _headers_in(scope)
    # Browsers send our cookie with a socket that any site opens, and always say which site.
    if "origin" in headers and headers["origin"].partition("://")[2] != headers.get("host"):
        return None
    with suppress(RefusalError, *OUTAGES):
        if person := _caller(scope):
            open_run(person, run_id, "view")
            return person.id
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


class RunConsumer(AsyncWebsocketConsumer):
    channel_layer_alias = "none"  # The relay listens for all of a process's sockets.

    _following: asyncio.Task[None] | None = None
    _minute = 0  # Since the socket opened.
    _received = 0  # Messages in that minute.
    _trusted_until = -inf

    async def connect(self) -> None:
        self._run_id: str = self.scope["url_route"]["kwargs"]["run_id"]
        authorise = database_sync_to_async(_authorised_person_id)
        person_id = await authorise(self.scope, self._run_id)
        if person_id is None:
            await self.close()
            return
        await self.accept()
        self._channel = new_id()
        self._person_id = person_id
        self._opened = monotonic()
        try:
            self._cursor = _cursor_in(self.scope)  # The last generation that the client has.
            arrive = database_sync_to_async(presence.arrive)
            revision = await arrive(self._channel, self._run_id, person_id, _presents(self.scope))
        except InputError as error:
            await self.close(_CLOSE_CODES + 400, str(error))
        except RefusalError as error:
            await self.close(_CLOSE_CODES + status_of(error), str(error))
        except OUTAGES:
            await self.close(*_TRY_AGAIN)
        else:
            relay.watch(self._run_id, self._channel)
            self._following = asyncio.create_task(self._follow(revision - 1))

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
            relay.unwatch(self._run_id, self._channel)
            with suppress(*OUTAGES):  # The presence then expires.
                await database_sync_to_async(presence.leave)(self._channel, self._run_id)

    async def _send_text(self, message: str) -> None:
        try:
            await self.send(message)
        except RuntimeError as error:  # uvicorn has dropped a client that missed its ping.
            raise ConnectionError from error

    async def _follow(self, revision: int) -> None:
        """Send the run's changes for as long as possible, and then close with the reason."""
        code, reason = _TRY_AGAIN
        try:
            await self._send_changes(revision)
        except RefusalError as error:
            code = _CLOSE_CODES + status_of(error)
            reason = str(error)
        except OSError:
            return  # The client has gone.
        except OUTAGES:
            pass
        except Exception:
            logger.exception("Run %s: a socket failed", self._run_id)
        with suppress(OSError, RuntimeError):
            await self.close(code, reason)

    async def _send_changes(self, revision: int) -> None:
        """Send each change after `revision`, until the socket's presence or credential is gone.

        The presence goes when its person signs in or out or gets a new password, or when this
        machine has slept.
        """
        last_sent: dict[str, str] = {}  # Fingerprints, by the kind of update.
        while snapshot := await relay.after(self._run_id, self._channel, revision):
            if self._channel not in snapshot.channels or not await self._has_credential():
                return
            require_role(snapshot.roles, self._person_id, "view")
            await self._catch_up(snapshot)
            for kind, update in snapshot.updates_for(self._person_id).items():
                if update.fingerprint != last_sent.get(kind):
                    last_sent[kind] = update.fingerprint
                    await self._send_text(update.message)
            revision = snapshot.run.revision
        raise NotFoundError(NO_SUCH_RUN)

    async def _has_credential(self) -> bool:
        """Return whether the token or cookie that opened the socket is still its person's.

        This notices those that end unannounced, such as a session that expires.
        """
        if monotonic() > self._trusted_until:
            person = await read(_caller, self.scope)
            if person is None or person.id != self._person_id:
                return False
            self._trusted_until = monotonic() + _TRUST_CREDENTIAL_S
        return True

    async def _catch_up(self, snapshot: Snapshot) -> None:
        while self._cursor < snapshot.run.generation:
            self._cursor, message = await snapshot.page_after(self._cursor)
            await self._send_text(message)
