from collections import Counter
from statistics import mean, median

import pytest

from benchmarks.eye import lengthening, overlap_with_parent, places
from evolution import SettingsError
from evolution.files.generations import pack
from evolution.search.config import make_config
from evolution.search.interactive.breeders import breeder_for

BREED = make_config("breed")


@pytest.mark.parametrize("preset", ["breed", "breed-cubic", "breed-square", "breed-hex", "table"])
def test_generations_are_nine_different_forms_and_no_specks(preset):
    config = make_config(preset, {"search": "by-eye"})
    for seed in range(8):
        first = breeder_for(config, seed, 0).first()
        for generation in (first, breeder_for(config, seed, 1).children(first, {3: 1}, change=0)):
            forms = places(config, generation)
            assert len(set(forms)) == 9
            assert min(map(len, forms)) >= 10


def test_picking_the_longest_lengthens_the_forms_as_in_the_paper():
    assert median(lengthening(BREED, seed) for seed in range(7)) >= 2


@pytest.mark.parametrize("preset", ["breed", "table"])
def test_small_changes_stay_closer_to_the_parent_than_big_ones(preset):
    config = make_config(preset, {"search": "by-eye"})
    small, big = (
        mean(overlap_with_parent(config, seed, change) for seed in range(6)) for change in (0, 1)
    )
    assert small > 2 * big


def test_one_pick_mutates_two_cross_and_more_are_drawn_by_their_votes():
    first = breeder_for(BREED, 1, 0).first()

    def parents(picks, number=1):
        children = breeder_for(BREED, 1, number).children(first, picks, change=0.5)
        return [children.parents_of(index) for index in range(9)]

    assert parents({4: 3}) == [[4]] * 9
    assert {frozenset(pair) for pair in parents({2: 1, 7: 1})} == {frozenset({2, 7})}
    drawn = Counter(
        pair[0] for number in range(1, 21) for pair in parents({0: 8, 1: 1, 2: 1}, number)
    )
    assert drawn[0] / 180 == pytest.approx(0.8, abs=0.08)
    assert drawn[1] > 0 < drawn[2]


def test_the_same_picks_give_the_same_children():
    first = breeder_for(BREED, 1, 0).first()
    one, again, later = (
        breeder_for(BREED, 1, n).children(first, {0: 1, 1: 2}, 0.3) for n in (1, 1, 2)
    )
    assert pack(one) == pack(again)
    assert places(BREED, one) != places(BREED, later)


def test_where_nothing_can_vary_the_generation_is_still_whole():
    config = make_config("breed", {"weight_edit_symbol": 0, "weight_replace_subtree": 0})
    first = breeder_for(config, 1, 0).first()
    assert (
        places(config, breeder_for(config, 1, 1).children(first, {2: 1}, 0.5))
        == [places(config, first)[2]] * 9
    )


@pytest.mark.parametrize("changes", [{"search": "genetic"}, {"population": 100}, {"turns": 5}])
def test_settings_that_cannot_be_bred_by_eye_are_refused(changes):
    with pytest.raises(SettingsError) as raised:
        make_config("breed", changes)
    assert raised.value.causes.keys() == changes.keys()


def test_random_rules_are_offered_as_forms_that_fill_their_tiles():
    config = make_config("breed-rules")
    for seed in range(3):
        first = breeder_for(config, seed, 0).first()
        children = breeder_for(config, seed, 1).children(first, {0: 1, 1: 1}, change=0.5)
        assert first.column("boldness").min() >= 0.25
        assert children.column("boldness").min() >= 0.1
        assert max(first.column("length").max(), children.column("length").max()) <= 48


def test_a_long_thin_form_of_ones_own_is_bred_at_its_size():
    config = make_config("breed-rules", {"start_rules": "start { F(100) up F(9) down }(3)"})
    assert breeder_for(config, 1, 0).first().measures_of(0)["length"] == 301
