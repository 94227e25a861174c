"""Hidden votes, the wall's presence, and the lineage of a room's picks."""

import json

from server.actions import presence
from server.web.sockets.snapshots import read_room, read_run
from tests.server.test_rooms import arrive, step, vote


def id_of(caller):
    return caller.ok("GET", "/me")["id"]


def picks_told_to(caller, path):
    """The picks of the open round, from each place that lists them."""
    text = read_room(read_run(path.split("/")[-1])).whole
    on_socket = json.loads(text.message_for(id_of(caller)))["room"]
    room = caller.ok("GET", f"{path}/room")
    assert on_socket == room
    generation = caller.ok("GET", f"{path}/generations/{room['generation']}")
    rounds = caller.ok("GET", f"{path}/rounds")
    listed = [each["picks"] for each in rounds if each["generation"] == room["generation"]]
    assert room["picks"] == generation["picks"] == (listed[0] if listed else [])
    picks = [pick["designs"] for pick in room["picks"]]
    assert sum(generation["votes"]) == sum(map(len, picks))
    return picks


def lineage(caller, path, most=50):
    """Each round's generation, its picks, and their ancestors in the round before."""
    return [
        (each["generation"], [pick["designs"] for pick in each["picks"]], each["ancestors"])
        for each in caller.ok("GET", f"{path}/rounds?lineage={most}")
    ]


def test_hidden_votes_show_only_to_their_voters_until_the_round_closes(owner, room, invite):
    ann = invite(room, "vote", name='"picks":[]')
    ben = invite(room, "vote")
    watcher = invite(room, "view")
    for caller in (owner, ann, ben, watcher):
        arrive(caller, room)
    vote(ann, room, 2, 5)
    assert picks_told_to(watcher, room) == [[2, 5]]

    assert owner.ok("PATCH", f"{room}/room", {"hide_votes": True})["picks"] == []
    answer = vote(ben, room, 5, done=False)
    assert [pick["designs"] for pick in answer["picks"]] == [[5]]
    assert answer["turnout"] == {"voters": 3, "voted": 2, "done": 1}
    assert owner.ok("PUT", f"{room}/pins", {"generation": 0, "designs": [1]})["picks"] == []
    told = [picks_told_to(caller, room) for caller in (owner, ann, ben, watcher)]
    assert told == [[], [[2, 5]], [[5]], []]
    assert lineage(owner, room) == []

    assert step(owner, room, "breed")["hide_votes"]
    assert watcher.ok("GET", f"{room}/generations/0")["votes"] == [0, 0, 1, 0, 0, 2, 0, 0, 0]
    assert len(watcher.ok("GET", f"{room}/rounds")[0]["picks"]) == 2
    assert lineage(watcher, room) == [(0, [[2, 5], [5]], None)]


def test_only_a_host_hides_or_shows_the_votes(owner, room, invite):
    voter = invite(room, "vote")
    owner.ok("PATCH", f"{room}/room", {"hide_votes": True})
    vote(owner, room, 3)
    assert voter("PATCH", f"{room}/room", {"hide_votes": False}).status_code == 403
    assert owner("PATCH", f"{room}/room", {"hide_votes": "no"}).status_code == 422
    owner.ok("PATCH", f"{room}/room", {"hide_votes": False})
    assert picks_told_to(voter, room) == [[3]]


def test_changing_a_hidden_pick_is_news_only_to_its_voter(owner, room, invite):
    voter = invite(room, "vote")
    owner.ok("PATCH", f"{room}/room", {"hide_votes": True})
    to_owner, to_voter = set(), set()
    for design in (1, 2):
        vote(voter, room, design)
        text = read_room(read_run(room.split("/")[-1])).whole
        to_owner.add(text.fingerprint_for(id_of(owner)))
        to_voter.add(text.fingerprint_for(id_of(voter)))
    assert (len(to_owner), len(to_voter)) == (1, 2)


def test_no_round_waits_for_the_wall(owner, room, invite):
    voter = invite(room, "vote")
    arrive(voter, room)
    presence.arrive([presence.Socket("wall", room.split("/")[-1], id_of(owner), presenting=True)])
    state = owner.ok("PATCH", f"{room}/room", {"closing": "everyone"})
    assert (len(state["people"]), state["turnout"]["voters"]) == (2, 1)
    assert vote(voter, room, 1)["generation"] == 1


def test_a_lineage_leaves_out_rounds_that_were_undone_and_names_ancestors(owner, room):
    owner.breed(room, 3)
    owner.breed(room, 0)
    step(owner, room, "return", to=1)
    owner.breed(room, 4, 6)
    vote(owner, room, 7, generation=4)
    closed = [(0, [[3]], None), (3, [[4, 6]], {"4": [3], "6": [3]})]
    assert lineage(owner, room) == closed

    owner.ok("POST", f"{room}/stop")
    parents = owner.ok("GET", f"{room}/generations/4")["designs"][7]["parents"]
    assert lineage(owner, room) == [*closed, (4, [[7]], {"7": sorted(set(parents))})]
    assert lineage(owner, room, most=1) == [(4, [[7]], None)]


def test_a_lineage_is_traced_through_the_generations_of_the_machine(owner, work):
    path = owner.start(search="by-eye")
    assert lineage(owner, path) == []
    work()
    owner.breed(path, 7, machine=4)
    work()
    owner.breed(path, 0)
    assert lineage(owner, path) == [(0, [[7]], None), (4, [[0]], {"0": [7]})]
