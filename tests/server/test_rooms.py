from datetime import timedelta

import pytest
from django.utils import timezone

from server.actions import presence
from server.actions.voting import close_due_rounds
from server.rooms.models import Presence
from server.runs.models import Run
from server.workers.slices import work_one_slice

PAST = timezone.now() - timedelta(seconds=1)


def vote(caller, path, *designs, generation=0, **options):
    return caller.ok(
        "POST", f"{path}/votes", {"generation": generation, "designs": designs, **options}
    )


def arrive(caller, path):
    person = caller.ok("GET", "/me")["id"]
    socket = presence.Socket(f"socket of {person}", path.split("/")[-1], person)
    presence.arrive([socket])
    return socket


def step(caller, path, action, **body):
    generation = caller.ok("GET", path)["generation"]
    caller.ok("POST", f"{path}/{action}", {"generation": generation, **body})
    return caller.ok("GET", f"{path}/room")


def test_a_room_waits_with_nine_designs_and_no_fitness_and_holds_no_worker(owner, room):
    run = owner.ok("GET", room)
    assert (run["state"], run["generation"], run["best"]["fitness"]) == ("waiting", 0, None)
    assert [d["fitness"] for d in owner.ok("GET", f"{room}/generations/0")["designs"]] == [None] * 9
    owner.breed(room, 0)
    assert (work_one_slice(), Run.objects.get().held) == (False, False)


def test_children_come_from_the_votes_and_who_picked_what_is_kept(owner, room, invite):
    voter = invite(room, "vote", name="<b>Ann</b>")
    vote(voter, room, 8)
    vote(voter, room, 2, 5, 2)
    assert owner.breed(room, 5)["generation"] == 1
    first, second = (owner.ok("GET", f"{room}/generations/{number}") for number in (0, 1))
    assert first["votes"] == [0, 0, 1, 0, 0, 2, 0, 0, 0]
    assert [(pick["name"][:5], pick["designs"]) for pick in first["picks"]] == [
        ("<b>An", [2, 5]),
        ("Guest", [5]),
    ]
    assert (second["source"], second["origin"]) == (0, "picks")
    assert {parent for design in second["designs"] for parent in design["parents"]} == {2, 5}
    assert [each["generation"] for each in owner.ok("GET", f"{room}/rounds")] == [0]
    assert owner.ok("GET", room)["best"]["index"] == 5


@pytest.mark.parametrize(
    ("action", "body", "status", "cause"),
    [
        ("votes", {"generation": 0, "designs": [1]}, 409, "has closed"),
        ("votes", {"generation": 2, "designs": [1]}, 409, "has not begun"),
        ("breed", {"generation": 0}, 409, "has closed"),
        ("reroll", {"generation": 0}, 409, "has closed"),
        ("breed", {"generation": 1}, 422, "nobody has picked"),
        ("votes", {"generation": 1, "designs": [9]}, 422, "from 0 to 8"),
        ("votes", {"generation": 1, "designs": [-1]}, 422, "from 0 to 8"),
        ("return", {"generation": 1, "to": 1}, 422, "earlier generation"),
        ("breed", {"generation": 1, "change": 2}, 422, "change"),
        ("breed", {"generation": 1, "machine": 0}, 422, "machine: "),
        ("resume", {}, 409, "no fitness"),
    ],
)
def test_a_late_or_bad_request_changes_nothing(owner, room, action, body, status, cause):
    before = owner.breed(room, 0)
    response = owner("POST", f"{room}/{action}", body)
    assert response.status_code == status
    assert cause in response.json()["detail"]
    assert owner.ok("GET", room) == before


