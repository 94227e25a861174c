"""`serve`: the web process, with workers as its children."""

import ipaddress
import os
import socket
import threading
import time
from argparse import Namespace
from contextlib import suppress

import django
import uvicorn
from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError
from filelock import FileLock

from evolution import InputError
from evolution.folders import data_folder
from evolution.warming import is_compiled, warm_up
from server.commands.worker import check_threads
from server.network import network_address
from server.supervisor import Supervisor

_DEFAULT_PORTS = range(8000, 8100)
_MAX_WORKERS = 64


def _listen(host: str, port: int | None) -> socket.socket:
    for candidate in _DEFAULT_PORTS if port is None else [port]:
        try:
            family, *_, address = socket.getaddrinfo(host, candidate, type=socket.SOCK_STREAM)[0]
            listener = socket.create_server(address, family=family, backlog=1024)
        except (socket.gaierror, UnicodeError):
            raise InputError(f"--host: there is no address '{host}'") from None
        except OSError as error:
            cause = os.strerror(error.errno or 0)
        else:
            # asyncio only turns Nagle's delay off for sockets that say they are TCP.
            return socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP, listener.detach())
    raise InputError(f"cannot listen on {host}, port {candidate}: {cause}")


def _prepare_data() -> None:
    folder = data_folder()
    try:
        django.setup()
        with FileLock(folder / "migrate.lock"):
            call_command("migrate", verbosity=0)
    except (OSError, DatabaseError) as error:
        raise InputError(f"cannot keep data in {folder}: {error}") from None


def _warm_up_after_workers() -> None:
    """Compiling here would make pages slow, so wait for the workers and load what they made."""
    while not is_compiled():
        time.sleep(0.2)
    warm_up()


class _AnnouncingServer(uvicorn.Server):
    announcement = ""

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        print(self.announcement, flush=True)


def _web_server(url: str) -> uvicorn.Server:
    config = uvicorn.Config(
        "server.asgi:application",
        lifespan="off",
        log_config=None,
        access_log=False,
        ws="websockets-sansio",
        ws_per_message_deflate=False,  # It would compress the same message once for each socket.
        ws_max_size=65_536,
        timeout_graceful_shutdown=2,
    )
    server = _AnnouncingServer(config)
    lines = [f"Formgarden is at {url}"]
    if settings.NETWORK_ORIGIN:
        lines.append(f"Other devices reach it at {settings.NETWORK_ORIGIN}/")
    lines.append(f"Its data is in {data_folder()}. Ctrl-C stops it; runs go on when it restarts.")
    server.announcement = "\n".join(lines)
    return server


def run(options: Namespace) -> None:
    check_threads(options.threads)
    workers = (
        min(max((os.cpu_count() or 1) - 1, 2), 4) if options.workers is None else options.workers
    )
    if not 0 <= workers <= _MAX_WORKERS:
        raise InputError(f"--workers should be 0 to {_MAX_WORKERS}; got {workers}")
    if options.port is not None and not 0 <= options.port <= 65_535:
        raise InputError(f"--port should be 0 to 65535; got {options.port}")

    listener = _listen(options.host, options.port)
    address, port = listener.getsockname()[:2]
    bound = ipaddress.ip_address(address)
    host = "127.0.0.1" if bound.is_unspecified else options.host
    host = f"[{host}]" if ":" in host else host
    # On a network, people reach this machine by names and addresses that we cannot know.
    os.environ.setdefault("FORMGARDEN_ALLOWED_HOSTS", host if bound.is_loopback else "*")
    if shared := network_address(address):
        shared = f"[{shared}]" if ":" in shared else shared
        os.environ.setdefault("FORMGARDEN_ORIGIN", f"http://{shared}:{port}")
    _prepare_data()

    with Supervisor(workers, options.threads), suppress(KeyboardInterrupt):
        if is_compiled():
            warm_up()
        else:
            threading.Thread(target=_warm_up_after_workers, daemon=True).start()
        _web_server(f"http://{host}:{port}/").run([listener])
