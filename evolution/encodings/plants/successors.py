"""Finding and replacing the parts of a system's successors."""

from collections.abc import Iterator
from dataclasses import replace

from evolution.rules.continuous.commands import full_name
from evolution.rules.continuous.syntax import (
    CLOSE,
    OPEN,
    Binary,
    Call,
    Expression,
    Item,
    Module,
    Name,
    Production,
    Repeat,
    Successor,
    System,
    Unary,
    modules_in,
)

Path = tuple[int, ...]  # An item's position in a successor, after those of the repeats around it.

MOVES = frozenset({"forward", "backward", "stroke"})
_OUT_OF_THE_PLANE = frozenset({"up", "down", "clockwise", "counterclockwise", "wiggle", "level"})


def productions(system: System) -> tuple[Production, ...]:
    return (*system.rules, *system.drawing)


def successors(system: System) -> list[Successor]:
    """Return the start line, which is line 0, and then the successor of each of `productions`."""
    return [system.start, *(rule.successor for rule in productions(system))]


def with_successor(system: System, line: int, successor: Successor) -> System:
    """Return a system with one of its `successors` replaced."""
    if line == 0:
        return replace(system, start=successor)
    rules = list(productions(system))
    rules[line - 1] = replace(rules[line - 1], successor=successor)
    count = len(system.rules)
    return replace(system, rules=tuple(rules[:count]), drawing=tuple(rules[count:]))


def items_in(successor: Successor, outer: Path = ()) -> Iterator[tuple[Path, Item]]:
    """Yield every item with its path, those inside repeats too."""
    for position, item in enumerate(successor):
        path = (*outer, position)
        yield path, item
        if isinstance(item, Repeat):
            yield from items_in(item.items, path)


def spliced(successor: Successor, path: Path, count: int, items: Successor) -> Successor:
    """Return a successor with `items` in place of the `count` items that begin at a path."""
    position, *inner = path
    if inner:
        repeat = successor[position]
        assert isinstance(repeat, Repeat)
        changed = Repeat(spliced(repeat.items, tuple(inner), count, items), repeat.count)
        return (*successor[:position], changed, *successor[position + 1 :])
    return (*successor[:position], *items, *successor[position + count :])


def branches_in(successor: Successor, outer: Path = ()) -> Iterator[tuple[Path, Successor]]:
    """Yield the path of each `[` that is closed in the same run of items, and what they enclose."""
    opened = []
    for position, item in enumerate(successor):
        if isinstance(item, Repeat):
            yield from branches_in(item.items, (*outer, position))
        elif item.name == OPEN:
            opened.append(position)
        elif item.name == CLOSE and opened:
            first = opened.pop()
            yield (*outer, first), successor[first + 1 : position]


def bracketed(items: Successor) -> Successor:
    return (Module(OPEN), *items, Module(CLOSE))


def symbols_in(successor: Successor) -> set[str]:
    return {full_name(module.name) for module in modules_in(successor)}


def draws_polygon(successor: Successor) -> bool:
    return any(module.name == "begin_polygon" for module in modules_in(successor))


def is_flat(system: System) -> bool:
    """Whether its turtle only ever turns left and right."""
    return not any(full_name(module.name) in _OUT_OF_THE_PLANE for module in system.modules())


def operands(expression: Expression) -> tuple[Expression, ...]:
    if isinstance(expression, Binary):
        return expression.left, expression.right
    if isinstance(expression, Unary):
        return (expression.operand,)
    return expression.arguments if isinstance(expression, Call) else ()


def names_in(expression: Expression) -> list[str]:
    if isinstance(expression, Name):
        return [expression.name]
    return [name for operand in operands(expression) for name in names_in(operand)]


def expressions_of(item: Item) -> tuple[Expression, ...]:
    return (item.count,) if isinstance(item, Repeat) else item.arguments


def constants_of(rule: Production) -> set[str]:
    """Return the names in a rule that are not its parameters."""
    expressions = [each for _, item in items_in(rule.successor) for each in expressions_of(item)]
    expressions += [each for each in (rule.condition, rule.chance) if each is not None]
    return {name for each in expressions for name in names_in(each)} - set(rule.parameters)