def test_back_forward_and_breeding_again_lose_nothing(owner, room):
    owner.breed(room, 0)
    owner.breed(room, 1)
    bred = [owner.forms(room, number) for number in range(3)]
    state = owner.ok("GET", f"{room}/room")
    for way, expected in [
        ("back_to", 1),
        ("back_to", 0),
        ("forward_to", 1),
        ("forward_to", 2),
        ("back_to", 1),
    ]:
        state = step(owner, room, "return", to=state[way])
        assert owner.forms(room, state["generation"]) == bred[expected]
        assert (state["back_to"] is None, state["forward_to"] is None) == (
            expected == 0,
            expected == 2,
        )
    assert owner.breed(room, 4)["generation"] == 8
    assert [owner.forms(room, number) for number in range(3)] == bred
    assert owner.ok("GET", f"{room}/generations/7")["source"] == 1


def test_a_reroll_gives_other_children_of_the_same_picks_and_keeps_pins(owner, room):
    owner.breed(room, 3)
    owner.ok("PUT", f"{room}/pins", {"generation": 1, "designs": [6]})
    assert step(owner, room, "reroll", change=0.9)["back_to"] == 0
    same = [old == new for old, new in zip(owner.forms(room, 1), owner.forms(room, 2), strict=True)]
    assert [place for place, is_same in enumerate(same) if is_same] == [6]
    rerolled = owner.ok("GET", f"{room}/generations/2")
    assert (rerolled["source"], [d["parents"] for d in rerolled["designs"]]) == (0, [[3]] * 9)
    owner.breed(room, 0)
    assert owner.forms(room, 3)[6] == owner.forms(room, 1)[6]


def test_the_first_generation_can_be_rerolled_and_not_all_can_be_pinned(owner, room):
    assert (
        owner("PUT", f"{room}/pins", {"generation": 0, "designs": [*range(9)]}).status_code == 422
    )
    assert step(owner, room, "reroll")["pins"] == []
    assert not set(owner.forms(room, 0)) & set(owner.forms(room, 1))


def test_a_round_closes_when_all_present_who_can_vote_have(owner, room, invite):
    voter, viewer = invite(room, "vote"), invite(room, "view")
    invite(room, "vote")  # Who never comes.
    for caller in (owner, voter, viewer):
        arrive(caller, room)
    owner.ok("PATCH", f"{room}/room", {"closing": "everyone"})
    assert vote(owner, room)["generation"] == 0
    assert vote(voter, room, 1, done=False)["generation"] == 0
    assert vote(voter, room, 1, 2)["generation"] == 1


def test_a_round_waits_a_moment_for_someone_who_left_and_then_closes(owner, room, invite):
    arrive(owner, room)
    socket = arrive(invite(room, "vote"), room)
    owner.ok("PATCH", f"{room}/room", {"closing": "everyone"})
    presence.leave([socket])
    close_due_rounds()
    state = vote(owner, room, 1)
    assert (state["generation"], len(state["people"])) == (0, 1)
    Presence.objects.filter(channel=socket.channel).update(until=PAST)
    close_due_rounds()
    assert owner.ok("GET", room)["generation"] == 1


def test_a_timer_starts_with_the_first_pick_and_closes_the_round_once(owner, room):
    assert (
        owner.ok("PATCH", f"{room}/room", {"closing": "timer", "timer_s": 900})["seconds_left"]
        is None
    )
    assert 0 < vote(owner, room, 1)["seconds_left"] <= 900
    close_due_rounds()
    assert owner.ok("GET", room)["generation"] == 0
    Run.objects.update(deadline=PAST)
    close_due_rounds()
    close_due_rounds()
    state = owner.ok("GET", f"{room}/room")
    assert (state["generation"], state["seconds_left"]) == (1, None)


def test_the_machine_runs_from_my_picks_and_hands_back(owner, work):
    path = owner.start(search="by-eye", population=20, generations=3)
    work()
    picked = owner.ok("GET", f"{path}/generations/0")["designs"][7]
    assert owner.breed(path, 7, machine=12)["wait_at"] == 12
    work()
    run, launched = owner.ok("GET", path), owner.ok("GET", f"{path}/generations/1")["designs"]
    assert (run["state"], run["generation"]) == ("waiting", 12)
    assert [design["parents"] for design in launched] == [[7]] * 20
    assert (
        launched[0]["fitness"] == picked["fitness"] < owner.ok("GET", f"{path}/history")[12]["max"]
    )
    assert owner.ok("GET", f"{path}/room")["back_to"] == 0
    owner.ok("PUT", f"{path}/pins", {"generation": 12, "designs": [19]})
    owner.breed(path, 0, 15)
    assert [d["parents"] for d in owner.ok("GET", f"{path}/generations/13")["designs"]].count(
        [19]
    ) == 1


