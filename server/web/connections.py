"""Handing database connections back early, so that a request that only waits holds none.

Django keeps a request's connection until its response has been sent, however slowly that is read.
"""

from asgiref.sync import sync_to_async
from django.core.exceptions import MiddlewareNotUsed
from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.utils.decorators import async_only_middleware

from server.web.security import View


def _is_pooled() -> bool:
    return bool(connection.settings_dict["OPTIONS"].get("pool"))


def release_connection() -> None:
    """Give this thread's connection back to the pool. Its next query takes one again."""
    if _is_pooled() and not connection.in_atomic_block:
        connection.close()


@async_only_middleware
def release_before_sending(view: View) -> View:
    if not _is_pooled():
        raise MiddlewareNotUsed

    async def releasing(request: HttpRequest) -> HttpResponse:
        response = await view(request)
        await sync_to_async(release_connection)()  # On the thread that the request's views use.
        return response

    return releasing
