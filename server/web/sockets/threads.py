"""The few threads on which all of a process's sockets use the database."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import Context
from typing import Any, Generic, TypeVar

from server.installation.database import OUTAGES, reconnect
from server.web.connections import release_connection

_LARGEST_BATCH = 250

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Threads:
    """Threads that keep their SQLite connections, which cost more to open than a query does."""

    def __init__(self, count: int, name: str) -> None:
        self._executor = ThreadPoolExecutor(count, name)

    def run(self, query: Callable[..., Answer], *arguments: Any) -> asyncio.Future[Answer]:
        def ask() -> Answer:
            try:
                return query(*arguments)
            except OUTAGES:
                reconnect()
                raise
            finally:
                release_connection()

        return asyncio.get_running_loop().run_in_executor(self._executor, ask)


# They are apart so that news of a run waits neither for a crowd's arrival nor for a lock.
NEWS = Threads(1, "news")
DOOR = Threads(1, "door")
CHORES = Threads(2, "chores")


class Batches(Generic[Item, Answer]):
    """Does one job for many callers: all who ask while a batch is under way make up the next.

    `work` runs on the door's thread. It returns an answer for each item, or None if it has none.
    """

    def __init__(self, work: Callable[[list[Item]], Sequence[Answer] | None]) -> None:
        self._work = work
        self._waiting: list[tuple[Item, asyncio.Future[Any]]] = []
        self._working: asyncio.Task[None] | None = None

    async def ask(self, item: Item) -> Answer:
        answer: asyncio.Future[Answer] = asyncio.get_running_loop().create_future()
        self._waiting.append((item, answer))
        if self._working is None or self._working.done():
            self._working = asyncio.create_task(self._work_off(), context=Context())
        return await asyncio.shield(answer)

    async def _work_off(self) -> None:
        while batch := self._waiting[:_LARGEST_BATCH]:
            del self._waiting[:_LARGEST_BATCH]
            try:
                answers = await DOOR.run(self._work, [item for item, _ in batch])
            except Exception as error:
                for _, future in batch:
                    future.set_exception(error)
            else:
                for place, (_, future) in enumerate(batch):
                    future.set_result(answers[place] if answers else None)
