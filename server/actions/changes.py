"""Saying that runs have changed. It is only a short cut: relays also poll for new revisions."""

import asyncio
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from channels.layers import get_channel_layer
from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.dispatch import Signal

from server.installation.services import RETRY_AFTER_S, CircuitBreaker
from server.runs.models import Run

run_changed = Signal()  # Within this process.

_RELAYS = "relays"
_LEAST_GAP_S = 0.02
_REJOIN_S = 2  # Redis forgets its groups when it restarts.
_redis = CircuitBreaker("the channels in Redis")


@cache
def _unsent() -> threading.Event:
    """Set it to have a thread tell the other processes, so that nobody else waits for Redis."""
    unsent = threading.Event()
    layer: Any = get_channel_layer()

    async def send() -> None:
        while unsent.wait():
            unsent.clear()
            with _redis.attempt():
                await layer.group_send(_RELAYS, {"type": "news"})
            await asyncio.sleep(_LEAST_GAP_S if _redis.allows_attempt else RETRY_AFTER_S)

    threading.Thread(target=asyncio.run, args=[send()], daemon=True).start()
    return unsent


def _tell() -> None:
    run_changed.send(Run)
    if settings.REDIS_URL:
        _unsent().set()


def notify_on_commit() -> None:
    """Once the current transaction commits."""
    transaction.on_commit(_tell, robust=True)


def mark_changed(runs: QuerySet[Run]) -> None:
    runs.update(revision=F("revision") + 1)
    notify_on_commit()


async def listen(on_news: Callable[[], None]) -> None:
    """To the other processes, through Redis, for ever."""
    layer: Any = get_channel_layer()
    channel = await layer.new_channel()

    async def stay_joined() -> None:
        while True:
            with _redis.attempt():
                await layer.group_add(_RELAYS, channel)
            await asyncio.sleep(_REJOIN_S)

    async def hear() -> None:
        while True:
            with _redis.attempt():
                await layer.receive(channel)
                on_news()
            await asyncio.sleep(0 if _redis.allows_attempt else RETRY_AFTER_S)

    await asyncio.gather(stay_joined(), hear())
