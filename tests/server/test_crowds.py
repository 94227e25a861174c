"""What keeps a lecture hall's room cheap to read, to send and to vote in."""

import gzip
import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from server.accounts.models import Person
from server.actions import presence
from server.actions.permissions import members_among
from server.errors import NotFoundError, TooManyError
from server.installation.caps import Caps
from server.rooms.models import Link, Membership, Vote
from server.web import response_cache
from server.web.sockets.snapshots import CROWD, read_room, read_run

SEATS = CROWD + 10


def id_in(path):
    return path.split("/")[-1]


def id_of(caller):
    return caller.ok("GET", "/me")["id"]


@pytest.fixture
def crowd(owner, room):
    """The ids of people who are here with the owner, oldest first. The nth has picked n mod 3."""
    run_id = id_in(room)
    link = Link.objects.create(run_id=run_id, role="vote")
    people = [Person.objects.create(name=f'"picks":[{seat}') for seat in range(SEATS)]
    Membership.objects.bulk_create(Membership(link=link, person=each) for each in people)
    Vote.objects.bulk_create(
        Vote(run_id=run_id, generation=0, person=each, designs=[seat % 3], done=True)
        for seat, each in enumerate(people)
    )
    ids = [each.id for each in people]
    presence.arrive([presence.Socket(each, run_id, each) for each in [*ids, id_of(owner)]])
    return ids


def told(text, person_id):
    return json.loads(text.message_for(person_id))["room"]


def test_a_crowd_is_sent_whole_unless_a_socket_asks_for_less(owner, room, crowd):
    snapshot = read_room(read_run(id_in(room)))
    whole = told(snapshot.whole, crowd[0])
    assert whole == owner.ok("GET", f"{room}/room")
    assert (len(whole["people"]), len(whole["picks"])) == (SEATS + 1, SEATS)
    assert (whole["present"], whole["votes"]) == (SEATS + 1, {"0": 17, "1": 17, "2": 16})

    abridged = told(snapshot.abridged, crowd[0])
    assert [each["person"] for each in abridged["people"]] == [crowd[0], id_of(owner), *crowd[-12:]]
    assert abridged["picks"] == [whole["picks"][0], *whole["picks"][-12:]]
    lists = {"people": None, "picks": None}
    assert abridged | lists == whole | lists | {"abridged": True}


def test_an_abridged_room_keeps_hidden_votes_hidden(owner, room, crowd):
    owner.ok("PATCH", f"{room}/room", {"hide_votes": True})
    text = read_room(read_run(id_in(room))).abridged
    for person in (crowd[0], crowd[-1]):
        abridged = told(text, person)
        assert [pick["person"] for pick in abridged["picks"]] == [person]
        assert (abridged["votes"], abridged["turnout"]["voted"]) == ({}, SEATS)
    assert owner.ok("GET", f"{room}/room")["votes"] == {}
    assert owner.ok("GET", f"{room}/rounds?generation=0") == []
    assert owner.ok("GET", f"{room}/favourites") == []


def test_a_brief_vote_counts_once_and_names_its_revision(owner, room, crowd):
    for _ in range(2):
        receipt = owner.ok("PUT", f"{room}/votes/mine", {"generation": 0, "designs": [8]})
    state = owner.ok("GET", f"{room}/room")
    assert receipt == {"revision": state["revision"]}
    assert (state["votes"]["8"], state["turnout"]["voted"]) == (1, SEATS + 1)


def test_past_rounds_come_as_favourites_or_one_at_a_time(owner, room, crowd):
    owner.breed(room, 2)  # That makes three designs tie.
    owner.breed(room, 5)
    favourites = [{"generation": 0, "index": 0}, {"generation": 1, "index": 5}]
    assert owner.ok("GET", f"{room}/favourites") == favourites
    assert owner.ok("GET", f"{room}/rounds?generation=1") == owner.ok("GET", f"{room}/rounds")[1:]
    assert owner("GET", f"{room}/rounds?generation=1&lineage=2").status_code == 422


def test_arrivals_share_a_revision_and_are_refused_one_by_one(owner, room, crowd, settings):
    settings.CAPS = Caps(sockets=2)
    run_id = id_in(room)
    before = owner.ok("GET", room)["revision"]
    sockets = [presence.Socket(f"again {each}", run_id, each) for each in crowd]
    sockets.append(presence.Socket("a third", run_id, crowd[0]))
    sockets.append(presence.Socket("astray", "gone", crowd[1]))
    with CaptureQueriesContext(connection) as queries:
        *admitted, third, astray = presence.arrive(sockets)
    assert admitted == [before + 1] * SEATS
    assert (type(third), type(astray)) == (TooManyError, NotFoundError)
    assert len(queries) < 10


def test_a_batch_of_handshakes_lets_each_into_their_own_runs_only(owner, room, invite, new_guest):
    stranger = new_guest()
    runs = id_in(room), id_in(stranger.start())
    member, revoked = invite(room, "view"), invite(room, "edit")
    owner.ok("DELETE", f"{room}/links/{revoked.link['id']}")
    people = [id_of(each) for each in (owner, member, revoked, stranger)]
    allowed = members_among({(person, run) for person in people for run in runs})
    assert allowed == {(people[0], runs[0]), (people[1], runs[0]), (people[3], runs[1])}


def test_a_live_shortlist_is_shared_for_a_while_and_the_last_is_exact(owner, work, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(response_cache, "monotonic", lambda: now[0])
    path = owner.start()

    def taken_in():
        return owner.ok("GET", f"{path}/shortlist")["generation"]

    work(slices=2)
    first = taken_in()
    work(slices=2)
    assert taken_in() == first < owner.ok("GET", path)["generation"]
    now[0] += 1
    assert taken_in() == owner.ok("GET", path)["generation"]
    work()
    assert taken_in() == owner.ok("GET", path)["generation"] > first + 2


def test_starring_has_a_rate_for_each_person(owner, room, invite, settings):
    settings.CAPS = Caps(stars="2/minute")
    star = f"{room}/generations/0/designs/0/star"
    owner.ok("PUT", star, {})
    owner.ok("DELETE", star)
    refusal = owner("PUT", star, {})
    assert refusal.status_code == 429 and "stars" in refusal.json()["detail"]
    assert len(invite(room, "vote").ok("PUT", star, {})["stars"]) == 1


def test_a_page_can_fetch_its_own_preset_alone(anonymous):
    listed = {each["name"]: each for each in anonymous.ok("GET", "/presets")}
    assert anonymous.ok("GET", "/presets/breed") == listed["breed"]
    assert anonymous("GET", "/presets/unheard-of").status_code == 404


def test_tiles_are_compressed_for_those_who_accept_that(owner, room):
    path = f"{room}/generations/0/tiles"
    plain = owner("GET", path)
    owner.headers["Accept-Encoding"] = "gzip, deflate"
    zipped = owner("GET", path)
    assert (plain.get("Content-Encoding"), zipped["Content-Encoding"]) == (None, "gzip")
    assert gzip.decompress(zipped.content) == plain.content
    assert len(zipped.content) < len(plain.content) / 2
