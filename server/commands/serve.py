"""`serve`: the web process, with workers as its children."""

import ipaddress
import os
import socket
import threading
import time
from argparse import Namespace
from contextlib import suppress

import uvicorn
from django.conf import settings

from evolution import InputError
from evolution.warming import load_if_compiled
from server.commands.event_loop import LOOP
from server.commands.operating_systems import allow_many_open_files
from server.commands.startup import check_counts, prepare_database
from server.commands.supervisor import Supervisor
from server.installation import database
from server.installation.environment import listed
from server.installation.folder_locks import using_data_folder
from server.installation.network import Address, network_address, own_names, with_mapped_forms

_DEFAULT_PORTS = range(8000, 8100)


def _listen(host: str, port: int | None) -> socket.socket:
    """Listen on `port`, or without one on the first free default port."""
    for candidate in _DEFAULT_PORTS if port is None else [port]:
        try:
            family, *_, address = socket.getaddrinfo(host, candidate, type=socket.SOCK_STREAM)[0]
            takes_ipv4_too = address[0] == "::" and socket.has_dualstack_ipv6()
            listener = socket.create_server(
                address, family=family, backlog=1024, dualstack_ipv6=takes_ipv4_too
            )
        except (socket.gaierror, UnicodeError):
            raise InputError(f"--host: there is no address '{host}'") from None
        except OSError as error:
            cause = os.strerror(error.errno or 0)
        else:
            # asyncio only turns Nagle's delay off for sockets that say they are TCP.
            return socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP, listener.detach())
    raise InputError(f"cannot listen on {host}, port {candidate}: {cause}")


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _loopback_for(bound: Address) -> str:
    """Return where this machine reaches a server on all its addresses.

    That is the default host wherever it can be, since a guest's cookie belongs to one host.
    """
    return "127.0.0.1" if bound.version == 4 or socket.has_dualstack_ipv6() else "::1"


def _publish_addresses(listener: socket.socket, asked_host: str) -> str:
    """Put the server's names in the environment for the settings to read, and return its URL."""
    address, port = listener.getsockname()[:2]
    bound = ipaddress.ip_address(address)
    host = _in_url(_loopback_for(bound) if bound.is_unspecified else asked_host)
    names = [host, *listed("FORMGARDEN_ALLOWED_HOSTS")]
    if not bound.is_loopback:
        names += own_names()
    os.environ["FORMGARDEN_ALLOWED_HOSTS"] = ",".join(names)
    if on_network := network_address(address):
        os.environ.setdefault("FORMGARDEN_ORIGIN", f"http://{_in_url(on_network)}:{port}")
    return f"http://{host}:{port}/"


def _watch_pool() -> None:
    while True:
        time.sleep(2)
        database.drop_dead_connections()


class _AnnouncingServer(uvicorn.Server):
    announcement = ""

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        print(self.announcement, flush=True)
        threading.Thread(target=load_if_compiled, daemon=True).start()


def _web_server(url: str) -> uvicorn.Server:
    config = uvicorn.Config(
        "server.asgi:application",
        loop=LOOP,
        lifespan="off",
        log_config=None,
        access_log=False,
        ws="websockets-sansio",
        ws_per_message_deflate=False,  # It would compress the same message once for each socket.
        ws_max_size=4096,
        proxy_headers=bool(settings.PROXIES),
        forwarded_allow_ips=with_mapped_forms(settings.PROXIES),
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    server = _AnnouncingServer(config)
    lines = [f"Formgarden is at {url}"]
    if settings.NETWORK_ORIGIN:
        lines.append(f"Other devices reach it at {settings.NETWORK_ORIGIN}/")
    lines.append(f"Its data is in {database.location()}.")
    lines.append("Ctrl-C stops it; runs go on when it restarts.")
    server.announcement = "\n".join(lines)
    return server


def run(options: Namespace) -> None:
    if options.workers is None:
        options.workers = min(max((os.cpu_count() or 1) - 1, 2), 4)
    check_counts(options, least_workers=0)
    if options.port is not None and not 0 <= options.port <= 65_535:
        raise InputError(f"--port should be 0 to 65535; got {options.port}")

    allow_many_open_files()
    host = options.host.removeprefix("[").removesuffix("]")  # As IPv6 is written in a URL.
    listener = _listen(host, options.port)
    url = _publish_addresses(listener, host)

    with using_data_folder():
        prepare_database()
        with Supervisor(options.workers, options.threads), suppress(KeyboardInterrupt):
            if not database.is_sqlite():
                threading.Thread(target=_watch_pool, daemon=True).start()
            _web_server(url).run([listener])
