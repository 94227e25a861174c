from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.live import Guest, Server, close_of, next_of


def names(room):
    return sorted(each["name"] for each in room["people"])


def test_twenty_simultaneous_breeds_make_one_generation(guest):
    run = guest.waiting()
    path = f"/api/runs/{run['id']}"
    guest.post(f"{path}/votes", generation=0, designs=[0, 1])
    with ThreadPoolExecutor(20) as pool:
        answers = pool.map(
            lambda _: guest.http.post(f"{path}/breed", json={"generation": 0}), range(20)
        )
        assert sorted(answer.status_code for answer in answers) == [200] + [409] * 19
    assert [entry["generation"] for entry in guest.get(f"{path}/history")] == [0, 1]


def test_a_vote_that_races_a_breed_is_counted_or_refused(guest):
    run = guest.waiting()
    path, voters = f"/api/runs/{run['id']}", [guest.invite(run["id"], "vote") for _ in range(8)]
    guest.post(f"{path}/votes", generation=0, designs=[8])
    calls = [(voter, "votes", {"designs": [index]}) for index, voter in enumerate(voters)]
    calls.insert(4, (guest, "breed", {}))
    with ThreadPoolExecutor(9) as pool:
        answers = list(
            pool.map(
                lambda c: c[0].http.post(f"{path}/{c[1]}", json={"generation": 0, **c[2]}), calls
            )
        )
    assert answers.pop(4).status_code == 200
    assert {answer.status_code for answer in answers} <= {200, 409}
    assert guest.get(f"{path}/generations/0")["votes"] == [
        *(a.status_code == 200 for a in answers),
        1,
    ]


def test_every_member_has_a_socket_and_sees_people_and_votes(server, guest):
    run = guest.waiting()
    guest.http.patch("/api/me", json={"name": "owner"})
    members = {"owner": guest} | {
        role: guest.invite(run["id"], role, role) for role in ("edit", "vote", "view")
    }
    with ExitStack() as stack:
        sockets = {
            role: stack.enter_context(member.socket(run["id"])) for role, member in members.items()
        }
        members["vote"].post(f"/api/runs/{run['id']}/votes", generation=0, designs=[3])
        for socket in sockets.values():
            room = next_of(socket, "room", lambda room: room["picks"] and len(room["people"]) == 4)
            assert all(each["name"] == each["role"] for each in room["people"])
            assert (room["picks"][0]["name"], room["picks"][0]["designs"]) == ("vote", [3])
        sockets["edit"].close()
        assert names(next_of(sockets["view"], "room", lambda r: len(r["people"]) < 4)) == [
            "owner",
            "view",
            "vote",
        ]
    stranger, anonymous = Guest(server.url), Guest(server.url)
    anonymous.authorization = {}
    for caller in (stranger, anonymous):
        with pytest.raises(InvalidStatus, match="403"), caller.socket(run["id"]):
            pass


def test_revoking_a_link_closes_its_sockets_and_no_others(guest):
    run = guest.waiting()
    voter, viewer = (guest.invite(run["id"], role, role) for role in ("vote", "view"))
    with voter.socket(run["id"]) as revoked, viewer.socket(run["id"]) as kept:
        next_of(kept, "room", lambda room: len(room["people"]) == 2)
        link = guest.get(f"/api/runs/{run['id']}/links")[0]
        guest.http.delete(f"/api/runs/{run['id']}/links/{link['id']}").raise_for_status()
        close = close_of(revoked)
        assert (close.code, "revoked" in close.reason) == (4403, True)
        assert names(next_of(kept, "room", lambda room: len(room["people"]) == 1)) == ["view"]
    with pytest.raises(InvalidStatus, match="403"), voter.socket(run["id"]):
        pass


def test_a_waiting_room_outlives_the_server_with_its_votes_and_needs_no_worker(tmp_path):
    with Server(tmp_path, "--workers=1") as server:
        host = Guest(server.url)
        run = host.waiting()
        path, voter = f"/api/runs/{run['id']}", host.invite(run["id"], "vote")
        voter.post(f"{path}/votes", generation=0, designs=[2, 7])
        # The only worker is free to finish another run meanwhile.
        host.finished(host.post("/api/runs", preset="table", settings={"generations": 3})["id"])
        server.kill()
    again = Server(tmp_path, "--workers=0")
    again.url = server.url
    with again:
        assert host.get(path)["state"] == "waiting"
        assert voter.get(f"{path}/generations/0")["votes"] == [0, 0, 1, 0, 0, 0, 0, 1, 0]
        assert host.post(f"{path}/breed", generation=0)["generation"] == 1


def test_a_timer_closes_a_round_with_nobody_connected(guest):
    run = guest.waiting()
    guest.http.patch(f"/api/runs/{run['id']}/room", json={"closing": "timer", "timer_s": 1})
    guest.post(f"/api/runs/{run['id']}/votes", generation=0, designs=[0])
    assert guest.wait_for(run["id"], lambda run: run["generation"] == 1)["state"] == "waiting"


def test_a_crowd_hears_every_vote_the_next_round_and_a_revoked_link(guest):
    run = guest.waiting()
    path = f"/api/runs/{run['id']}"
    link = guest.post(f"{path}/links", role="vote")
    voters = [Guest(str(guest.http.base_url)) for _ in range(45)]
    with ExitStack() as stack:
        for voter in voters:
            voter.post(f"{path}/join", key=link["key"])
        sockets = [stack.enter_context(voter.socket(run["id"])) for voter in voters]
        url = guest.http.base_url.copy_with(scheme="ws", path=f"/ws/runs/{run['id']}")
        page = stack.enter_context(
            connect(f"{url}?room=abridged", additional_headers=guest.authorization, proxy=None)
        )
        for voter in voters:
            voter.post(f"{path}/votes", generation=0, designs=[3])
        abridged = next_of(page, "room", lambda room: room["votes"] == {"3": 45})
        assert (abridged["present"], len(abridged["people"])) == (46, 13)
        for socket in sockets:
            assert (
                len(next_of(socket, "room", lambda room: len(room["picks"]) == 45)["people"]) == 46
            )
        guest.post(f"{path}/breed", generation=0)
        for socket in (page, *sockets):
            assert next_of(socket, "run")["generation"] == 1
            assert next_of(socket, "room")["generation"] == 1
        guest.http.delete(f"{path}/links/{link['id']}").raise_for_status()
        assert {close_of(socket).code for socket in sockets} == {4403}
        assert not next_of(page, "room", lambda room: room["present"] == 1)["abridged"]
