"""Carrying `run_changed` between processes, through Redis, to every web process's relay."""

import asyncio
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from channels.layers import get_channel_layer
from django.conf import settings

from server.actions.changes import run_changed
from server.installation.services import RETRY_AFTER_S, CircuitBreaker

_GROUP = "relays"
_LEAST_GAP_S = 0.02
_REJOIN_S = 2  # Redis forgets its groups when it restarts.
_redis = CircuitBreaker("the channels in Redis")


@cache
def _start_sender() -> threading.Event:
    """Start the thread that sends to Redis, and return the event that makes it send.

    With a thread of its own, nobody else waits for Redis.
    """
    has_unsent = threading.Event()
    layer: Any = get_channel_layer()

    async def send() -> None:
        while has_unsent.wait():
            has_unsent.clear()
            with _redis.attempt():
                await layer.group_send(_GROUP, {"type": "news"})
            await asyncio.sleep(_LEAST_GAP_S if _redis.allows_attempt else RETRY_AFTER_S)

    threading.Thread(target=asyncio.run, args=[send()], daemon=True).start()
    return has_unsent


def _send(**_: object) -> None:
    _start_sender().set()


def forward_changes() -> None:
    """From now on, tell other processes of this one's changes. Without Redis, do nothing."""
    if settings.REDIS_URL:
        run_changed.connect(_send)


async def listen(on_change: Callable[[], None]) -> None:
    """Call `on_change` whenever any process forwards a change. It never returns."""
    layer: Any = get_channel_layer()
    channel = await layer.new_channel()

    async def stay_joined() -> None:
        while True:
            with _redis.attempt():
                await layer.group_add(_GROUP, channel)
            await asyncio.sleep(_REJOIN_S)

    async def receive() -> None:
        while True:
            with _redis.attempt():
                await layer.receive(channel)
                on_change()
            await asyncio.sleep(0 if _redis.allows_attempt else RETRY_AFTER_S)

    await asyncio.gather(stay_joined(), receive())
