"""Wakes this process's sockets when a run changes in the database.

Workers are other processes, which cannot reach an in-memory channel layer. One query serves every
socket, and a run's sockets share one reading of each change.
"""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from time import monotonic
from typing import Any, TypeVar

from channels.db import database_sync_to_async
from channels.layers import get_channel_layer
from django.db import DatabaseError, connection

from server.access import Role, roles_in, standing_runs
from server.rooms import presence
from server.rooms.describe import room_of
from server.runs.describe import history, run_summary
from server.runs.models import Run
from server.runs.news import run_changed
from server.runs.schemas import GenerationsMessage, RoomMessage, RunMessage

logger = logging.getLogger(__name__)

_POLL_S = 0.1
_LEAST_GAP_S = 0.02  # Changes that come in a rush are sent together.
_PAGE = 2_000


_reader = ThreadPoolExecutor(1, "relay")
Answer = TypeVar("Answer")


def read(query: Callable[..., Answer], *arguments: Any) -> asyncio.Future[Answer]:
    """Ask the database on a thread that keeps its connection; opening one costs more than most
    queries do."""

    def ask() -> Answer:
        try:
            return query(*arguments)
        except DatabaseError:
            connection.close()
            raise

    return asyncio.get_running_loop().run_in_executor(_reader, ask)


def group_of(run_id: str) -> str:
    return f"run.{run_id}"


@dataclass
class Snapshot:
    """A run at one revision, with its messages ready to send."""

    run: Run
    roles: dict[str, Role | None]
    channels: set[str]  # The sockets that have a presence.
    run_message: str
    run_facts: dict[str, Any]  # What the run's message says, but for the revision.
    room_message: str
    _pages: dict[int, tuple[int, str]] = field(default_factory=dict)

    def page_after(self, cursor: int) -> tuple[int, str]:
        """The last generation of the next page, and its message."""
        if cursor not in self._pages:
            generations = history(self.run, cursor, _PAGE)
            message = GenerationsMessage(generations=generations).model_dump_json()
            self._pages[cursor] = generations[-1].generation, message
        return self._pages[cursor]


def _snapshot(run_id: str) -> Snapshot | None:
    if (run := standing_runs().filter(id=run_id).first()) is None:
        return None
    roles, summary = roles_in(run), run_summary(run)
    return Snapshot(
        run=run,
        roles=roles,
        channels=set(run.presences.values_list("channel", flat=True)),
        run_message=RunMessage(run=summary).model_dump_json(),
        run_facts=summary.model_dump(exclude={"revision"}),
        room_message=RoomMessage(room=room_of(run, roles)).model_dump_json(),
    )


def _revisions(run_ids: set[str]) -> dict[str, int]:
    return dict(Run.objects.filter(id__in=run_ids).values_list("id", "revision"))


class Relay:
    """Polls for as long as any socket is open."""

    def __init__(self) -> None:
        self._runs: dict[str, str] = {}  # By channel.
        self._snapshots: dict[str, tuple[int, asyncio.Future[Snapshot | None]]] = {}
        self._task: asyncio.Task[None] | None = None
        self._nudged = asyncio.Event()
        run_changed.connect(self._nudge)

    def watch(self, channel: str, run_id: str) -> None:
        self._runs[channel] = run_id
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._poll())

    def unwatch(self, channel: str) -> None:
        run_id = self._runs.pop(channel)
        if run_id not in self._runs.values():
            self._snapshots.pop(run_id, None)

    async def snapshot(self, run_id: str, revision: int | None) -> Snapshot | None:
        """At that revision or later, or read afresh for None. None if the run is deleted."""
        if revision is None:
            return await read(_snapshot, run_id)
        if run_id not in self._snapshots or self._snapshots[run_id][0] < revision:
            reading = read(_snapshot, run_id)
            self._snapshots[run_id] = revision, reading
        return await asyncio.shield(self._snapshots[run_id][1])

    def _nudge(self, **_: object) -> None:
        """Called from any thread."""
        if self._task and not self._task.done():
            self._task.get_loop().call_soon_threadsafe(self._nudged.set)

    async def _poll(self) -> None:
        layer, known, renewed = get_channel_layer(), dict[str, int](), monotonic()
        assert layer is not None
        while self._runs:
            await asyncio.sleep(_LEAST_GAP_S)
            with suppress(TimeoutError):
                await asyncio.wait_for(self._nudged.wait(), _POLL_S - _LEAST_GAP_S)
            self._nudged.clear()
            try:
                current = await read(_revisions, set(self._runs.values()))
                if monotonic() - renewed > presence.RENEW_EVERY_S:
                    renewed = monotonic()
                    await database_sync_to_async(presence.renew)(set(self._runs))
            except DatabaseError:
                logger.exception("The relay could not reach the database")
                continue
            for run_id, revision in current.items():
                if known.get(run_id) != revision:
                    await layer.group_send(group_of(run_id), {"type": "wake", "revision": revision})
            known = current


relay = Relay()
