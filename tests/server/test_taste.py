"""Breeding toward a room's learned taste, and saying what that is."""

import pytest

from server.runs.models import Run

FOLLOW = {"machine": 3, "follow": "taste"}


def stored(path):
    run = Run.objects.get(id=path.rpartition("/")[2])
    return [bytes(row.data) for row in run.generations.order_by("number")]


def tiles(caller, path, generation):
    return caller.ok("GET", f"{path}/generations/{generation}/tiles")["tiles"]


def by_size(caller, path):
    """The open round's designs, from the fewest cells to the most."""
    shown = tiles(caller, path, caller.ok("GET", path)["generation"])
    return [tile["index"] for tile in sorted(shown, key=lambda tile: tile["measures"]["cells"])]


def test_the_round_that_opens_keeps_pins_and_can_be_rerolled_or_left(owner, room, work):
    first = owner.forms(room, 0)
    owner.ok("PUT", f"{room}/pins", {"generation": 0, "designs": [4]})
    assert owner.breed(room, 1, 2, **FOLLOW)["state"] == "queued"
    work()
    run = owner.ok("GET", room)
    assert (run["state"], run["generation"]) == ("waiting", 3)
    bred = owner.forms(room, 3)
    assert len(set(map(str, bred))) == 9
    assert bred[4] == first[4]

    owner.ok("POST", f"{room}/reroll", {"generation": 3})
    rerolled = owner.forms(room, 4)
    assert rerolled[4] == first[4]
    assert sum(form in bred for form in rerolled) <= 3
    state = owner.ok("GET", f"{room}/room")
    assert (state["back_to"], state["pins"]) == (0, [4])

    shortlist = owner.ok("GET", f"{room}/shortlist")["designs"]
    assert [(each["generation"], each["index"]) for each in shortlist[:2]] == [(0, 1), (0, 2)]
    owner.ok("POST", f"{room}/return", {"generation": 4, "to": 0})
    owner.breed(room, 5)
    taste = owner.ok("GET", f"{room}/taste")
    assert (taste["rounds"], taste["picks"]) == (1, 1)  # Second thoughts replace the first.


@pytest.mark.parametrize("preset", ["breed", "breed-plants"])
def test_a_run_that_is_paused_and_moved_on_the_way_equals_an_unbroken_one(owner, work, preset):
    paths = [owner.ok("POST", "/runs", {"preset": preset, "seed": 2})["url"] for _ in range(2)]
    work()
    unbroken, broken = paths
    for path in paths:
        owner.ok("PUT", f"{path}/pins", {"generation": 0, "designs": [7]})
        owner.breed(path, 0, 3, **FOLLOW)
        work(1 if path == broken else None)
    assert owner.ok("POST", f"{broken}/pause")["generation"] == 1

    file = owner.download(f"{broken}/file")
    response = owner.client.post(
        "/api/imports/run", file, "application/octet-stream", headers=owner.headers
    )
    moved = response.json()["url"]
    owner.ok("POST", f"{moved}/resume")
    work(2)
    assert owner.ok("GET", moved)["state"] == "waiting"
    assert stored(moved) == stored(unbroken)


@pytest.mark.parametrize("preset", ["table", "house", "subshapes", "subshapes-polygons"])
def test_taste_takes_over_from_a_fitness_and_hands_back(owner, work, preset):
    body = {"preset": preset, "seed": 1, "settings": {"population": 30, "generations": 6}}
    path = owner.ok("POST", "/runs", body)["url"]
    work()
    owner.ok("POST", f"{path}/step-in")
    best = tiles(owner, path, 6)[0]
    owner.breed(path, best["index"], machine=2, follow="taste")
    work()
    shown = tiles(owner, path, 8)
    assert len(shown) == 9
    assert min(len(tile["faults"]) for tile in shown) <= len(best["faults"])

    owner.breed(path, 0, machine=2)
    work()
    assert owner.ok("GET", f"{path}/generations/10")["origin"] == "machine"
    assert owner.ok("GET", f"{path}/taste")["rounds"] == 2


def test_stepping_in_ends_the_following(owner, room, work):
    owner.breed(room, 0, **FOLLOW)
    work(1)
    owner.ok("POST", f"{room}/step-in")
    assert owner.ok("GET", f"{room}/room")["back_to"] == 0
    assert owner("POST", f"{room}/resume").status_code == 409
    assert owner.breed(room, 0)["state"] == "waiting"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"follow": "taste"}, "needs machine"),
        ({"follow": "taste", "machine": "on"}, "has no end"),
        ({"follow": "fashion", "machine": 2}, "taste"),
    ],
)
def test_following_needs_a_number_of_generations(owner, room, options, cause):
    owner.ok("POST", f"{room}/votes", {"generation": 0, "designs": [0]})
    response = owner("POST", f"{room}/breed", {"generation": 0, **options})
    assert response.status_code in (400, 422)
    assert cause in response.content.decode()
    assert owner.ok("GET", room)["state"] == "waiting"


def test_only_closed_rounds_count_and_voters_who_differ_are_named(owner, room, invite):
    ana = invite(room, "vote", "Ana")
    chen = invite(room, "vote", "Chen")
    for generation in range(6):
        order = by_size(owner, room)
        ana.ok("POST", f"{room}/votes", {"generation": generation, "designs": order[:2]})
        chen.ok("POST", f"{room}/votes", {"generation": generation, "designs": order[-2:]})
        taste = ana.ok("GET", f"{room}/taste")
        assert (taste["rounds"], taste["picks"]) == (generation, 4 * generation)
        assert taste["enough"] == (generation >= 2)
        owner.ok("POST", f"{room}/breed", {"generation": generation})
    words = ana.ok("GET", f"{room}/taste")["disagreements"][0]["words"]
    assert words == "Chen prefers forms with more parts; Ana, forms with fewer parts."
