"""A generational search in DEAP, from the same first generation and with the same budget as ours.

`python -m benchmarks.baseline.search PRESET SEED` prints its result as JSON.
"""

import json
import random
import sys
from dataclasses import dataclass, field, replace
from time import perf_counter
from typing import Any

from deap import algorithms, base, tools

from benchmarks.baseline.evaluator import evaluate
from evolution.randomness import streams_for
from evolution.rules.compiler import decompile
from evolution.rules.syntax import Item, Number, Repeat, RuleSet, Successor, Symbol
from evolution.search.config import make_config

_MOST_ITEMS = 16


class _Fitness(base.Fitness):  # type: ignore[misc]
    weights = (1.0,)


@dataclass
class _Individual:
    genome: RuleSet
    used: set[int] = field(default_factory=set)
    fitness: Any = field(default_factory=_Fitness)

    def place(self) -> int:
        return random.choice(sorted(self.used) or range(3))

    def with_successor(self, place: int, items: Successor) -> "_Individual":
        rules = list(self.genome.rules)
        rules[place] = replace(rules[place], successor=items[:_MOST_ITEMS])
        return _Individual(replace(self.genome, rules=tuple(rules)), self.used)


def _nudged(item: Item) -> Item:
    step = random.choice((-1, 1))
    if isinstance(item, Symbol):
        own = [Number(a.value + step) if isinstance(a, Number) else a for a in item.arguments]
        return replace(item, arguments=tuple(own))
    if isinstance(item, Repeat) and isinstance(item.count, Number) and random.random() < 0.5:
        return replace(item, count=Number(item.count.value + step))
    at = random.randrange(len(item.items))
    return replace(item, items=(*item.items[:at], _nudged(item.items[at]), *item.items[at + 1 :]))


def _spliced(child: _Individual, gift: Successor) -> _Individual:
    """With the gift inserted or in place of an item."""
    items = child.genome.rules[place := child.place()].successor
    at = random.randint(0, len(items))
    return child.with_successor(place, (*items[:at], *gift, *items[at + random.randint(0, 1) :]))


def _mutate(child: _Individual, stock: list[Item]) -> tuple[_Individual]:
    genome, draw = child.genome, random.random()
    items = genome.rules[place := child.place()].successor
    if draw < 0.05:
        rewrites = min(max(genome.rewrites + random.choice((-1, 1)), 1), 30)
        return (_Individual(replace(genome, rewrites=rewrites), child.used),)
    if draw < 0.1:
        return (_Individual(replace(genome, start=(_nudged(genome.start[0]),)), child.used),)
    if draw < 0.5 and items:
        at = random.randrange(len(items))
        return (child.with_successor(place, (*items[:at], _nudged(items[at]), *items[at + 1 :])),)
    return (_spliced(child, (random.choice(stock),) if draw < 0.85 else ()),)


def _mate(one: _Individual, other: _Individual) -> tuple[_Individual, _Individual]:
    items = other.genome.rules[other.place()].successor
    return _spliced(one, tuple(random.sample(items, min(len(items), 1)))), other


def run(preset: str, seed: int, generations: int | None = None) -> dict[str, float]:
    config = make_config(preset)
    size, site = config.settings.population, config.problem.limits.site or ()
    first = config.encoding.first(streams_for(seed, 0, size)).genomes
    population = [_Individual(decompile(first.parts[0], index)) for index in range(size)]
    stock = [item for each in population for rule in each.genome.rules for item in rule.successor]
    toolbox = base.Toolbox()
    toolbox.register("clone", lambda each: _Individual(each.genome, each.used))  # No deep copy.
    toolbox.register("mate", _mate)
    toolbox.register("mutate", _mutate, stock=stock)
    random.seed(seed)
    started, designs = perf_counter(), 0
    for number in range(1 + (config.settings.generations if generations is None else generations)):
        if number:
            parents = tools.selTournament(population, size, tournsize=4)
            children = algorithms.varOr(parents, toolbox, size - 2, cxpb=0.5, mutpb=0.5)
            population = [*children, *tools.selBest(population, 2)]
        for each in population:
            fitness, each.genome, each.used = evaluate(each.genome, site)
            each.fitness.values, designs = (fitness,), designs + 1
    best = max(each.fitness.values[0] for each in population)
    return {"fitness": best, "designs": designs, "seconds": perf_counter() - started}


if __name__ == "__main__":
    print(json.dumps(run(sys.argv[1], int(sys.argv[2]))))
