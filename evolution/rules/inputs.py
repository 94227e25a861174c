"""A genome's input: the first value that its start line gives to a rule."""

from dataclasses import replace

import numpy as np

from evolution.kernels import Array, helper, kernel
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch


@helper
def _input_span(start: Array, heads: Array) -> tuple[int, int]:
    """Where its tokens begin and end; (0, 0) if there is no input."""
    for at in range(len(start)):
        signature = start[at]["value"]
        if start[at]["kind"] == t.SYMBOL and t.arity_of(signature):
            is_call = False
            for head in heads:
                is_call |= head == signature
            if is_call:
                depth, end = 0, at + 1
                for after in range(at + 1, t.after_expressions(start, at)):
                    kind = start[after]["kind"]
                    depth += 1 if kind <= t.PARAMETER else 0 if kind == t.NEGATE else -1
                    end = after + 1 if depth == 1 else end
                return at + 1, end
    return 0, 0


@kernel
def _set_inputs(pool: Pool, starts: Array, heads: Array, value: float) -> None:
    """In place, so an expression is not shortened: the value is followed by negations."""
    for number in starts:
        start = pool.tokens[pool.starts[number] : pool.starts[number + 1]]
        first, end = _input_span(start, heads)
        for at in range(first + 1, end):
            start[at]["kind"], start[at]["value"] = t.NEGATE, 0
        if first < end:
            start[first]["kind"] = t.NUMBER
            start[first]["value"] = value if (end - first) % 2 else -value


def set_input(genomes: RuleBatch, value: float) -> None:
    _set_inputs(genomes.pool, np.unique(genomes.rules[:, 0]), genomes.heads, float(value))


def with_own_pool(genomes: RuleBatch) -> RuleBatch:
    """A copy whose inputs can be set without changing the original's."""
    tokens = genomes.pool.tokens.view(np.uint8).copy().view(t.TOKEN)
    return replace(genomes[list(range(len(genomes)))], pool=Pool(tokens, genomes.pool.starts))
