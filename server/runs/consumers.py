"""A run's socket. Channel messages only wake it; what it sends is read from the database."""

from typing import Any
from urllib.parse import parse_qs

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from ninja.errors import HttpError

from server.access import open_run
from server.accounts.auth import person_in_session, person_with_token
from server.accounts.models import Person
from server.runs.describe import history, run_summary
from server.runs.relay import group_of, relay
from server.runs.schemas import GenerationsMessage, RunMessage, RunSummary, SummaryOut

BAD_CURSOR, GONE = 4400, 4404  # Close codes.
_PAGE = 2_000


def _caller(scope: Any) -> Person | None:
    headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}
    # Browsers send our cookie with a socket that any site opens, and always say which site.
    if "origin" in headers and headers["origin"].partition("://")[2] != headers.get("host"):
        return None
    scheme, _, token = headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return person_with_token(token)
    return person_in_session(scope["session"])


class RunConsumer(AsyncWebsocketConsumer):
    _person: Person | None = None
    _watching = False
    _cursor = -1  # The last generation that the client has.
    _revision = -1

    async def connect(self) -> None:
        self._run_id: str = self.scope["url_route"]["kwargs"]["run_id"]
        self._person = await database_sync_to_async(_caller)(self.scope)
        if await database_sync_to_async(self._read)(0) is None:
            await self.close()
            return
        await self.accept()
        try:
            self._cursor = int(parse_qs(self.scope["query_string"]).get(b"after", [b"-1"])[0])
        except ValueError:
            await self.close(BAD_CURSOR, "after should be a whole number")
            return
        self._watching = True
        relay.watch(self._run_id)
        await self.wake({})

    async def disconnect(self, code: int) -> None:
        if self._watching:
            self._watching = False
            relay.unwatch(self._run_id)
            await self.channel_layer.group_discard(group_of(self._run_id), self.channel_name)

    def _read(self, limit: int) -> tuple[RunSummary, list[SummaryOut]] | None:
        """None if the caller may not see the run, which can also come about later."""
        if self._person is None:
            return None
        try:
            run = open_run(self._person, self._run_id)
        except HttpError:
            return None
        return run_summary(run), history(run, self._cursor, limit)

    async def wake(self, _event: dict[str, Any]) -> None:
        if not self._watching:
            return
        # Joining again each time, because the layer drops members that were slow or idle for long.
        await self.channel_layer.group_add(group_of(self._run_id), self.channel_name)
        while news := await database_sync_to_async(self._read)(_PAGE):
            run, generations = news
            if generations:
                await self.send(GenerationsMessage(generations=generations).model_dump_json())
                self._cursor = generations[-1].generation
            if len(generations) < _PAGE:
                if run.revision != self._revision:
                    self._revision = run.revision
                    await self.send(RunMessage(run=run).model_dump_json())
                return
        await self.disconnect(GONE)
        await self.close(GONE, "This run does not exist any more.")
