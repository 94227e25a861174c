"""Designs that are carried over into a run with other settings."""

from functools import cache
from typing import get_args

import numpy as np
import pytest

from evolution import SettingsError, grow
from evolution.encodings.base import read_genome
from evolution.encodings.genomes import joined
from evolution.examples import EXAMPLES
from evolution.files.generations import pack, unpack
from evolution.problems.house.settings import LISTS
from evolution.problems.registry import PRESETS
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.forking import carried_over, changed_settings, forked_config
from evolution.search.growing import design_in
from evolution.search.progress import Progress
from evolution.search.settings import SearchSettings

BUILT_IN = {problem: name for name, (problem, _) in reversed(PRESETS.items())}
KINDS = sorted(name for problem, name in BUILT_IN.items() if problem.is_built_in())
FIRST_OF_ENCODING = {PRESETS[name][0].encoding: name for name in KINDS} | {"parametric": "table"}
OTHER_TEXTS = {
    "objectives": [],
    "axes": [],
    "start_rules": ["start F"],
    "boxes": ["five-boxes", "two-triangles"],
    "target": ["circle"],
    "rooms": [
        "hall, 6, hall\nkitchen, 14, window\nstudio, 20, window",
        "den, 20, through\nshed, 9",
    ],
    "brief": [],  # The tests of structures and buildings below change it.
}


@cache
def stored(preset, **settings):
    small = {"population": 4, "elites": 1, **PRESETS[preset][0].trial_settings}
    config = make_config(preset, small | settings)
    return config, pack(Evolver(config, seed=1).step())


def fork(preset, asked, **settings):
    """Returns the source's designs, the fork's configuration and its first generation."""
    source, data = stored(preset, **settings)
    config = forked_config(source, asked)
    first = carried_over(unpack(data).copied(0, [0, 1, 2, 3], as_parents=False), source, config, 1)
    return unpack(data), config, unpack(pack(first))


def next_generation(config, first):
    evolver = Evolver(config, seed=2)
    evolver.resume(Progress().after(first, 0, 0), first)
    return evolver.step()


def other_values(name, field, value):
    """Each other choice; for a number its least value, and a larger one."""
    if isinstance(value, bool):
        return [not value]
    choices = [each for each in get_args(field.annotation) if isinstance(each, int | str)]
    if choices:
        return [choice for choice in choices if choice != value]
    if isinstance(value, str):
        return OTHER_TEXTS[name]
    least = [each.ge for each in field.metadata if hasattr(each, "ge")]
    return [each for each in (*least, (value or 0) + 1) if each != value]


@pytest.mark.parametrize("preset", KINDS)
def test_with_any_setting_changed_a_fork_goes_on_or_names_the_cause(preset):
    source, _ = stored(preset)
    fields = type(source.settings).model_fields
    names = set(source.problem.settings_model.model_fields)
    if preset in FIRST_OF_ENCODING.values():
        names |= {name for name in fields if not name.startswith("weight_")}
    if preset != "table":
        names -= SearchSettings.model_fields.keys() - {"search", "population"}

    went_on = 0
    for name in sorted(names):
        for value in other_values(name, fields[name], getattr(source.settings, name)):
            try:
                _, config, first = fork(preset, {name: value})
            except SettingsError as error:
                assert error.causes.keys() <= fields.keys(), (name, value)
                continue
            assert getattr(config.settings, name) == value
            assert len(first) == 4
            for generation in (first, next_generation(config, first)):
                genomes = generation.genomes
                assert genomes.is_sound() and config.encoding.can_vary(genomes), (name, value)
            went_on += 1
    assert went_on


@pytest.mark.parametrize(
    ("preset", "asked", "cause"),
    [
        ("breed", {"lattice": "square"}, "cannot grow on square"),
        ("table", {"encoding": "direct"}, "allows only a start line"),
        ("table", {"encoding": "rules-only"}, "allows no repeats"),
        ("table", {"rules": 1}, "cannot do with 1"),
        ("table", {"parameters": 3}, "cannot have 3"),
        ("table", {"start_rules": "start F"}, "starts from its designs"),
        ("subshapes", {"boxes": "five-boxes"}, "other boxes need a new run"),
        ("house", {"rooms": "den, 20, through\nshed, 9"}, "none of the rooms"),
        ("bracket", {"brief": PRESETS["housing"][1].settings["brief"]}, 'got "building"'),
    ],
)
def test_genomes_that_cannot_live_are_refused_with_the_cause(preset, asked, cause):
    with pytest.raises(SettingsError) as refusal:
        fork(preset, asked)
    assert cause in refusal.value.causes[next(iter(asked))]


