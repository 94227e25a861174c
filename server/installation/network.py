"""Where other devices can reach this machine."""

import socket
from ipaddress import IPv4Address, ip_address
from operator import itemgetter

import ifaddr

# Bridges to containers and virtual machines lead nowhere that a phone is.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "utun", "tun", "vethernet")


def network_address(listening_on: str) -> str | None:
    """Return the address at which other devices reach a server, or None if none can.

    For 0.0.0.0 it is the likeliest: on a real adapter if there is one, and then a private one.
    """
    bound = ip_address(listening_on)
    if not bound.is_unspecified:
        return None if bound.is_loopback else listening_on
    candidates = []
    for adapter in ifaddr.get_adapters():
        is_virtual = adapter.nice_name.lower().startswith(_VIRTUAL)
        for address in _reachable_addresses(adapter):
            rank = (is_virtual, not address.is_private)
            candidates.append((rank, address))
    if not candidates:
        return None
    _, likeliest = min(candidates, key=itemgetter(0))
    return str(likeliest)


def _reachable_addresses(adapter: ifaddr.Adapter) -> list[IPv4Address]:
    addresses = [IPv4Address(each.ip) for each in adapter.ips if isinstance(each.ip, str)]
    return [each for each in addresses if not (each.is_loopback or each.is_link_local)]


def own_names() -> list[str]:
    """Return the names and addresses that this machine goes by on its networks."""
    ips = [each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips]
    name = socket.gethostname()
    addresses = [ip if isinstance(ip, str) else f"[{ip[0]}]" for ip in ips]
    return [name, f"{name.partition('.')[0]}.local", *addresses]
