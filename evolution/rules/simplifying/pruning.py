"""Guesses at a shorter successor. Only growing can tell whether one changes the form."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from evolution.geometry.lattices import TURNS
from evolution.rules.commands import MOVES, full_name
from evolution.rules.limits import MAX_VALUE
from evolution.rules.simplifying.sums import collected
from evolution.rules.simplifying.tidying import Tidier
from evolution.rules.syntax import (
    Branch,
    Expression,
    Item,
    Negation,
    Number,
    Operation,
    Repeat,
    Successor,
    Symbol,
)

# Given items, yields others that differ from the last item on, or in the few before it.
Guesses = Callable[[Successor], Iterator[Successor]]
# Given a successor, adopts it if it grows the same cells, and says whether it did.
Attempt = Callable[[Successor], bool]

_FEW_PASSES = (2, 3, 4, 6)  # After these, a repeat that turns has often come full circle.
_SERIES_LENGTHS = (2, 3, 4)
_FURTHEST_TURN = 6  # How many items back a turn's undoing is looked for.


def pruned(items: Successor, guesses: Guesses, attempt: Attempt) -> Successor:
    """Return items after every guess that held, at any depth.

    It works from the end, since a turn is idle only once the moves after it have gone.
    """
    end = len(items)
    while end > 0:
        front = items[:end]
        rest = items[end:]
        shorter = next((guess for guess in guesses(front) if attempt(guess + rest)), None)
        if shorter is not None:
            items = shorter + rest
            end = len(shorter)
            continue
        last = front[-1]
        if not isinstance(last, Symbol):
            within = partial(_attempt_within, attempt, front[:-1], last, rest)
            items = (*front[:-1], replace(last, items=pruned(last.items, guesses, within)), *rest)
        end -= 1
    return items


def _attempt_within(
    attempt: Attempt, before: Successor, group: Branch | Repeat, after: Successor, inner: Successor
) -> bool:
    return attempt((*before, replace(group, items=inner), *after))


def omissions(items: Successor) -> Iterator[Successor]:
    """Yield items without the last one, or without its brackets."""
    last = items[-1]
    yield items[:-1]
    if not isinstance(last, Symbol):
        yield items[:-1] + last.items


def reductions(tidier: Tidier, items: Successor) -> Iterator[Successor]:
    """Yield items without a last few that undo each other, or with simpler numbers in the last."""
    *before, last = items
    yield from (items[:-length] for length in _SERIES_LENGTHS if length <= len(items))
    if tidier.count_of(last, TURNS) is not None:
        for at in range(max(len(before) - _FURTHEST_TURN, 0), len(before) - 1):
            if tidier.count_of(before[at], TURNS) is not None:
                yield (*before[:at], *before[at + 1 :])

    if before and (joined := _joined_moves(before[-1], last)):
        yield (*before[:-1], joined)

    if isinstance(last, Repeat):
        previous = before[-1] if before else None
        if isinstance(previous, Repeat) and previous.items == last.items:
            total = collected(Operation(previous.count, "+", last.count))
            yield (*before[:-1], replace(last, count=total))
        if len(last.items) == 1 and (move := tidier.steps_of(last.items[0])):
            steps = collected(Operation(last.count, "*", Number(move[1])))
            yield (*before, Symbol(move[0], (steps,)))
        most = last.count.value if isinstance(last.count, Number) else MAX_VALUE
        counts = [Number(passes) for passes in _FEW_PASSES if passes < most]
        for count in (*counts, *_simpler(last.count)):
            yield (*before, replace(last, count=count))
    elif isinstance(last, Symbol):
        for at, argument in enumerate(last.arguments):
            for simpler in _simpler(argument):
                arguments = (*last.arguments[:at], simpler, *last.arguments[at + 1 :])
                yield (*before, replace(last, arguments=arguments))


def _joined_moves(first: Item, second: Item) -> Symbol | None:
    """Return one move that ends where two along the same line do, or None if they are not such."""
    if not (isinstance(first, Symbol) and isinstance(second, Symbol)):
        return None
    names = {full_name(first.name), full_name(second.name)}
    if not names <= {"forward", "backward"} and (len(names) > 1 or not names <= set(MOVES)):
        return None
    left, right = (next(iter(move.arguments), Number(1)) for move in (first, second))
    count = collected(Operation(left, "+" if len(names) == 1 else "-", right))
    return replace(first, arguments=(count,))


def _simpler(expression: Expression) -> Iterator[Expression]:
    """Yield expressions with fewer operators or decimals, which may serve as well."""
    if isinstance(expression, Number):
        value = expression.value
        rounded = dict.fromkeys((int(value), round(value), round(value, 1), round(value, 2)))
        yield from (Number(each + 0.0) for each in rounded if len(str(each)) < _digits(value))
    elif isinstance(expression, Negation):
        yield expression.operand
    elif isinstance(expression, Operation):
        yield expression.left
        yield expression.right
        yield from (replace(expression, left=each) for each in _simpler(expression.left))
        yield from (replace(expression, right=each) for each in _simpler(expression.right))
    else:
        yield Number(1)


def _digits(value: float) -> int:
    return len(str(value).removesuffix(".0"))
