"""Random plants, and the operators on any continuous system."""

from random import Random

import numpy as np
import pytest

from evolution import SettingsError, grow
from evolution.analysis.branches import loose_parts
from evolution.analysis.likeness import ComparableForm
from evolution.analysis.sketches import sketch
from evolution.encodings.base import MUTATE
from evolution.encodings.continuous import ContinuousGenomes, Text, system_of
from evolution.encodings.plants.architectures import ARCHITECTURES
from evolution.encodings.plants.crossovers import CROSSOVERS, cross_rules
from evolution.encodings.plants.mutations import MUTATIONS
from evolution.encodings.plants.random_plants import random_plant
from evolution.encodings.plants.roles import Constant, Role, roles_in
from evolution.files.start_rules import with_start_rules_translated
from evolution.randomness import streams_for
from evolution.rules.continuous.growth import grow_system
from evolution.rules.continuous.parser import parse, remarks
from evolution.rules.continuous.printer import to_text
from evolution.rules.growth import Grower
from evolution.search.config import make_config
from evolution.search.designs import figure_of
from evolution.search.growing import design_in
from evolution.search.interactive.breeders import breeder_for

WEED = """lattice continuous
angle 25
start X
rewrites 3
X -> F [ left X ] F [ right X ] left X
F -> F F
"""
DOUBLING = "lattice continuous\nangle 80\nstart F\nrewrites {}\nF -> F left F"


def plant(name, seed=1):
    return parse(random_plant(ARCHITECTURES[name], Random(seed)))


@pytest.mark.parametrize("name", ARCHITECTURES)
def test_a_random_plant_is_one_leafy_piece_that_has_finished_growing(name):
    system = plant(name)
    growth = grow_system(system)
    assert (growth.notes, remarks(system), loose_parts(growth.figure)) == ((), [], 0)
    assert 10 < len(growth.figure.segments) < 3_000
    assert len(growth.figure.polygons()) > 50
    later = grow(to_text(system), rewrites=system.rewrites + 3)
    assert len(later.segments) == len(growth.figure.segments)


def test_a_numbers_role_is_followed_through_parameters():
    system = parse(
        """lattice continuous
        define turn = 30
        define shrink = 0.8
        define girth = 0.2
        define least = 0.1
        start A(1, girth)
        A(l, w) : l > least -> B(w) F(l) left(turn) A(l * shrink, w)
        B(x) -> set_width(x)"""
    )
    assert roles_in(system).constants == {
        "turn": Constant(Role.ANGLE, False),
        "shrink": Constant(Role.LENGTH, True),
        "girth": Constant(Role.WIDTH, False),
        "least": Constant(Role.LIMIT, False),
    }


@pytest.mark.parametrize("name", ["angle", "ratio", "width", "branching", "leaves"])
def test_each_mutation_changes_a_textbook_plant_and_leaves_it_flat(name):
    system = parse(WEED)
    parent = grow_system(system).figure
    figures = [grow_system(MUTATIONS[name](system, 1, Random(seed))).figure for seed in range(8)]
    shapes = {each.segments.tobytes() + each.corners.tobytes() for each in figures}
    assert len(shapes - {parent.segments.tobytes()}) >= 3
    assert all(figure.is_flat for figure in figures)


def test_children_of_any_two_systems_read_back_as_they_were_made():
    random = Random(1)
    systems = [parse(WEED), *map(plant, ARCHITECTURES)]
    for _ in range(100):
        parent, mate = random.sample(systems, 2)
        child = random.choice(list(CROSSOVERS.values()))(parent, mate, 2, random)
        child = random.choice(list(MUTATIONS.values()))(child, 2, random)
        assert parse(to_text(child)) == child
        systems.append(child)


def test_a_graft_brings_the_rules_and_constants_that_it_needs():
    child = cross_rules(plant("palm"), plant("fern"), 1, Random(0))
    assert "Pinna" in {rule.head.name for rule in child.rules}
    assert dict(child.constants)["pinnule"] == dict(plant("fern").constants)["pinnule"]
    assert child.start == plant("palm").start


def test_the_slider_sets_how_far_children_are_from_their_parent():
    config = make_config("breed-plants")
    first = breeder_for(config, 1, 0).first()

    def look(generation, index):
        return ComparableForm(sketch(figure_of(design_in(generation, index, config.problem))))

    def distance(change):
        children = breeder_for(config, 1, 1).children(first, {0: 1}, change)
        return sum(look(children, index).distance(look(first, 0)) for index in range(9)) / 9

    assert distance(0) + 0.2 < distance(1)


def test_the_rewrites_that_fitted_are_written_back():
    genomes = ContinuousGenomes.of([Text(DOUBLING.format(12))])
    limits = make_config("breed-plants", {"max_segments": 100}).problem.limits
    [grown] = genomes[[0]].grow(Grower(limits))
    assert (genomes.rewrites_of(0), len(grown.forms[0].figure.segments)) == (6, 64)


@pytest.mark.parametrize("text", ["lattice continuous\nstart F(", "start F", ""])
def test_a_stored_text_must_be_a_continuous_system(text):
    assert not ContinuousGenomes.of([Text(WEED), Text(text)]).is_sound()


def test_large_start_rules_raise_the_cap_or_are_refused():
    large = DOUBLING.format(15)
    assert make_config("breed-plants", {"start_rules": large}).settings.max_segments == 96_000
    with pytest.raises(SettingsError, match="set rewrites to 9, or raise max_segments"):
        make_config("breed-plants", {"start_rules": large, "max_segments": 1000})


def test_a_run_starts_from_another_programs_system_as_it_is_drawn():
    text = "Koch {\nAngle 4\nAxiom F\nF=F+F-F-F+F\n}"
    settings = with_start_rules_translated("breed-plants", {"start_rules": text})
    config = make_config("breed-plants", settings)
    first = breeder_for(config, 1, 0).first()
    designs = [design_in(first, index, config.problem) for index in range(9)]
    assert designs[0].segments == grow(settings["start_rules"]).segments
    assert len({design.genome for design in designs}) == 9


def smooth_children(text, settings):
    encoding = make_config("breed-plants", settings).encoding.with_change(1).with_smooth_share(1)
    parents = np.zeros((8, 2), np.int32)
    requests = np.full(8, MUTATE, np.uint8)
    genomes = ContinuousGenomes.of([Text(text)])
    offspring = encoding.vary(genomes, parents, requests, streams_for(1, 1, 8))
    return [each.text for each in offspring.genomes.texts]


@pytest.mark.parametrize("name", ARCHITECTURES)
def test_a_smooth_child_has_other_constants_and_is_the_same_when_read_afresh(name):
    parent = plant(name)
    for text in smooth_children(to_text(parent), {}):
        assert system_of(text) == parse(text) != parent
        assert text == to_text(parse(text))
        assert parse(text).rules == parent.rules


def test_smooth_children_heed_the_weights_and_need_no_constants():
    text = "lattice continuous\ndefine turn=30\ndefine reach = 2\nstart F(reach) left(turn) F"
    for child in smooth_children(text, {"weight_ratio": 0, "weight_branching": 0}):
        assert "define reach = 2\n" in child
    assert all(parse(child) != parse(WEED) for child in smooth_children(WEED, {}))
