import pytest
from asgiref.sync import async_to_sync
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone

from server.actions.presence import Socket
from server.web.auth import Credential
from server.web.sockets.relay import Watcher, check_credentials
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


@pytest.mark.parametrize("route", ["/accounts", "/sign-in"])
def test_a_username_that_outgrows_its_column_when_normalised_is_refused(new_guest, route):
    answer = new_guest()("POST", route, ANN | {"username": "㍿" * 38})  # Each becomes four.
    assert answer.status_code == 422
    assert not User.objects.exists()


def test_a_username_that_grows_and_still_fits_can_sign_in(new_guest):
    account = ANN | {"username": "㍿" * 37 + "ab"}
    assert len(new_guest().ok("POST", "/accounts", account)["username"]) == 150
    assert new_guest().ok("POST", "/sign-in", account)["name"] == account["username"]


def test_sockets_notice_that_their_sessions_have_expired(new_browser, owner, settings):
    browsers = [new_browser(), new_browser()]
    people = [caller.ok("GET", "/me")["id"] for caller in (*browsers, owner)]
    keys = [each.client.cookies[settings.SESSION_COOKIE_NAME].value for each in browsers]
    credentials = [Credential("", key) for key in keys]
    credentials.append(Credential(owner.headers["Authorization"], keys[0]))
    watchers = [
        Watcher(Socket("channel", "run", person), credential)
        for person, credential in zip(people, credentials, strict=True)
    ]
    async_to_sync(check_credentials)(watchers)
    assert [each.is_trusted for each in watchers] == [True, True, True]
    Session.objects.filter(session_key=keys[0]).update(expire_date=timezone.now())
    async_to_sync(check_credentials)(watchers)
    assert [each.is_trusted for each in watchers] == [False, True, True]
    assert watchers[0].woken.is_set()
