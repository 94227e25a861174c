"""Breeding continuous systems in a room."""

import pytest


def figures(owner, path, generation):
    tiles = owner.ok("GET", f"{path}/generations/{generation}/tiles")["tiles"]
    return [str(tile["form"]["figure"]) for tile in tiles]


@pytest.mark.parametrize("start_rules", ["", "Weed {\nAngle 14\nAxiom F\nF=F[+F]F[-F]F\n}"])
def test_a_room_breeds_pins_rerolls_and_goes_back(owner, work, start_rules):
    body = {"preset": "breed-plants", "seed": 1, "settings": {"start_rules": start_rules}}
    path = owner.ok("POST", "/runs", body)["url"]
    work()
    first = figures(owner, path, 0)
    owner.breed(path, 0, 3)
    children = figures(owner, path, 1)
    assert len({*first, *children}) == 18

    owner.ok("PUT", f"{path}/pins", {"generation": 1, "designs": [6]})
    owner.ok("POST", f"{path}/reroll", {"generation": 1})
    rerolled = figures(owner, path, 2)
    assert [place for place in range(9) if rerolled[place] == children[place]] == [6]

    owner.ok("POST", f"{path}/return", {"generation": 2, "to": 0})
    assert figures(owner, path, 3) == first
