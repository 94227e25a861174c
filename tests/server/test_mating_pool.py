import pytest

from evolution.encodings.bits.encoding import BitString
from evolution.search.config import make_config
from evolution.search.interactive.breeders import breeder_for

SETTINGS = {"boxes": "five-boxes", "threshold": 0.5, "complexity": 40}


@pytest.fixture
def pool(owner, work):
    body = {"preset": "subshapes", "seed": 5, "settings": SETTINGS | {"search": "by-eye"}}
    path = owner.ok("POST", "/runs", body)["url"]
    work()
    return path


def operators_in(owner, path, generation):
    return {
        each["operator"] for each in owner.ok("GET", f"{path}/generations/{generation}")["designs"]
    }


def test_a_run_begins_with_the_subshapes_that_were_revealed(owner, pool):
    revealed = owner.ok("POST", "/boxes/subshapes", {"settings": SETTINGS, "seed": 5})
    forms = [each["form"]["cells"] for each in revealed["subshapes"]]
    assert forms == owner.forms(pool, 0) and len(set(forms)) == 9
    assert all(each["weight"] > 0.5 for each in revealed["subshapes"])
    assert not revealed["is_all"]


def test_where_few_are_admitted_each_is_shown_once(owner):
    settings = {"threshold": 0.8, "complexity": 1}
    revealed = owner.ok("POST", "/boxes/subshapes", {"settings": settings})
    assert (revealed["count"], revealed["is_all"], len(revealed["subshapes"])) == (7, True, 7)


@pytest.mark.parametrize("operator", BitString.requestable_operators)
def test_each_operator_can_be_asked_for_and_re_rolled(owner, pool, operator):
    owner.breed(pool, 0, 4, 8, operator=operator)
    owner.ok("POST", f"{pool}/reroll", {"generation": 1})
    assert operators_in(owner, pool, 1) == operators_in(owner, pool, 2) == {operator}


def test_breed_uses_several_operators_and_refuses_what_cannot_work(owner, pool, room):
    owner.breed(pool, 0, 4, 8)
    assert len(operators_in(owner, pool, 1)) > 1
    for path, generation, operator in (
        (pool, 1, "cross_uniform"),
        (pool, 1, "x"),
        (room, 0, "copy"),
    ):
        owner.ok("POST", f"{path}/votes", {"generation": generation, "designs": [0]})
        assert (
            owner(
                "POST", f"{path}/breed", {"generation": generation, "operator": operator}
            ).status_code
            == 422
        )
        assert owner.ok("GET", path)["generation"] == generation


def test_the_wheel_gives_each_parent_its_fitness_times_its_votes():
    breeder = breeder_for(make_config("subshapes"), 1, 0)
    source = breeder.first()
    source.fitness[:3] = 0.9, 0.6, 0
    parents, _ = breeder._spin_wheel(source, {0: 1, 1: 3, 2: 5}, 6000)
    assert (parents[:, 0] == 0).mean() == pytest.approx(1 / 3, abs=0.02)
    assert 2 not in parents and (parents[:, 0] != parents[:, 1]).all()
