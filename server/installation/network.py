"""Where other devices can reach this machine."""

import re
import socket
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

import ifaddr

Address = IPv4Address | IPv6Address

# Adapters of containers, virtual machines and VPNs lead nowhere that a phone is. Linux and macOS
# give them short names such as "docker0". Windows describes them, in words such as
# "Hyper-V Virtual Ethernet Adapter".
_VIRTUAL = re.compile(
    r"^(docker|br-|bridge\d|veth|virbr|lx[cd]br|cni|podman|vmnet|vnic|u?tun|tap|wg|zt|ppp)"
    r"|virtual|vbox|vmware|hyper-v|vpn|tunnel|wintun|wireguard|tailscale|zerotier|hamachi"
    r"|anyconnect|loopback|bluetooth",
    re.IGNORECASE,
)
_CONTAINER_NETWORKS = ip_network("172.16.0.0/12")  # Docker and WSL choose from these.
_MAPPED_PREFIX_BITS = 96


def network_address(listening_on: str) -> str | None:
    """Return the address at which other devices reach a server, or None if none can.

    For 0.0.0.0 and :: it is the likeliest: on a real adapter if there is one, then IPv4, and then
    a private one.
    """
    bound = ip_address(listening_on)
    if not bound.is_unspecified:
        return None if bound.is_loopback else listening_on
    versions = {4, bound.version} if socket.has_dualstack_ipv6() else {bound.version}
    ranks = {
        address: _rank(adapter, address)
        for adapter in ifaddr.get_adapters()
        for address in _reachable_addresses(adapter)
        if address.version in versions
    }
    return str(min(ranks, key=ranks.__getitem__)) if ranks else None


def _rank(adapter: ifaddr.Adapter, address: Address) -> tuple[int, ...]:
    """Return a key that sorts first the address that a phone in the room is likeliest to reach."""
    is_virtual = bool(_VIRTUAL.search(adapter.nice_name))
    return (is_virtual, address.version, not address.is_private, address in _CONTAINER_NETWORKS)


def _reachable_addresses(adapter: ifaddr.Adapter) -> list[Address]:
    ips = [each.ip for each in adapter.ips]
    addresses = [ip_address(ip if isinstance(ip, str) else ip[0]) for ip in ips]
    return [each for each in addresses if not (each.is_loopback or each.is_link_local)]


def with_mapped_forms(networks: list[str]) -> list[str]:
    """Return the networks, and each IPv4 one also as a listener on :: sees its clients."""
    mapped = [
        f"::ffff:{network.network_address}/{_MAPPED_PREFIX_BITS + network.prefixlen}"
        for network in map(ip_network, networks)
        if network.version == 4
    ]
    return [*networks, *mapped]


def own_names() -> list[str]:
    """Return the names and addresses that this machine goes by on its networks."""
    ips = [each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips]
    name = socket.gethostname()
    addresses = [ip if isinstance(ip, str) else f"[{ip[0]}]" for ip in ips]
    return [name, f"{name.partition('.')[0]}.local", *addresses]
