"""The documented set-up behind a proxy, and what an operator is told about mistakes."""

import os
import socket
import subprocess
from contextlib import ExitStack

import httpx
import pytest

from tests.live import FORMGARDEN, ROOT, Guest, Server, close_of, next_of

PUBLIC = {"FORMGARDEN_ORIGIN": "https://garden.school.example"}
PROXIED = {"Host": "garden.school.example", "X-Forwarded-Proto": "https"}


def formgarden(data, *arguments, **environment):
    environment = os.environ | environment | {"FORMGARDEN_DATA_DIR": str(data)}
    command = [*FORMGARDEN, *arguments]
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


def test_the_deployment_check_is_clean(tmp_path):
    done = formgarden(tmp_path, "check", "--deploy", "--fail-level=WARNING", **PUBLIC)
    assert (done.returncode, done.stderr) == (0, "")


def test_behind_a_proxy_cookies_are_secure_and_clients_are_told_apart(tmp_path, built_frontend):
    with (
        Server(tmp_path, "--workers=0", FORMGARDEN_MAX_GUESTS="1/hour", **PUBLIC) as server,
        httpx.Client(base_url=server.url, trust_env=False) as direct,
    ):
        assert direct.get("/healthz").status_code == 200
        assert direct.get("/editor").headers["Location"] == "https://garden.school.example/editor"
        page = direct.get("/", headers=PROXIED)
        assert (
            "Secure" in page.headers["Set-Cookie"] and "Strict-Transport-Security" in page.headers
        )
        token = page.headers["Set-Cookie"].split(";")[0]
        sent = PROXIED | {"Cookie": token, "X-CSRFToken": token.partition("=")[2]}
        answers = [
            direct.post(
                "/api/session", headers=sent | {"Origin": origin, "X-Forwarded-For": client}
            )
            for origin, client in [
                ("https://elsewhere.example", "192.0.2.1"),
                (PUBLIC["FORMGARDEN_ORIGIN"], "192.0.2.1"),
                (PUBLIC["FORMGARDEN_ORIGIN"], "192.0.2.2"),
                (PUBLIC["FORMGARDEN_ORIGIN"], "192.0.2.3, 192.0.2.1"),
            ]
        ]
    assert [answer.status_code for answer in answers] == [403, 200, 200, 429]
    assert all(flag in answers[1].headers["Set-Cookie"] for flag in ("Secure", "HttpOnly"))


def test_without_a_proxy_nobody_can_claim_another_address_and_sockets_are_capped(tmp_path):
    caps = {"FORMGARDEN_MAX_GUESTS": "1/hour", "FORMGARDEN_MAX_SOCKETS": "1"}
    with Server(tmp_path, "--workers=0", **caps) as server:
        guest = Guest(server.url)
        claimed = guest.http.post("/api/guests", headers={"X-Forwarded-For": "192.0.2.1"})
        assert claimed.status_code == 429
        run = guest.post("/api/runs", preset="table")
        with guest.socket(run["id"]) as first:
            next_of(first, "room")
            with guest.socket(run["id"]) as second:
                assert close_of(second).code == 4429


def test_answers_carry_a_policy_and_only_our_names_are_answered(guest):
    for path in ("/", "/api/me", "/static/mark.svg", "/nowhere"):
        headers = guest.http.get(path).headers
        assert headers["Content-Security-Policy"].startswith("default-src 'self'")
        assert headers["Referrer-Policy"] == "same-origin"
    stray = guest.http.get("/api/me", headers={"Host": "elsewhere.example"})
    assert stray.status_code == 400 and "FORMGARDEN_ALLOWED_HOSTS" in stray.json()["detail"]


def test_text_that_no_database_can_hold_is_refused(guest):
    assert guest.http.get("/api/runs/a%00").status_code == 400
    for spelt, status in (("\\u0000", 422), ("\\ud800", 422), ("\\\\u0000", 200)):
        answer = guest.http.post("/api/projects", content=f'{{"title": "a{spelt}"}}')
        assert answer.status_code == status


@pytest.mark.parametrize(
    ("command", "name", "value", "said"),
    [
        ("serve", "DATABASE_URL", "mysql://a:hidden@127.0.0.1/b", "DATABASE_URL should look like"),
        ("worker", "DATABASE_URL", "postgresql://a:hidden@%2Fnowhere/b", "database b on /nowhere"),
        ("check", "FORMGARDEN_ORIGIN", "https://school.example/garden", "with no path"),
    ],
)
def test_a_bad_variable_is_one_line_without_its_password(tmp_path, command, name, value, said):
    done = formgarden(tmp_path, command, *["--port=0"] * (command == "serve"), **{name: value})
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert said in done.stderr and "hidden" not in done.stderr


def test_a_server_starts_on_ipv6_with_a_damaged_queue_and_few_open_files(tmp_path):
    (tmp_path / "queue.sqlite3").write_text("This is no database. " * 100)
    with_few_files = ("sh", "-c", 'ulimit -Sn 256; exec "$@"', "sh", *FORMGARDEN)
    with Server(tmp_path, "--workers=0", "--host=[::1]", command=with_few_files) as server:
        assert server.url.startswith("http://[::1]:")
        assert Guest(server.url).post("/api/runs", preset="table")["state"] == "queued"
        with ExitStack() as crowd:
            for _ in range(300):
                crowd.enter_context(socket.create_connection(("::1", httpx.URL(server.url).port)))
            assert Guest(server.url).get("/healthz")["ready"]
