"""A cache of JSON responses, for when a roomful of people asks for the same forms at once."""

import gzip
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from time import monotonic

from cachetools import LRUCache, cached
from django.http import HttpRequest, HttpResponse
from pydantic import BaseModel
from pydantic_core import to_json

from server.web.connections import release_connection

_KEPT_BYTES = 32_000_000
_WORTH_ZIPPING = range(2_000, 1_000_000)  # Bytes. More would keep its first caller waiting.
_KEPT_ZIPPED = 16
_KEPT_RECENT = 64
_REST_IN_COSTS = 9  # So a tenth of the time at most goes on renewing one answer.


@cached(
    LRUCache[str, bytes](_KEPT_BYTES, getsizeof=len),
    key=lambda path, _: path,
    condition=threading.Condition(),
)
def _json_at(path: str, describe: Callable[[], object]) -> bytes:
    return to_json(describe(), inf_nan_mode="null")


@cached(
    LRUCache[bytes, bytes](_KEPT_ZIPPED), key=lambda body: body, condition=threading.Condition()
)
def _zipped(body: bytes) -> bytes:
    return gzip.compress(body, compresslevel=3, mtime=0)


def _shared_response(request: HttpRequest, body: bytes) -> HttpResponse:
    """Return JSON, compressed once for all who accept that. A hall's network is slower than we."""
    headers = {"Content-Type": "application/json", "Vary": "Accept-Encoding"}
    accepted = request.headers.get("Accept-Encoding", "")
    if len(body) in _WORTH_ZIPPING and "gzip" in accepted.replace(" ", "").split(","):
        return HttpResponse(_zipped(body), headers=headers | {"Content-Encoding": "gzip"})
    return HttpResponse(body, headers=headers)


def json_response(answer: BaseModel) -> HttpResponse:
    """Return a long answer as it is. ninja would check and copy each of its entries again."""
    return HttpResponse(answer.model_dump_json(), content_type="application/json; charset=utf-8")


def cached_response(
    request: HttpRequest, describe: Callable[[], object], version: int = 0
) -> HttpResponse:
    """Return what `describe` gives as JSON, working it out once for each URL and `version`.

    Use it only for what is the same for all callers. Check the caller's access first.
    """
    release_connection()  # Another request may be working it out.
    body = _json_at(f"{version} {request.get_full_path()}", describe)
    return _shared_response(request, body)


@dataclass
class _Recent:
    """The last answer that was worked out for a URL, and when the next may be."""

    version: int = -1
    body: bytes = b""  # Empty until the first.
    rests_until: float = -inf
    renewing: threading.Lock = field(default_factory=threading.Lock)

    def is_due(self, version: int) -> bool:
        return not self.body or (self.version < version and monotonic() > self.rests_until)


@cached(LRUCache[str, _Recent](_KEPT_RECENT), lock=threading.Lock())
def _recent_at(path: str) -> _Recent:
    return _Recent()


def recent_response(
    request: HttpRequest, describe: Callable[[], object], version: int
) -> HttpResponse:
    """Return what `cached_response` does, or an earlier version's answer if that is still recent.

    Use it where versions come faster than they can be worked out. While one request renews the
    answer, the others are given the old one.
    """
    release_connection()
    recent = _recent_at(request.get_full_path())
    if recent.is_due(version) and recent.renewing.acquire(blocking=not recent.body):
        try:
            if recent.is_due(version):
                started = monotonic()
                recent.body = _json_at(f"{version} {request.get_full_path()}", describe)
                recent.version = version
                recent.rests_until = monotonic() + _REST_IN_COSTS * (monotonic() - started)
        finally:
            recent.renewing.release()
    return _shared_response(request, recent.body)
