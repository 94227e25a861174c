"""Where `serve` listens, and the address that it offers. Only loopback is ever bound."""

import os
import socket
from types import SimpleNamespace

import pytest
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from server.commands import serve
from server.installation import network

LINUX = {
    "lo": ["127.0.0.1", ("::1", 0, 0)],
    "docker0": ["172.17.0.1"],
    "wlan0": [("fe80::1", 0, 0), ("fd00::5", 0, 0), "192.168.1.5"],
}
WIFI = {"Intel(R) Wi-Fi 6 AX201 160MHz": ["10.0.0.7"]}


@pytest.fixture
def adapters(monkeypatch):
    def pretend(addresses):
        found = [
            SimpleNamespace(nice_name=name, ips=[SimpleNamespace(ip=ip) for ip in ips])
            for name, ips in addresses.items()
        ]
        monkeypatch.setattr(network.ifaddr, "get_adapters", lambda: found)

    monkeypatch.setattr(socket, "has_dualstack_ipv6", lambda: True)
    return pretend


@pytest.mark.parametrize(
    ("listening_on", "expected"),
    [
        ("127.0.0.1", None),
        ("::1", None),
        ("10.0.0.9", "10.0.0.9"),
        ("0.0.0.0", "192.168.1.5"),
        ("::", "192.168.1.5"),
    ],
)
def test_the_address_offered_to_phones(adapters, listening_on, expected):
    adapters(LINUX)
    assert network.network_address(listening_on) == expected


@pytest.mark.parametrize(
    "virtual",
    [
        "Hyper-V Virtual Ethernet Adapter #2",
        "VirtualBox Host-Only Ethernet Adapter",
        "VMware Virtual Ethernet Adapter for VMnet8",
        "Microsoft Wi-Fi Direct Virtual Adapter",
        "TAP-Windows Adapter V9",
        "WireGuard Tunnel",
        "bridge100",
        "wg0",
    ],
)
def test_a_virtual_adapter_is_offered_only_if_there_is_no_other(adapters, virtual):
    adapters({virtual: ["192.168.56.1"]} | WIFI)
    assert network.network_address("0.0.0.0") == "10.0.0.7"
    adapters({virtual: ["192.168.56.1"]})
    assert network.network_address("0.0.0.0") == "192.168.56.1"


def test_a_network_of_ipv6_alone_is_offered_only_by_a_server_that_listens_on_it(adapters):
    adapters({"wlan0": [("fe80::1", 0, 0), ("fd00::5", 0, 0)]})
    assert network.network_address("::") == "fd00::5"
    assert network.network_address("0.0.0.0") is None


@pytest.mark.parametrize(
    ("has_both", "url", "origin"),
    [
        (True, "http://127.0.0.1:8000/", "http://192.168.1.5:8000"),
        (False, "http://[::1]:8000/", "http://[fd00::5]:8000"),
    ],
)
def test_a_server_on_all_ipv6_addresses_announces_ones_that_it_takes(
    adapters, monkeypatch, has_both, url, origin
):
    asked = []
    create_server = socket.create_server

    def on_loopback(address, family, dualstack_ipv6=False, **_):
        asked.append((address[0], dualstack_ipv6))
        return create_server(("127.0.0.1", 0))

    adapters(LINUX)
    monkeypatch.setattr(socket, "has_dualstack_ipv6", lambda: has_both)
    monkeypatch.setattr(socket, "create_server", on_loopback)
    monkeypatch.setattr(os, "environ", {})
    serve._listen("::", 8000).close()
    assert asked == [("::", has_both)]
    listener = SimpleNamespace(getsockname=lambda: ("::", 8000, 0, 0))
    assert serve._publish_addresses(listener, "::") == url
    assert os.environ["FORMGARDEN_ORIGIN"] == origin
    assert "[fd00::5]" in os.environ["FORMGARDEN_ALLOWED_HOSTS"].split(",")


def test_a_proxy_on_ipv4_is_known_to_a_server_on_ipv6(settings):
    settings.PROXIES = ["127.0.0.1", "10.1.0.0/16", "::1"]
    allowed = serve._web_server("").config.forwarded_allow_ips
    trusted = ProxyHeadersMiddleware(None, allowed).trusted_hosts
    for proxy in ("::ffff:127.0.0.1", "::ffff:10.1.2.3", "10.1.2.3", "::1"):
        assert proxy in trusted
    assert "::ffff:10.2.0.1" not in trusted
