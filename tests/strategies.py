"""Generated rule sets that use the whole language."""

from hypothesis import strategies as st

from evolution.geometry.lattices import LATTICES
from evolution.rules.commands import ALIASES, COMMANDS, is_command
from evolution.rules.syntax import (
    Branch,
    Condition,
    Number,
    Operation,
    Parameter,
    Repeat,
    Rule,
    RuleSet,
    Symbol,
    negated,
)

NUMBERS = [0, 1, 1, 2, 2, 3, 3, 4, 7, -1, -2, 0.5, 1.5, -2.5, 0.1, 1e-7]
HEADS = [("A", 0), ("A", 1), ("Leg", 2), ("P3", 1), ("F", 0), ("forward", 1), ("<", 1)]


def _expression(random, parameters, depth=2):
    roll = random.random()
    if depth and roll < 0.3:
        left, right = (_expression(random, parameters, depth - 1) for _ in range(2))
        return Operation(left, random.choice("+-*/"), right)
    if depth and roll < 0.36:
        return negated(_expression(random, parameters, depth - 1))
    if parameters and roll < 0.7:
        return Parameter(random.choice(parameters))
    return Number(1e6 if roll > 0.997 else random.choice(NUMBERS))


def _item(random, parameters, depth):
    roll = random.random()
    if depth and roll < 0.12:
        return Branch(_successor(random, parameters, depth - 1))
    if depth and roll < 0.22:
        return Repeat(_successor(random, parameters, depth - 1), _expression(random, parameters))
    if roll < 0.55:
        name, arity = random.choice(HEADS)
    else:
        moves = ["F", "b", "F1", "F2", "skip"]
        name = random.choice(moves if roll < 0.75 else [*COMMANDS, *ALIASES, "Idle"])
        arity = random.randrange(2 if is_command(name) else 3)
    return Symbol(name, tuple(_expression(random, parameters) for _ in range(arity)))


def _successor(random, parameters, depth=2):
    return tuple(_item(random, parameters, depth) for _ in range(random.randrange(6)))


def _rule(random):
    name, arity = random.choice(HEADS)
    parameters, condition = ("n", "width")[:arity], None
    if random.random() < 0.5:
        left, right = (_expression(random, parameters) for _ in range(2))
        condition = Condition(left, random.choice([">", "<", ">=", "<="]), right)
    return Rule(name, parameters, condition, _successor(random, parameters))


def random_rule_set(random, lattice=None):
    return RuleSet(
        start=_successor(random, ()) + _successor(random, ()),
        rules=tuple(_rule(random) for _ in range(random.randrange(12))),
        rewrites=random.randrange(6),
        lattice=lattice or random.choice(list(LATTICES)),
        arithmetic=random.choice(["real", "integer", "ceiling"]),
    )


rule_sets = st.randoms(use_true_random=True).map(random_rule_set)
