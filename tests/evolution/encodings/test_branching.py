import numpy as np
import pytest

from evolution import SettingsError
from evolution.encodings.base import CROSS, MUTATE
from evolution.examples import EXAMPLES
from evolution.randomness import streams_for
from evolution.rules.compiler import compile_rules, decompile
from evolution.rules.parser import parse
from evolution.rules.printer import to_text
from evolution.rules.syntax import Branch
from evolution.search.config import make_config

SIZE = 60
PARENTS = np.array([(slot, (slot + 1) % SIZE) for slot in range(SIZE)], np.int32)


def bred(encoding, genomes, request, generation=1):
    requests = np.resize(np.array(request, np.uint8), SIZE)
    return encoding.vary(genomes, PARENTS, requests, streams_for(1, generation, SIZE))


def tree(genomes, index):
    [rule] = decompile(genomes.parts[0], index).rules
    return rule.successor


def subtrees(items):
    return [
        items,
        *(sub for item in items if isinstance(item, Branch) for sub in subtrees(item.items)),
    ]


def with_subtree_replaced(items, new):
    yield new
    for at, item in enumerate(items):
        if isinstance(item, Branch):
            for inner in with_subtree_replaced(item.items, new):
                yield (*items[:at], Branch(inner), *items[at + 1 :])


@pytest.mark.parametrize(
    ("preset", "turns", "highest"),
    [
        ("breed", 4, 4),
        ("breed", "6", 6),
        ("breed-cubic", 6, 6),
        ("breed-square", 6, 4),
        ("breed-hex", 4, 4),
    ],
)
def test_genomes_stay_one_rule_of_moves_turns_and_branches(preset, turns, highest):
    config = make_config(preset, {"turns": turns, "rewrites": 4, "successor_length": 30})
    genomes = config.encoding.first(streams_for(1, 0, SIZE)).genomes
    for generation in range(1, 40):
        genomes = bred(config.encoding, genomes, [MUTATE, CROSS], generation).genomes
    rule_sets = [decompile(genomes.parts[0], index) for index in range(SIZE)]
    for rule_set in rule_sets:
        text = to_text(rule_set)
        assert text.startswith(f"lattice {config.problem.lattice}\nstart F\nrewrites 4\nF -> ")
        assert parse(text) == rule_set
        assert len(text.partition("->")[2].split()) <= 30
    names = {symbol.name for rule_set in rule_sets for symbol in rule_set.symbols()}
    assert names == {"F", *(f"POS{number}" for number in range(1, highest + 1))}


@pytest.mark.parametrize("request_", [MUTATE, CROSS])
def test_the_papers_operators_replace_exactly_one_subtree(request_):
    encoding = make_config("breed", {"weight_edit_symbol": 0}).encoding
    genomes = encoding.first(streams_for(1, 0, SIZE)).genomes
    before = genomes.parts[0].pool.tokens.tobytes()
    children = bred(encoding, genomes, request_).genomes
    assert genomes.parts[0].pool.tokens.tobytes() == before
    within = 0
    for slot, (parent, mate) in enumerate(PARENTS):
        old, new = tree(genomes, parent), tree(children, slot)
        gifts = subtrees(tree(genomes, mate)) if request_ == CROSS else subtrees(new)
        assert new != old or old == tree(genomes, mate)
        assert any(new in with_subtree_replaced(old, gift) for gift in gifts)
        within += any(new in list(with_subtree_replaced(old, gift))[1:] for gift in gifts)
    assert within > SIZE / 2  # Mostly a branch, not the whole rule.


def test_breeding_can_start_from_coates_rule_but_not_from_any():
    rules = EXAMPLES["coates-branching"].rules.replace("rewrites 3", "rewrites 2")
    offspring = make_config("breed", {"start_rules": rules}).encoding.first(streams_for(1, 0, 3))
    assert decompile(offspring.genomes.parts[0], 0) == decompile(compile_rules(parse(rules)))
    with pytest.raises(SettingsError, match="one rule 'F -> "):
        make_config("breed-cubic", {"start_rules": EXAMPLES["hornby-tree"].rules})
