"""Letting a rush of API requests in a few at a time.

Django gives each request a thread. Hundreds of them would finish no sooner, and would starve the
event loop, and so every socket, of the interpreter. A request that waits here costs nothing.
"""

import asyncio
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

_WIDTH = 4
_HOLD_S = 0.15  # After this a request goes on, but no longer keeps others out.

_give_way: ContextVar[Callable[[], object] | None] = ContextVar("give_way", default=None)


def step_aside() -> None:
    """Let the next request in, since this one is about to wait. Call it from any thread."""
    if give_way := _give_way.get():
        give_way()


class Admission:
    """Places for `width` requests. Reads and writes wait apart, and are let in by turns.

    So a vote does not wait behind a thousand requests for tiles, nor the other way round.
    """

    def __init__(self, width: int = _WIDTH, hold_s: float = _HOLD_S) -> None:
        self._width = width
        self._hold_s = hold_s
        self._reads: deque[asyncio.Future[None]] = deque()
        self._writes: deque[asyncio.Future[None]] = deque()
        self._turns = [self._writes, self._reads]
        self._holders: set[asyncio.Future[None]] = set()
        self._overdue: set[asyncio.Future[None]] = set()

    def _admit(self) -> None:
        while len(self._holders) < self._width and any(self._turns):
            self._turns.reverse()
            ticket = (self._turns[0] or self._turns[1]).popleft()
            if not ticket.cancelled():
                self._holders.add(ticket)
                ticket.set_result(None)

    def _release(self, ticket: asyncio.Future[None]) -> None:
        self._holders.discard(ticket)
        self._overdue.discard(ticket)
        self._admit()

    def _overtake(self, ticket: asyncio.Future[None]) -> None:
        if ticket in self._holders:
            self._release(ticket)
            self._overdue.add(ticket)

    def _patience_s(self) -> float:
        """Return how long to wait for a request. If many are overdue, more would not help."""
        return self._hold_s * (1 + len(self._overdue))

    @asynccontextmanager
    async def place(self, *, is_read: bool) -> AsyncIterator[None]:
        """Wait for a place, and hold it until the block ends, steps aside or has taken long."""
        loop = asyncio.get_running_loop()
        ticket = loop.create_future()
        (self._reads if is_read else self._writes).append(ticket)
        self._admit()
        timer = None
        try:
            await ticket
            timer = loop.call_later(self._patience_s(), self._overtake, ticket)
            _give_way.set(partial(loop.call_soon_threadsafe, self._release, ticket))
            yield
        finally:
            _give_way.set(None)
            if timer:
                timer.cancel()
            self._release(ticket)


def with_admission(application: Any) -> Any:
    """Wrap an ASGI application so that its requests under /api/ wait for a place."""
    admission = Admission()

    async def admitting(scope: dict[str, Any], receive: Any, send: Any) -> None:
        if not scope["path"].startswith("/api/"):
            await application(scope, receive, send)
            return

        async def receive_aside() -> Any:
            message = await receive()
            if message.get("more_body"):  # An upload, which goes at its client's pace.
                step_aside()
            return message

        async def send_aside(message: dict[str, Any]) -> None:
            step_aside()  # So does the answer.
            await send(message)

        async with admission.place(is_read=scope["method"] == "GET"):
            await application(scope, receive_aside, send_aside)

    return admitting
