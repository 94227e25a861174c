"""A run's socket. Channel messages only wake it; what it sends is read from the database."""

from typing import Any
from urllib.parse import parse_qs

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from ninja.errors import HttpError

from server.access import NO_SUCH_RUN, open_run, require
from server.accounts.auth import person_with
from server.rooms import presence
from server.runs.relay import Snapshot, group_of, read, relay

# Close codes are 4000 + the status that HTTP would give.
_CLOSE_CODES = 4000
_BAD_CURSOR, _TRY_AGAIN = 4400, 1013


def _admitted(scope: Any, run_id: str) -> str | None:
    """The id of the caller, if they may see the run."""
    headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}
    # Browsers send our cookie with a socket that any site opens, and always say which site.
    if "origin" in headers and headers["origin"].partition("://")[2] != headers.get("host"):
        return None
    if (person := person_with(headers.get("authorization", ""), scope["session"])) is None:
        return None
    try:
        open_run(person, run_id, "view")
    except HttpError:
        return None
    return person.id


class RunConsumer(AsyncWebsocketConsumer):
    _watching = False
    _cursor = -1  # The last generation that the client has.
    _revision = -1
    _run_facts: dict[str, Any] | None = None

    async def dispatch(self, message: Any) -> None:
        """Spares each wake the trip to a thread in which Channels tidies database connections."""
        await (self.wake(message) if message["type"] == "wake" else super().dispatch(message))

    async def connect(self) -> None:
        self._run_id: str = self.scope["url_route"]["kwargs"]["run_id"]
        if (person_id := await database_sync_to_async(_admitted)(self.scope, self._run_id)) is None:
            await self.close()
            return
        self._person_id = person_id
        await self.accept()
        try:
            after = int(parse_qs(self.scope["query_string"]).get(b"after", [b"-1"])[0])
        except ValueError:
            await self.close(_BAD_CURSOR, "after should be a whole number")
            return
        await database_sync_to_async(presence.arrive)(self.channel_name, self._run_id, person_id)
        self._cursor, self._watching = max(after, -1), True
        relay.watch(self.channel_name, self._run_id)
        await self.wake({"revision": None})

    async def disconnect(self, code: int) -> None:
        if self._watching:
            self._watching = False
            relay.unwatch(self.channel_name)
            await self.channel_layer.group_discard(group_of(self._run_id), self.channel_name)
            await database_sync_to_async(presence.leave)(self.channel_name, self._run_id)

    async def _end(self, code: int, reason: str) -> None:
        await self.disconnect(code)
        await self.close(code, reason)

    async def wake(self, event: dict[str, Any]) -> None:
        if not self._watching:
            return
        # Joining again each time, because the layer drops members that were slow or idle for long.
        await self.channel_layer.group_add(group_of(self._run_id), self.channel_name)
        if event["revision"] is not None and event["revision"] <= self._revision:
            return
        snapshot = await relay.snapshot(self._run_id, event["revision"])
        if snapshot and self.channel_name not in snapshot.channels:
            # Its person has signed in or out, or this machine has been asleep.
            await self._end(_TRY_AGAIN, "Connect again.")
            return
        try:
            if snapshot is None:
                raise HttpError(404, NO_SUCH_RUN)
            require(snapshot.roles, self._person_id, "view")
        except HttpError as refusal:
            await self._end(_CLOSE_CODES + refusal.status_code, str(refusal))
        else:
            await self._catch_up(snapshot)

    async def _catch_up(self, snapshot: Snapshot) -> None:
        while self._cursor < snapshot.run.generation:
            self._cursor, message = await read(snapshot.page_after, self._cursor)
            await self.send(message)
        if snapshot.run.revision > self._revision:
            self._revision = snapshot.run.revision
            if snapshot.run_facts != self._run_facts:
                self._run_facts = snapshot.run_facts
                await self.send(snapshot.run_message)
            await self.send(snapshot.room_message)
