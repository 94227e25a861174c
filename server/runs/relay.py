"""Wakes this process's sockets when a run changes in the database.

Workers are other processes, which cannot reach an in-memory channel layer. One query serves every
socket, however many there are.
"""

import asyncio
import logging
from collections import Counter

from channels.db import database_sync_to_async
from channels.layers import get_channel_layer
from django.db import DatabaseError

from server.runs.models import Run

logger = logging.getLogger(__name__)

_POLL_S = 0.1


def group_of(run_id: str) -> str:
    return f"run.{run_id}"


def _revisions(run_ids: list[str]) -> dict[str, int]:
    return dict(Run.objects.filter(id__in=run_ids).values_list("id", "revision"))


class Relay:
    """Polls for as long as anything is watched."""

    def __init__(self) -> None:
        self._watchers: Counter[str] = Counter()
        self._task: asyncio.Task[None] | None = None

    def watch(self, run_id: str) -> None:
        self._watchers[run_id] += 1
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._poll())

    def unwatch(self, run_id: str) -> None:
        self._watchers -= Counter([run_id])

    async def _poll(self) -> None:
        layer, known = get_channel_layer(), dict[str, int]()
        assert layer is not None
        while self._watchers:
            await asyncio.sleep(_POLL_S)
            try:
                current = await database_sync_to_async(_revisions)(list(self._watchers))
            except DatabaseError:
                logger.exception("The relay could not reach the database")
                continue
            for run_id, revision in current.items():
                if known.get(run_id) != revision:
                    await layer.group_send(group_of(run_id), {"type": "wake"})
            known = current


relay = Relay()
