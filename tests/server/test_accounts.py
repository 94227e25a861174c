from types import SimpleNamespace

import pytest
from django.contrib.auth.models import User
from django.test import Client

from server.installation import network
from tests.server.conftest import Caller

ANN = {"username": "Ann", "password": "a long phrase"}


@pytest.fixture
def new_browser(built_frontend):
    def create():
        client = Client(enforce_csrf_checks=True)
        client.get("/")
        browser = Caller(client, **{"X-CSRFToken": client.cookies["csrftoken"].value})
        browser.ok("POST", "/session")
        return browser

    return create


def runs_of(caller):
    return {run["url"] for project in caller.ok("GET", "/projects") for run in project["runs"]}


def test_an_account_takes_over_the_work_of_each_guest_who_signs_in(new_browser):
    laptop, phone = new_browser(), new_browser()
    paths = {laptop.start(), phone.start()}
    cookie = phone.client.session.session_key
    assert laptop.ok("POST", "/accounts", ANN)["username"] == "ann"
    assert phone.ok("POST", "/sign-in", ANN | {"username": "ANN"})["name"] == "Ann"
    assert runs_of(laptop) == runs_of(phone) == paths
    assert cookie not in [morsel.value for morsel in phone.client.cookies.values()]
    phone.ok("DELETE", "/session")
    assert phone("GET", "/projects").status_code == 401
    assert runs_of(laptop) == paths


def test_votes_and_roles_follow_the_account(owner, room, invite):
    laptop, phone = invite(room, "view"), invite(room, "vote")
    phone.ok("POST", f"{room}/join", {"key": laptop.link["key"]})
    phone.ok("POST", f"{room}/votes", {"generation": 0, "designs": [4]})
    laptop.ok("POST", "/accounts", ANN)
    phone.ok("POST", "/sign-in", ANN)
    assert laptop.ok("GET", room)["role"] == phone.ok("GET", room)["role"] == "vote"
    assert [(p["name"], p["designs"]) for p in owner.ok("GET", f"{room}/room")["picks"]] == [
        ("Ann", [4])
    ]


@pytest.mark.parametrize(
    ("route", "changes", "field", "cause"),
    [
        ("accounts", {"username": "aNN"}, "username", "is taken"),
        ("accounts", {"username": "a b"}, "username", "only letters"),
        ("accounts", {"username": "bob", "password": "short"}, "password", "too short"),
        ("sign-in", {"password": "wrong"}, "password", "does not go with"),
        ("sign-in", {"username": "nobody"}, "password", "does not go with"),
    ],
)
def test_a_refused_guest_keeps_their_work(new_guest, route, changes, field, cause):
    new_guest().ok("POST", "/accounts", ANN)
    guest = new_guest()
    path = guest.start()
    [error] = guest("POST", f"/{route}", ANN | changes).json()["errors"]
    assert error["field"] == field
    assert cause in error["cause"]
    assert (runs_of(guest), guest.ok("GET", "/me")["username"]) == ({path}, None)


def test_one_account_is_never_merged_into_another(new_guest):
    ann, bob = new_guest(), new_guest()
    ann.ok("POST", "/accounts", ANN)
    bob.ok("POST", "/accounts", ANN | {"username": "bob"})
    assert bob("POST", "/sign-in", ANN).status_code == 409


def test_a_new_password_signs_browsers_out(new_browser):
    browser = new_browser()
    browser.ok("POST", "/accounts", ANN)
    user = User.objects.get()
    user.set_password("another long phrase")
    user.save()
    assert browser("GET", "/me").status_code == 401


@pytest.mark.parametrize(
    ("listening_on", "expected"),
    [("127.0.0.1", None), ("::1", None), ("10.0.0.9", "10.0.0.9"), ("0.0.0.0", "192.168.1.5")],
)
def test_the_address_offered_to_phones(monkeypatch, listening_on, expected):
    addresses = {
        "lo": ["127.0.0.1"],
        "docker0": ["172.17.0.1"],
        "wlan0": [("fe80::1", 0, 0), "192.168.1.5"],
    }
    adapters = [
        SimpleNamespace(nice_name=name, ips=[SimpleNamespace(ip=ip) for ip in ips])
        for name, ips in addresses.items()
    ]
    monkeypatch.setattr(network.ifaddr, "get_adapters", lambda: adapters)
    assert network.network_address(listening_on) == expected
