import json

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from evolution.files.workbooks import MAX_BYTES
from tests.live import Guest, close_of

ENDLESS = {"population": 12, "generations": 1_000_000}


def test_a_reconnecting_socket_gets_each_generation_once_and_in_order(guest):
    run = guest.post("/api/runs", preset="table", settings=ENDLESS)
    received = []
    for _ in range(5):
        with guest.socket(run["id"], after=len(received) - 1) as socket:
            batches = 0
            while batches < 2:
                generations = json.loads(socket.recv(60)).get("generations", [])
                received += generations
                batches += bool(generations)
    guest.post(f"/api/runs/{run['id']}/stop")
    with guest.socket(run["id"], after=len(received) - 1) as socket:
        while (message := json.loads(socket.recv(60)))["type"] == "generations":
            received += message["generations"]
    assert message["run"]["state"] == "finished"
    assert [each["generation"] for each in received] == list(
        range(message["run"]["generation"] + 1)
    )
    assert received[:10_000] == guest.get(f"/api/runs/{run['id']}/history")


def test_a_long_history_comes_whole_before_the_runs_state(guest):
    tiny = {"population": 2, "elites": 0, "generations": 2100, "rules": 1, "max_commands": 9}
    run = guest.finished(guest.post("/api/runs", preset="table", settings=tiny)["id"])
    with guest.socket(run["id"]) as socket:
        first, second, state = (json.loads(socket.recv(60)) for _ in range(3))
    numbers = [each["generation"] for each in first["generations"] + second["generations"]]
    assert (numbers, state["run"]["generation"]) == (list(range(2101)), 2100)


def test_a_socket_hears_of_a_pause_and_closes_when_the_run_is_deleted(guest):
    run = guest.post("/api/runs", preset="table", settings=ENDLESS)
    with guest.socket(run["id"]) as socket:
        socket.send("what a client sends is ignored")
        guest.post(f"/api/runs/{run['id']}/pause")
        while json.loads(socket.recv(60)).get("run", {}).get("state") != "paused":
            pass
        guest.http.delete(f"/api/runs/{run['id']}")
        assert close_of(socket).code == 4404


def test_only_the_owner_from_our_own_pages_gets_a_socket(server, guest):
    run = guest.post("/api/runs", preset="table", settings={"generations": 0})
    anonymous = Guest(server.url)
    anonymous.authorization = {}
    attempts = [(Guest(server.url), None), (anonymous, None), (guest, "http://elsewhere.example")]
    for caller, origin in [*attempts, (guest, "null")]:
        with pytest.raises(InvalidStatus, match="403"), caller.socket(run["id"], origin=origin):
            pass
    with guest.socket(run["id"], origin=server.url) as socket:
        assert json.loads(socket.recv(60))["type"] in ("run", "generations")


def test_a_cursor_that_is_no_number_closes_with_the_reason(guest):
    run = guest.post("/api/runs", preset="table", settings={"generations": 0})
    with guest.socket(run["id"], after="x") as socket, pytest.raises(ConnectionClosed) as closed:
        socket.recv(60)
    assert (closed.value.rcvd.code, closed.value.rcvd.reason) == (
        4400,
        "after should be a whole number",
    )


def test_a_body_past_its_limit_is_refused_as_it_arrives(guest):
    chunks = (bytes(MAX_BYTES // 10) for _ in range(11))  # With no length declared.
    for content in (bytes(MAX_BYTES + 1), chunks):
        assert guest.http.post("/api/imports/boxes", content=content).status_code == 413


@pytest.mark.parametrize(("messages", "code"), [(["."] * 121, 4429), (["." * 5000], 1009)])
def test_a_socket_that_sends_too_much_is_closed(guest, messages, code):
    run = guest.post("/api/runs", preset="table", settings={"generations": 0})
    with guest.socket(run["id"]) as socket:
        for message in messages:
            socket.send(message)
        assert close_of(socket).code == code
