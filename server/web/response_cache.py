"""A cache of JSON responses, for when a roomful of people asks for the same forms at once."""

import threading
from collections.abc import Callable

from cachetools import LRUCache, cached
from django.http import HttpRequest, HttpResponse
from pydantic_core import to_json

from server.web.connections import release_connection

_KEPT_BYTES = 32_000_000


@cached(
    LRUCache[str, bytes](_KEPT_BYTES, getsizeof=len),
    key=lambda path, _: path,
    condition=threading.Condition(),
)
def _json_at(path: str, describe: Callable[[], object]) -> bytes:
    return to_json(describe(), inf_nan_mode="null")


def cached_response(
    request: HttpRequest, describe: Callable[[], object], version: int = 0
) -> HttpResponse:
    """Return what `describe` gives as JSON, working it out once for each URL and `version`.

    Use it only for what is the same for all callers. Check the caller's access first.
    """
    release_connection()  # Another request may be working it out.
    body = _json_at(f"{version} {request.get_full_path()}", describe)
    return HttpResponse(body, content_type="application/json")
