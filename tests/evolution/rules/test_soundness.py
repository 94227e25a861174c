from random import Random

import numpy as np
from hypothesis import given, settings

from evolution.rules.compiler import compile_rules, decompile
from evolution.rules.parser import parse
from evolution.rules.printer import to_text
from evolution.rules.soundness import is_sound
from tests.strategies import random_rule_set, rule_sets


@settings(max_examples=50)
@given(rule_sets)
def test_whatever_is_compiled_is_sound(rule_set):
    assert is_sound(compile_rules(rule_set))


def test_a_damaged_genome_is_sound_only_if_it_is_still_what_some_text_compiles_to():
    random, verdicts = Random(1), []
    for _ in range(400):
        genome = compile_rules(random_rule_set(random))
        token = random.choice(genome.pool.tokens)
        if random.random() < 0.6:
            token["kind"] = random.choice([0, *range(8, 13), *range(16, 21), *range(32, 40)])
        else:
            token["value"] = random.choice([-1, 0.5, 1, 9, 17, 300, 1e9, np.nan])
        verdicts.append(is_sound(genome))
        if verdicts[-1]:
            again = compile_rules(parse(to_text(decompile(genome))))
            assert abs(len(again.pool.tokens) - len(genome.pool.tokens)) <= 1  # -(2) is one token.
    assert 20 < sum(verdicts) < 200
