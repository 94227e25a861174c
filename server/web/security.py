"""What every request passes first, and what every answer carries."""

from collections.abc import Awaitable, Callable

from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse
from django.utils.decorators import async_only_middleware

from evolution.errors import shorten
from server.web.refusals import refusal

View = Callable[[HttpRequest], Awaitable[HttpResponse]]

_POLICY = (
    "default-src 'self'",
    "img-src 'self' data:",  # An atlas's thumbnails come as data.
    "style-src 'self' 'unsafe-inline'",  # The rules editor writes its own styles.
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
)


def _early_refusal(request: HttpRequest) -> HttpResponse | None:
    try:
        request.get_host()
    except DisallowedHost:
        cause = "This server does not answer to that name. FORMGARDEN_ALLOWED_HOSTS can add it."
        return refusal(400, cause)
    if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
        return refusal(400, "An address cannot hold a NUL character.")
    return None


def _wrong_method(request: HttpRequest, allowed: str) -> HttpResponse:
    """Return a refusal in place of the plain 405 that ninja, Django and the static files give."""
    response = refusal(405, f"This route takes {allowed}; got {shorten(str(request.method))}.")
    response["Allow"] = allowed
    return response


@async_only_middleware
def guard(view: View) -> View:
    async def guarded(request: HttpRequest) -> HttpResponse:
        response = _early_refusal(request) or await view(request)
        if response.status_code == 405:
            response = _wrong_method(request, response["Allow"])
        response["Content-Security-Policy"] = "; ".join(_POLICY)
        return response

    return guarded