@pytest.mark.parametrize("with_picks", [True, False])
def test_stepping_into_an_automatic_run_and_letting_it_go_on(owner, work, with_picks):
    path = owner.start()
    work(slices=3)
    assert owner("POST", f"{path}/votes", {"generation": 2, "designs": [0]}).status_code == 409
    assert owner.ok("POST", f"{path}/step-in")["state"] == "waiting"
    work()
    if with_picks:
        owner.breed(path, 11, machine="on")
    else:
        owner.ok("POST", f"{path}/resume")
    work()
    run, third = owner.ok("GET", path), owner.ok("GET", f"{path}/generations/3")["designs"]
    assert (run["state"], run["generation"]) == ("finished", 8)
    assert all(design["parents"] == [11] for design in third) == with_picks


def test_a_revoked_link_says_so_and_takes_only_its_own_role(owner, room, invite, new_guest):
    member = invite(room, "edit")
    viewing = owner.ok("POST", f"{room}/links", {"role": "view"})
    assert member.ok("POST", f"{room}/join", {"key": viewing["key"]})["role"] == "edit"
    assert [run["url"] for run in member.ok("GET", "/shared")] == [room]
    owner.ok("DELETE", f"{room}/links/{member.link['id']}")
    assert member.ok("GET", room)["role"] == "view"
    owner.ok("DELETE", f"{room}/links/{viewing['id']}")
    late = new_guest()("POST", f"{room}/join", {"key": viewing["key"]})
    for response, status in ((late, 410), (member("GET", room), 403)):
        assert response.status_code == status
        assert "revoked" in response.json()["detail"]
    assert member.ok("GET", "/shared") == owner.ok("GET", f"{room}/links") == []


def test_a_key_opens_only_its_own_run(owner, room, new_guest):
    key = owner.ok("POST", f"{room}/links", {"role": "edit"})["key"]
    assert new_guest()("POST", f"{owner.start()}/join", {"key": key}).status_code == 404


@pytest.mark.parametrize("way", ["resume", "breed", "fork"])
def test_an_end_condition_that_is_already_met_does_not_stop_a_run_let_go_on(owner, work, way):
    path = owner.start(target_fitness=0)
    work()
    owner.ok("POST", f"{path}/step-in")
    if way == "resume":
        owner.ok("POST", f"{path}/resume")
    elif way == "breed":
        owner.breed(path, 0, machine="on")
    else:
        path = owner.ok("POST", f"{path}/forks", {"generation": 0, "design": 0})["url"]
    work()
    assert owner.ok("GET", path)["generation"] == 8


def test_back_leads_to_the_latest_picks_before_the_machine_ran(owner, work):
    path = owner.start(search="by-eye")
    work()
    owner.breed(path, 0, machine=3)
    work()
    owner.breed(path, 0)
    owner.ok("POST", f"{path}/resume")
    work()
    owner.ok("POST", f"{path}/step-in")
    assert owner.ok("GET", f"{path}/room")["back_to"] == 3


def test_a_stopped_room_can_be_opened_again_with_its_timer(owner, work):
    path = owner.ok("POST", "/runs", {"preset": "breed"})["url"]
    for command in ("stop", "resume"):
        owner.ok("POST", f"{path}/{command}")
    work()
    owner.ok("PATCH", f"{path}/room", {"closing": "timer"})
    vote(owner, path, 1)
    for command in ("stop", "step-in"):
        owner.ok("POST", f"{path}/{command}")
    assert owner.ok("GET", f"{path}/room")["seconds_left"] > 0
