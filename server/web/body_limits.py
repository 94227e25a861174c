"""Refusing a request that is too large while it arrives. Django would spool all of it first."""

import json
from collections.abc import Awaitable, Callable
from typing import Any

from django.conf import settings

from evolution.files import meshes, outlines, target_files, workbooks
from evolution.problems.briefs import reading as briefs
from evolution.rules.limits import MAX_CHARACTERS
from server.actions.run_files import reading

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]


_BODY_LIMITS = {
    "/api/imports/run": reading.MAX_BYTES,
    "/api/imports/target": target_files.MAX_BYTES,
    "/api/imports/boxes": workbooks.MAX_BYTES,
    "/api/imports/brief": 4 * briefs.MAX_CHARACTERS + 4,
    "/api/imports/mesh": meshes.MAX_BYTES,
    "/api/imports/neighbours": outlines.MAX_BYTES,
    "/api/imports/outline": outlines.MAX_BYTES,
    "/api/imports/rules": 4 * MAX_CHARACTERS,
}


def body_limit(path: str) -> int:
    """Return the most bytes that a request to this path may carry."""
    if path in _BODY_LIMITS:
        return min(_BODY_LIMITS[path], settings.CAPS.upload_mb * 1_000_000)
    return int(settings.DATA_UPLOAD_MAX_MEMORY_SIZE)


async def _refuse(send: Send, most: int) -> None:
    body = json.dumps({"detail": f"A request here may have at most {most:,} bytes.", "errors": []})
    headers = [(b"content-type", b"application/json"), (b"content-length", b"%d" % len(body))]
    await send({"type": "http.response.start", "status": 413, "headers": headers})
    await send({"type": "http.response.body", "body": body.encode()})


def with_body_limits(application: Any) -> Any:
    """Wrap an ASGI application so that it answers 413 to a body that passes its limit."""

    async def limited(scope: Message, receive: Receive, send: Send) -> None:
        most = body_limit(scope["path"])
        received = 0
        declared = dict(scope["headers"]).get(b"content-length", b"0")
        if declared.isdigit() and int(declared) > most:
            await _refuse(send, most)
            return

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            return {"type": "http.disconnect"} if received > most else message

        await application(scope, receive_within_limit, send)
        if received > most:
            await _refuse(send, most)

    return limited
