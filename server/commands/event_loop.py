"""The web process's event loop on Windows, where neither of asyncio's own will do.

The proactor loop closes its listener for good when one client hangs up while it is being accepted.
The selector loop can watch no more than 512 sockets there.
"""

import asyncio
import logging
import socket
import sys
from collections.abc import Awaitable, Callable
from typing import Any

logger = logging.getLogger(__name__)

_RETRY_S = 0.01  # Keeps a lasting failure from taking all of a core.

_Connection = tuple[socket.socket, Any]  # With its client's address.


async def accept_despite_errors(
    accept: Callable[[socket.socket], Awaitable[_Connection]], listener: socket.socket
) -> _Connection:
    """Return the next connection that `accept` succeeds with, unless the listener is closed."""
    while True:
        try:
            return await accept(listener)
        except OSError as error:
            if listener.fileno() == -1:
                raise
            logger.info("A connection could not be accepted: %s", error)
        await asyncio.sleep(_RETRY_S)


if sys.platform == "win32":

    class _PersistentProactor(asyncio.IocpProactor):
        def accept(self, listener: socket.socket) -> asyncio.Future[_Connection]:
            return asyncio.create_task(accept_despite_errors(super().accept, listener))

    def new_loop() -> asyncio.AbstractEventLoop:
        return asyncio.ProactorEventLoop(_PersistentProactor())


# For uvicorn's `loop` option.
LOOP = f"{__name__}:new_loop" if sys.platform == "win32" else "auto"
