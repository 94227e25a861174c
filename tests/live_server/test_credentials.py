"""A socket ends with the cookie or token that opened it."""

import secrets
import subprocess

import pytest
from websockets.exceptions import InvalidStatus

from tests.live import FORMGARDEN, ROOT, Guest, close_of, next_of

TRY_AGAIN = 1013


@pytest.fixture
def browser(server):
    """A person with an account, a cookie in place of a token, and a run."""
    person = Guest(server.url, {"Accept": "*/*"})
    person.http.get("/")
    person.http.headers["X-CSRFToken"] = person.http.cookies["csrftoken"]
    person.post("/api/session")
    person.username = secrets.token_hex(4)
    person.post("/api/accounts", username=person.username, password="a long phrase")
    cookies = "; ".join(f"{name}={value}" for name, value in person.http.cookies.items())
    person.authorization = {"Cookie": cookies}
    person.run_id = person.finished(
        person.post("/api/runs", preset="table", settings={"generations": 0})["id"]
    )["id"]
    return person


def change_password(server, browser):
    subprocess.run(
        [*FORMGARDEN, "changepassword", browser.username],
        input=b"another long phrase\n" * 2,
        cwd=ROOT,
        env=server.environment | {"FORMGARDEN_DATA_DIR": str(server.data)},
        start_new_session=True,  # With no terminal, it reads the password from standard input.
        capture_output=True,
        check=True,
    )


def sign_out(server, browser):
    browser.http.delete("/api/session").raise_for_status()


@pytest.mark.parametrize("end", [change_password, sign_out])
def test_a_socket_closes_when_its_browser_is_signed_out(server, browser, end):
    with browser.socket(browser.run_id) as socket:
        next_of(socket, "room")
        end(server, browser)
        assert close_of(socket).code == TRY_AGAIN
    with pytest.raises(InvalidStatus, match="403"), browser.socket(browser.run_id):
        pass
