"""Clients that are cheap enough for a thousand of them to share two cores with the server."""

import asyncio
import json
import re
from dataclasses import dataclass, field
from time import monotonic
from typing import Any
from urllib.parse import urlsplit

from websockets.asyncio.client import connect

PATIENCE_S = 60
_FIRST_GENERATION = re.compile(rb'"generation":(-?\d+)')
_VOTED = re.compile(rb'"voted":(\d+)')
_PRESENT = re.compile(rb'"present":(\d+)')
_HEAD_BYTES = 1000  # All that is read of a message. Parsing a crowd's rooms would fill a core.


def _number(pattern: re.Pattern[bytes], head: bytes) -> int:
    found = pattern.search(head)
    if found is None:
        raise RuntimeError(f"no {pattern.pattern!r} in {head!r}")
    return int(found[1])


@dataclass
class Client:
    """Someone with a token, who opens a connection for each request."""

    url: str
    token: str = ""

    async def fetch(self, method: str, path: str, **body: Any) -> bytes:
        """Return the body of a request's answer, or raise if it is refused."""
        address = urlsplit(self.url)
        content = json.dumps(body) if body else ""
        request = (
            f"{method} /api{path} HTTP/1.0\r\nHost: {address.netloc}\r\n"
            f"Authorization: Bearer {self.token}\r\nContent-Type: application/json\r\n"
            f"Content-Length: {len(content)}\r\n\r\n{content}"
        )
        reader, writer = await asyncio.open_connection(address.hostname, address.port)
        writer.write(request.encode())
        answer = await asyncio.wait_for(reader.read(), PATIENCE_S)
        writer.close()
        head, _, received = answer.partition(b"\r\n\r\n")
        if not head.startswith(b"HTTP/1.1 200"):
            raise RuntimeError(f"{method} {path}: {answer[:600]!r}")
        return received

    async def call(self, method: str, path: str, **body: Any) -> Any:
        return json.loads(await self.fetch(method, path, **body))


@dataclass
class Seat:
    """A socket, and what it has heard."""

    client: Client
    generation: int = -1
    present: int = 0
    voted: int = 0
    round: int = -1  # The generation of its last room.
    received_bytes: int = 0
    arrivals: list[tuple[int, float]] = field(default_factory=list)  # Generations, with the time.
    news: asyncio.Event = field(default_factory=asyncio.Event)  # Set by each new generation.

    async def listen(self, run_id: str, query: str) -> None:
        url = f"{self.client.url.replace('http', 'ws', 1)}/ws/runs/{run_id}?{query}"
        async with connect(
            url,
            additional_headers={"Authorization": f"Bearer {self.client.token}"},
            proxy=None,
            compression=None,
            ping_interval=None,
            open_timeout=PATIENCE_S,
        ) as socket:
            while True:
                self._hear(await socket.recv(decode=False))

    def _hear(self, message: bytes) -> None:
        self.received_bytes += len(message)
        head = message[:_HEAD_BYTES]
        if head.startswith(b'{"type":"generations"'):
            first = _number(_FIRST_GENERATION, head)
            if first != self.generation + 1:
                raise RuntimeError(f"generation {first} came after {self.generation}")
            self.generation += message.count(b'"generation"')
            self.arrivals.append((first, monotonic()))
            self.news.set()
        elif head.startswith(b'{"type":"room"'):
            self.round = _number(_FIRST_GENERATION, head)
            self.present = _number(_PRESENT, head)
            self.voted = _number(_VOTED, head)
