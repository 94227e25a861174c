"""The ASGI application: Django for HTTP, Channels for the socket."""

import os
from typing import Any

from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "server.settings")
_http = get_asgi_application()  # Sets Django up, so it comes before anything with models.

from channels.generic.websocket import AsyncWebsocketConsumer  # noqa: E402
from channels.routing import ProtocolTypeRouter, URLRouter  # noqa: E402
from channels.sessions import CookieMiddleware  # noqa: E402
from django.urls import re_path  # noqa: E402

from server.installation.plugins import load_plugins  # noqa: E402
from server.web.admission import with_admission  # noqa: E402
from server.web.body_limits import with_body_limits  # noqa: E402
from server.web.process import shorten_collections, tune_for_threads  # noqa: E402
from server.web.sockets.broadcast import forward_changes  # noqa: E402
from server.web.sockets.consumer import RunConsumer  # noqa: E402


class _NoSuchSocket(AsyncWebsocketConsumer):
    async def connect(self) -> None:
        await self.close()


tune_for_threads()
load_plugins()
forward_changes()
shorten_collections()

_route: Any = re_path  # Django's types know only HTTP views.
_sockets = URLRouter(
    [
        _route(r"^ws/runs/(?P<run_id>\w+)/?$", RunConsumer.as_asgi()),
        _route("", _NoSuchSocket.as_asgi()),
    ]
)
application = ProtocolTypeRouter(
    {"http": with_body_limits(with_admission(_http)), "websocket": CookieMiddleware(_sockets)}
)