def test_designs_of_which_none_fits_are_refused():
    start = "start forward(9) up forward(9)"
    asked = {"site_width": 2, "site_height": 2, "site_depth": 2, "overflow": "reject"}
    with pytest.raises(SettingsError, match="outgrows the site of 2 × 2 × 2"):
        fork("table", asked, start_rules=start, encoding="direct")


@pytest.mark.parametrize("asked", [{"height_weight": 3}, {"site_height": 12}, {"rules": 40}])
def test_designs_score_what_their_rules_do_under_the_new_settings(asked):
    before, config, first = fork("table", asked, start_rules=EXAMPLES["hornby-table"].rules)
    own = config.settings.model_dump(include=set(config.problem.settings_model.model_fields))
    for index in range(4):
        design = grow(first.genomes.genome(index).text(), problem="table", **own)
        assert (design.fitness, design.measures) == (first.fitness[index], first.measures_of(index))
    assert np.array_equal(before.fitness, first.fitness) == ("rules" in asked)


def test_written_rules_share_a_generation_with_random_ones():
    asked = {"search": "auto", "islands": 3, "population": 24}
    _, config, first = fork("table", asked, start_rules=EXAMPLES["hornby-table"].rules)
    second = next_generation(config, first)
    assert "random" in map(second.operator_of, range(24))
    assert second.genomes.is_sound() and second.fitness.max() >= first.fitness.max()


def test_joining_genomes_with_other_heads_changes_no_form():
    texts = [
        "start A(3) B\nrewrites 3\nA(n) : n > 1 -> F(n) left A(n - 1)\nB -> up F\nA(n) -> F(5)",
        "start A B(2, 3) F\nrewrites 2\nB(a, b) -> F(a) down F(b)\nF -> F right F",
    ]
    both = joined([read_genome(text).compile() for text in texts])
    assert both.is_sound()
    for index, text in enumerate(texts):
        assert grow(both.genome(index).text()).cells == grow(text).cells


def test_a_new_count_of_rewrites_is_given_to_every_genome():
    _, _, first = fork("breed", {"rewrites": 1})
    assert [first.genomes.rewrites_of(index) for index in range(4)] == [1] * 4


def test_plans_take_on_a_new_room():
    listed = LISTS["family-house"]
    _, _, first = fork("house", {"rooms": f"{listed}\nlarder, 4"})
    assert all("larder" in first.genomes.genome(index).text() for index in range(4))


def with_brief_changed(preset, old, new):
    brief = PRESETS[preset][1].settings["brief"]
    assert old in brief
    return fork(preset, {"brief": brief.replace(old, new)})


def test_skeletons_adapt_again_on_another_grid():
    before, config, first = with_brief_changed("bracket", "cell = 5", "cell = 10")
    assert config.encoding.can_vary(first.genomes) and not config.encoding.can_vary(before.genomes)
    assert (first.column("cells") < before.column("cells")).all()
    assert len(design_in(first, 0, config.problem).cells) == first.column("cells")[0]
    assert len(next_generation(config, first)) == 4


def test_massings_keep_their_size_in_metres_on_a_finer_grid():
    before, config, first = with_brief_changed("housing", "cell = 3", "cell = [1.5, 1.5, 3]")
    assert first.column("footprint_m2") == pytest.approx(before.column("footprint_m2"), rel=0.15)
    assert len(next_generation(config, first)) == 4


def test_the_search_follows_a_briefs_new_aims_unless_it_was_chosen():
    source, _ = stored("bracket")
    brief = source.settings.brief.replace('"compliance_j"', '["compliance_j", "mass_kg"]')
    settings = forked_config(source, {"brief": brief}).settings
    assert (settings.search, settings.objectives) == (
        "trade-offs",
        "compliance_j:lower,mass_kg:lower",
    )
    chosen = make_config("bracket", {"search": "genetic"})
    assert changed_settings(chosen, forked_config(chosen, {"brief": brief})) == [
        "objectives",
        "brief",
    ]
