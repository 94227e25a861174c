"""The views outside the API."""

import sys
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.csrf import csrf_exempt, ensure_csrf_cookie
from django.views.decorators.http import require_safe

from evolution.warming import is_compiled
from server.installation import disk
from server.installation.database import OUTAGES, drop_dead_connections
from server.runs.models import Run
from server.web.refusals import refusal

_TITLE = "<title>Formgarden</title>"


def read_only(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Make a view answer 405 to all but GET and HEAD, whether or not they bring a CSRF token."""
    return csrf_exempt(require_safe(view))


def document(status: int = 200, head: str = _TITLE) -> HttpResponse:
    """Return the front end's one page. `head` is HTML that replaces its title."""
    index = settings.FRONTEND_DIR / "index.html"
    if not index.exists():
        text = "The front end is not built. Start the server with: python3 manage.py serve"
        return HttpResponse(text, content_type="text/plain", status=503)
    html = index.read_text(encoding="utf-8").replace(_TITLE, head)
    return HttpResponse(html, status=status, headers={"Cache-Control": "no-cache"})


@read_only
@ensure_csrf_cookie
def app(request: HttpRequest) -> HttpResponse:
    """Serve the same document for every page; the front end reads the URL."""
    return document()


@ensure_csrf_cookie
def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith(("/api/", "/static/")):
        return refusal(404, "There is no such route.")
    return document(404)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(400, "This request cannot be read.")


def failure(request: HttpRequest) -> HttpResponse:
    """Answer a request that raised an error.

    Django logs the error, with the path and so with the run's id.
    """
    error = sys.exception()
    if not isinstance(error, OUTAGES):
        return refusal(500, "Something went wrong on the server. Its log has the details.")
    if disk.is_full(error):
        return refusal(507, disk.FULL)
    drop_dead_connections()
    response = refusal(503, "The database cannot be reached just now. Try again in a moment.")
    response["Retry-After"] = 2
    return response


@read_only
def health(request: HttpRequest) -> HttpResponse:
    try:
        Run.objects.exists()
    except OUTAGES:
        return JsonResponse({"ready": False}, status=503)
    return JsonResponse({"ready": True, "compiled": is_compiled(stages=("first",))})
