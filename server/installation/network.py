"""Where other devices can reach this machine."""

import socket
from ipaddress import IPv4Address, ip_address

import ifaddr

# Bridges to containers and virtual machines lead nowhere that a phone is.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "utun", "tun", "vethernet")


def network_address(listening_on: str) -> str | None:
    """None if only this machine can connect. For 0.0.0.0, the likeliest local network's address."""
    bound = ip_address(listening_on)
    if not bound.is_unspecified:
        return None if bound.is_loopback else listening_on
    found = [
        (adapter.nice_name.lower().startswith(_VIRTUAL), not address.is_private, each.ip)
        for adapter in ifaddr.get_adapters()
        for each in adapter.ips
        if isinstance(each.ip, str)
        and not ((address := IPv4Address(each.ip)).is_loopback or address.is_link_local)
    ]
    return min(found, key=lambda ranked: ranked[:2])[2] if found else None


def own_names() -> list[str]:
    """The names and addresses that this machine goes by on its networks."""
    ips = [each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips]
    name = socket.gethostname()
    addresses = [ip if isinstance(ip, str) else f"[{ip[0]}]" for ip in ips]
    return [name, f"{name.partition('.')[0]}.local", *addresses]
