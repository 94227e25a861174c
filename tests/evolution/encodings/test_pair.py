import numpy as np
import pytest

from evolution import RuleError, SettingsError, grow
from evolution.encodings.base import CROSS, MUTATE, read_genome
from evolution.randomness import streams_for
from evolution.rules.printer import to_text
from evolution.search.config import make_config

SIZE = 40
PARENTS = np.array([(slot, (slot + 1) % SIZE) for slot in range(SIZE)], np.int32)
PAIR = """lattice hex
species space
start F
rewrites 1
F -> F F1 F
species enclosure
start F
rewrites 2
F -> F L F
"""


def families(preset, request, **settings):
    encoding = make_config(preset, settings).encoding
    elders = encoding.first(streams_for(1, 0, SIZE)).genomes
    offspring = encoding.vary(
        elders, PARENTS, np.full(SIZE, request, np.uint8), streams_for(1, 1, SIZE)
    )
    return [(elders.genome(slot), offspring.genomes.genome(slot)) for slot in range(SIZE)]


def cells_of(genome):
    return {cell[:3] for cell in grow(genome.text()).cells}


def test_a_pair_is_two_rule_sets_whose_cells_are_both_partners():
    design = grow(PAIR)
    assert [cell[3] for cell in design.cells] == ["wall"] * 5 + ["space"] * 3
    assert design.genome.startswith("species enclosure\nlattice hex\nstart F\nrewrites 2\n")
    assert read_genome(design.genome) == read_genome(PAIR)
    assert len(grow(PAIR, rewrites=0).cells) == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("species space\nstart F", "also needs rules under a 'species enclosure' line"),
        ("species roof", "species must be one of enclosure, space"),
        (PAIR + "species space", "line 10, column 1: there is already a 'species space' line"),
        ("F -> F F\n" + PAIR, "every rule stands under a 'species' line"),
        (PAIR + "lattice cubic", "both species need one lattice; got cubic and hex"),
        ("species enclosure\nstart F\nspecies space", "line 3.*the space's rules need a line"),
    ],
)
def test_a_broken_pair_is_refused_with_its_cause(text, cause):
    with pytest.raises(RuleError, match=cause):
        read_genome(text)


def test_a_partner_past_a_limit_is_named():
    design = grow(PAIR.replace("rewrites 1", "rewrites 9"), problem="symbiosis")
    assert design.notes[0].startswith("The space was grown with 7 of 9 rewrites")
    assert grow(design.genome).cells == design.cells


def test_partners_are_crossed_together_each_with_its_own_species():
    crossed = families("symbiosis-paper", CROSS, balls="wall-permeable")
    changes = [
        [a != b for a, b in zip(old.rule_sets, new.rule_sets, strict=True)] for old, new in crossed
    ]
    assert sum(map(all, changes)) > 0.8 * SIZE
    assert any("F1" in to_text(new.rule_sets[0]) for _, new in crossed)
    assert not any("F1" in to_text(new.rule_sets[1]) for _, new in crossed)


def test_with_either_only_one_partner_changes():
    for old, new in families("symbiosis", MUTATE):
        assert (old.rule_sets[0] != new.rule_sets[0]) + (old.rule_sets[1] != new.rule_sets[1]) == 1


@pytest.mark.parametrize("preset", ["breed", "breed-cubic", "breed-square", "breed-hex"])
@pytest.mark.parametrize("operator", ["add_twig", "prune", "unfold"])
def test_twigs_pruning_and_unfolding_move_no_other_cell(preset, operator):
    only = {"weight_replace_subtree": 0, "weight_edit_symbol": 0, f"weight_{operator}": 1}
    rewrites = 2 if operator == "unfold" else 1
    changed = 0
    for old, new in families(preset, MUTATE, rewrites=rewrites, successor_length=2000, **only):
        before, after = cells_of(old), cells_of(new)
        assert {"add_twig": before < after, "prune": before >= after, "unfold": before == after}[
            operator
        ]
        changed += old != new and new.rewrites == 1
    assert changed > 0.7 * SIZE


def test_a_run_can_start_from_a_pair_or_from_an_enclosure_alone():
    given = make_config("symbiosis-hex", {"start_rules": PAIR}).encoding.first(streams_for(1, 0, 2))
    assert grow(given.genomes.genome().text()).cells == grow(PAIR).cells
    alone = make_config(
        "symbiosis", {"start_rules": "lattice square\nstart F\nrewrites 1\nF -> F F"}
    )
    assert len(alone.encoding.first(streams_for(1, 0, 2)).genomes.genome().rule_sets) == 2
    with pytest.raises(SettingsError, match="one rule set, not a pair"):
        make_config("breed-hex", {"start_rules": PAIR})
