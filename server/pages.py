"""The views outside the API."""

from django.conf import settings
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from evolution.warming import is_compiled
from server.runs.models import Run

_TITLE = "<title>Formgarden</title>"


def document(status: int = 200, head: str = _TITLE) -> HttpResponse:
    """The front end's one page. `head` is HTML that stands in place of its title."""
    index = settings.FRONTEND_DIR / "index.html"
    if not index.exists():
        text = "The front end is not built. Start the server with: python3 manage.py serve"
        return HttpResponse(text, content_type="text/plain", status=503)
    html = index.read_text(encoding="utf-8").replace(_TITLE, head)
    return HttpResponse(html, status=status, headers={"Cache-Control": "no-cache"})


@require_safe
@ensure_csrf_cookie
def app(request: HttpRequest) -> HttpResponse:
    """Every page is the same document; the front end reads the URL."""
    return document()


@ensure_csrf_cookie
def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith(("/api/", "/static/")):
        return JsonResponse({"detail": "There is no such route.", "errors": []}, status=404)
    return document(404)


@require_safe
def health(request: HttpRequest) -> HttpResponse:
    try:
        Run.objects.exists()
    except DatabaseError:
        return JsonResponse({"ready": False}, status=503)
    return JsonResponse({"ready": True, "compiled": is_compiled()})
