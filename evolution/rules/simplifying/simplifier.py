"""The steps of simplifying a rule set, each of which is kept only if the form stays the same."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Protocol

from evolution.rules.commands import is_command
from evolution.rules.simplifying import pruning, restructuring, splitting
from evolution.rules.simplifying.tidying import Tidier
from evolution.rules.simplifying.values import head_of, survey
from evolution.rules.syntax import Rule, RuleSet, Successor

_MOST_ROUNDS = 8
_MORE_REWRITES = (1, 2, 3, 4, 6, 8, 12, 20, 40)  # What split rules are tried with.
_START = -1  # In place of a rule's index.


class OutOfWorkError(Exception):
    """Raised by a judge that has done as much growing as it may."""


class Judge(Protocol):
    def variants(self, rule_set: RuleSet) -> list[RuleSet]:
        """Return the rules with each start line and number of rewrites that they must serve."""

    def accepts(self, rule_set: RuleSet) -> bool:
        """Whether the rules grow the wanted cells. Raise `OutOfWorkError` if work is used up."""

    def allow_last_steps(self) -> None:
        """Allow a little more work, however much has been done."""


def simplify(rule_set: RuleSet, judge: Judge) -> RuleSet:
    """Return the simplest rules found that the judge accepts, or else those that were given."""
    simplifier = _Simplifier(rule_set, judge)
    with suppress(OutOfWorkError):
        for round_number in range(_MOST_ROUNDS):
            before = simplifier.best
            simplifier.tidy()
            simplifier.prune_rules()
            simplifier.prune_successors(pruning.omissions)
            simplifier.tidy()
            if round_number:  # These guesses are many, so they wait until the rules are short.
                simplifier.prune_successors(partial(pruning.reductions, Tidier.of(simplifier.best)))
                if simplifier.best == before:
                    break
    judge.allow_last_steps()
    with suppress(OutOfWorkError):
        simplifier.tidy()
        simplifier.split()
    return simplifier.best


class _Simplifier:
    def __init__(self, rule_set: RuleSet, judge: Judge) -> None:
        self.best = rule_set
        self._judge = judge

    def _attempt(self, candidate: RuleSet | None) -> bool:
        """Adopt other rules if they grow the same cells, and return whether they were adopted."""
        if candidate is None or candidate == self.best or not self._judge.accepts(candidate):
            return False
        self.best = candidate
        return True

    def _attempt_successor(self, index: int, successor: Successor) -> bool:
        if index == _START:
            return self._attempt(replace(self.best, start=successor))
        return self._attempt_rules(index, replace(self.best.rules[index], successor=successor))

    def _attempt_rules(self, index: int, *in_its_place: Rule) -> bool:
        rules = self.best.rules
        return self._attempt(
            replace(self.best, rules=(*rules[:index], *in_its_place, *rules[index + 1 :]))
        )

    def tidy(self) -> None:
        """Take the steps that need no guessing."""
        self._attempt(restructuring.renamed(self.best))
        self._fold()
        for name, arity in reversed(restructuring.own_heads(self.best)):
            left = arity
            for position in reversed(range(arity)):
                fewer = restructuring.without_parameter(self.best, (name, left), position)
                left -= self._attempt(fewer)
        self._attempt(restructuring.renamed(self.best))

    def _fold(self) -> None:
        """Drop the rules that never apply, and tidy the others for the values that they meet."""
        rule_set = self.best
        seen = survey(self._judge.variants(rule_set))
        tidier = Tidier.of(rule_set)
        start = tidier.tidied(rule_set.start, [{}])
        tidied = {
            index: replace(rule, successor=tidier.tidied(rule.successor, seen[index]))
            for index, rule in enumerate(rule_set.rules)
            if index in seen
        }
        whole = replace(rule_set, start=start, rules=tuple(tidied.values()))
        if whole != rule_set and not self._attempt(whole):
            self._attempt_successor(_START, start)
            for index, rule in tidied.items():
                self._attempt_rules(index, rule)

    def prune_rules(self) -> None:
        """Try doing without each rule and condition, and with fewer rewrites."""
        for index in reversed(range(len(self.best.rules))):
            rule = self.best.rules[index]
            if not self._attempt_rules(index):
                self._attempt_rules(index, replace(rule, condition=None))
        for head in dict.fromkeys(map(head_of, self.best.rules)):
            if is_command(head[0]):  # Its moves and turns can be merged once it heads no rule.
                self._attempt(restructuring.with_own_name(self.best, head))
        for head in restructuring.own_heads(self.best):
            self._attempt(restructuring.inlined(self.best, head))
        step = self.best.rewrites
        while step:
            if not self._attempt(replace(self.best, rewrites=max(self.best.rewrites - step, 0))):
                step //= 2
        self._attempt(replace(self.best, arithmetic="real"))

    def split(self) -> None:
        """Try giving the parts of long successors rules of their own."""
        candidate = splitting.split(self.best)
        if candidate != self.best:
            for more in _MORE_REWRITES:
                if self._attempt(replace(candidate, rewrites=candidate.rewrites + more)):
                    return

    def prune_successors(self, guesses: pruning.Guesses) -> None:
        successors = [self.best.start, *(rule.successor for rule in self.best.rules)]
        for index, successor in enumerate(successors, start=_START):
            pruning.pruned(successor, guesses, partial(self._attempt_successor, index))
