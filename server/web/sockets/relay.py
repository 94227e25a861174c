"""Wakes this process's sockets when a run changes in the database.

One query serves every socket. A socket that is slow to send skips to the latest snapshot, so
nothing piles up for it.
"""

import asyncio
import logging
from contextlib import suppress
from contextvars import Context
from dataclasses import dataclass, field
from math import inf
from time import monotonic

from django.conf import settings

from server.actions import changes, presence
from server.installation.database import OUTAGES, first_line
from server.runs.models import Run
from server.web.sockets import broadcast
from server.web.sockets.snapshots import Snapshot, read, snapshot_of

logger = logging.getLogger(__name__)

_POLL_S = 0.5 if settings.REDIS_URL else 0.1
_LEAST_GAP_S = 0.02  # Changes that come in a rush are sent together.


@dataclass
class _Watched:
    sockets: dict[str, asyncio.Event] = field(default_factory=dict)  # By channel.
    revision: float = -1
    snapshot: Snapshot | None = None


def _revisions(run_ids: list[str]) -> dict[str, int]:
    return dict(Run.objects.filter(id__in=run_ids).values_list("id", "revision"))


class Relay:
    """Polls for as long as any socket is open."""

    def __init__(self) -> None:
        self._runs: dict[str, _Watched] = {}
        self._polling: asyncio.Task[None] | None = None
        self._listening: asyncio.Task[None] | None = None
        self._nudged = asyncio.Event()
        changes.run_changed.connect(self._nudge)

    def watch(self, run_id: str, channel: str) -> None:
        self._runs.setdefault(run_id, _Watched()).sockets[channel] = asyncio.Event()
        self._nudged.set()
        if self._polling is None or self._polling.done():
            self._polling = asyncio.create_task(self._poll(), context=Context())
        if self._listening is None and settings.REDIS_URL:
            listening = broadcast.listen(self._nudged.set)
            self._listening = asyncio.create_task(listening, context=Context())

    def unwatch(self, run_id: str, channel: str) -> None:
        del self._runs[run_id].sockets[channel]
        if not self._runs[run_id].sockets:
            del self._runs[run_id]

    async def after(self, run_id: str, channel: str, revision: int) -> Snapshot | None:
        """Wait for a later revision. None if the run is deleted."""
        watched = self._runs[run_id]
        while watched.revision <= revision:
            watched.sockets[channel].clear()
            await watched.sockets[channel].wait()
        return watched.snapshot

    def _nudge(self, **_: object) -> None:
        """Make the relay poll at once. It may be called from any thread."""
        if self._polling and not self._polling.done():
            self._polling.get_loop().call_soon_threadsafe(self._nudged.set)

    def _channels(self) -> list[str]:
        return [channel for watched in self._runs.values() for channel in watched.sockets]

    async def _refresh(self) -> None:
        """Take a new snapshot of each watched run that has changed, and wake its sockets."""
        runs = dict(self._runs)
        revisions = await read(_revisions, list(runs))
        for run_id, watched in runs.items():
            revision = revisions.get(run_id, inf)  # A run that is gone has changed for good.
            if revision > watched.revision:
                watched.snapshot = await read(snapshot_of, run_id)
                watched.revision = watched.snapshot.run.revision if watched.snapshot else revision
                for woken in watched.sockets.values():
                    woken.set()

    async def _poll(self) -> None:
        renewed = monotonic()
        while self._runs:
            self._nudged.clear()
            try:
                await self._refresh()
                if monotonic() - renewed > presence.RENEW_EVERY_S:
                    renewed = monotonic()
                    await read(presence.renew, self._channels())
            except OUTAGES as error:
                logger.warning("The relay cannot use the database: %s", first_line(error))
            except Exception:
                logger.exception("The relay failed, and goes on")
            await asyncio.sleep(_LEAST_GAP_S)
            with suppress(TimeoutError):
                await asyncio.wait_for(self._nudged.wait(), _POLL_S - _LEAST_GAP_S)


relay = Relay()
