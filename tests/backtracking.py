"""Counting the steps that a backtracking engine takes over a pattern, on text made to slow it."""

import re
from itertools import islice, product
from re import _compiler, _parser
from re._constants import MAXREPEAT

_CHARACTERS = " 1a.\n,/#(-A:"
_SINGLE = {"LITERAL", "NOT_LITERAL", "ANY", "IN"}
_REPEATS = {"MAX_REPEAT", "MIN_REPEAT", "POSSESSIVE_REPEAT"}
_MOST_SAMPLES = 12
_SHORT = 24  # Repeats of a text. It is compared with four times as many.


class Engine:
    """A slow twin of Python's and JavaScript's engines, with none of their shortcuts."""

    def __init__(self, pattern, flags=0):
        self._tree = _parser.parse(pattern, flags)
        self._compiled = {}

    def _native(self, node):
        if id(node) not in self._compiled:
            self._compiled[id(node)] = _compiler.compile(
                _parser.SubPattern(self._tree.state, [node])
            )
        return self._compiled[id(node)]

    def _ends(self, nodes, at, first=0):
        """Yield where the nodes can end, in the order in which an engine tries them."""
        if first == len(nodes):
            yield at
            return
        for middle in self._node_ends(nodes[first], at):
            yield from self._ends(nodes, middle, first + 1)

    def _node_ends(self, node, at):
        self._steps += 1
        kind, value = node[0].name, node[1]
        if kind in _SINGLE or kind == "AT":
            if found := self._native(node).match(self._text, at):
                yield found.end()
        elif kind == "SUBPATTERN":
            for end in self._ends(value[3], at):
                self._groups[value[0]] = self._text[at:end]
                yield end
        elif kind == "GROUPREF":
            if self._text.startswith(self._groups[value], at):
                yield at + len(self._groups[value])
        elif kind == "BRANCH":
            for branch in value[1]:
                yield from self._ends(branch, at)
        elif kind in ("ASSERT", "ASSERT_NOT"):
            start = at if value[0] > 0 else at - value[1].getwidth()[0]
            holds = start >= 0 and next(self._ends(value[1], start), None) is not None
            if holds == (kind == "ASSERT"):
                yield at
        else:
            assert kind in _REPEATS, kind
            ends = self._repeat_ends(*value, at, is_lazy=kind == "MIN_REPEAT")
            yield from islice(ends, 1 if kind == "POSSESSIVE_REPEAT" else None)

    def _repeat_ends(self, least, most, body, at, is_lazy):
        if is_lazy and least <= 0:
            yield at
        for middle in self._ends(body, at) if most else ():
            if middle > at and self._steps < 1_000_000:
                yield from self._repeat_ends(least - 1, most - 1, body, middle, is_lazy)
        if not is_lazy and least <= 0:
            yield at

    def steps(self, text, method):
        """`method` is match, fullmatch, or search, which here finds every match."""
        self._text = text
        self._steps = 0
        self._groups = {}
        at = 0
        while at <= (len(text) if method == "search" else 0):
            ends = self._ends(self._tree, at)
            end = next((end for end in ends if method != "fullmatch" or end == len(text)), at)
            at = max(end, at + 1)
        return self._steps

    def _samples(self, nodes, before, pumps):
        """Return texts that lead through the nodes, and add each repeat's way in to `pumps`."""
        for node in nodes:
            kind, value = node[0].name, node[1]
            if kind in _SINGLE:
                own = chr(value) if kind == "LITERAL" else _CHARACTERS
                fitting = list(filter(self._native(node).match, own))[:3]
                before = [text + mark for text, mark in product(before, fitting or "?")]
            elif kind == "SUBPATTERN":
                before = self._samples(value[3], before, pumps)
            elif kind == "BRANCH":
                before = [text for each in value[1] for text in self._samples(each, before, pumps)]
            elif kind == "ASSERT" and value[0] > 0:
                self._samples(value[1], before, pumps)
            elif kind in _REPEATS:
                least, most, body = value
                self._samples(body, before, pumps)
                once = self._samples(body, [""], set())
                if most == MAXREPEAT:
                    pumps.update(product(before[:2], once))
                shortest = [text + each * least for text, each in product(before, once)]
                before = shortest + [text + each for text, each in product(before, once)]
            before = list(dict.fromkeys(before))[:_MOST_SAMPLES]
        return before

    def slow_text(self, method):
        """Return a text on which the steps grow faster than the length, if one is found."""
        pumps = set()
        self._samples(self._tree, [""], pumps)
        if method == "search":
            pumps |= {("", before + pump) for before, pump in pumps}
        for (before, pump), after in product(sorted(pumps), ("\0", "\n\0")):
            short, long = (before + pump * count + after for count in (_SHORT, 4 * _SHORT))
            if len(long) < 500 and self.steps(long, method) > 7 * self.steps(short, method):
                return short
        return None


def javascript_flags(letters):
    known = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL}
    return sum(known.get(letter, 0) for letter in letters) | re.ASCII
