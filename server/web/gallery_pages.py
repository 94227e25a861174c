"""A published design's page, with what other sites need to show a preview of it."""

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.html import format_html, format_html_join
from django.views.decorators.csrf import ensure_csrf_cookie

from evolution.files.direction import isolated
from evolution.files.pictures import SIZE
from server.gallery.models import Publication
from server.gallery.queries import visible_publications
from server.web.pages import document, read_only


def _published(publication_id: str) -> Publication:
    if (publication := visible_publications().filter(id=publication_id).first()) is None:
        raise Http404
    return publication


@read_only
@ensure_csrf_cookie
def published_page(request: HttpRequest, publication_id: str) -> HttpResponse:
    published = _published(publication_id)
    url = request.build_absolute_uri(published.url)
    properties = {
        "og:type": "website",
        "og:site_name": "Formgarden",
        "og:title": published.title,
        "og:description": f"Grown by {isolated(published.author)} in Formgarden.",
        "og:url": url,
        "og:image": f"{url}/picture.png",
        "og:image:width": SIZE[0],
        "og:image:height": SIZE[1],
    }
    head = format_html(
        '<title>{} · Formgarden</title>{}<meta name="twitter:card" content="summary_large_image">',
        isolated(published.title),
        format_html_join("", '<meta property="{}" content="{}">', properties.items()),
    )
    return document(head=head)


@read_only
def published_picture(request: HttpRequest, publication_id: str) -> HttpResponse:
    return HttpResponse(bytes(_published(publication_id).picture), content_type="image/png")
