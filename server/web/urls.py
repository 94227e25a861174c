from django.urls import path, re_path

from server.web import pages
from server.web.api import api
from server.web.gallery_pages import published_page, published_picture

urlpatterns = [
    path("api/", api.urls),
    path("healthz", pages.health),
    path("", pages.app),
    path("start", pages.app),
    path("papers", pages.app),
    path("projects", pages.app),
    path("editor", pages.app),
    path("boxes", pages.app),
    path("brief", pages.app),
    path("compare", pages.app),
    path("gallery/<slug:publication_id>", published_page),
    path("gallery/<slug:publication_id>/picture.png", published_picture),
    re_path(r"^(?:projects|studies)/\w+$", pages.app),
    re_path(r"^runs/\w+(?:/generations/\d+/designs/\d+)?$", pages.app),
]

handler400 = pages.bad_request
handler404 = pages.not_found
handler500 = pages.failure
