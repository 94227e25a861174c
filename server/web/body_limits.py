"""Refusing a request that is too large while it arrives. Django would spool all of it first."""

import json
from collections.abc import Awaitable, Callable
from typing import Any

from server.web.routes.uploads import body_limit

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]


async def _refuse(send: Send, most: int) -> None:
    body = json.dumps({"detail": f"A request here may have at most {most:,} bytes.", "errors": []})
    headers = [(b"content-type", b"application/json"), (b"content-length", b"%d" % len(body))]
    await send({"type": "http.response.start", "status": 413, "headers": headers})
    await send({"type": "http.response.body", "body": body.encode()})


def with_body_limits(application: Any) -> Any:
    async def limited(scope: Message, receive: Receive, send: Send) -> None:
        most, received = body_limit(scope["path"]), 0
        declared = dict(scope["headers"]).get(b"content-length", b"0")
        if declared.isdigit() and int(declared) > most:
            return await _refuse(send, most)

        async def counting() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            return {"type": "http.disconnect"} if received > most else message

        await application(scope, counting, send)
        return await _refuse(send, most) if received > most else None

    return limited
