"""A massing as text, as blocks to paint, and as members to vary."""

from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Self

import numpy as np

from evolution.analysis.massing import members as kinds
from evolution.analysis.massing.building import BLOCK_COLUMNS, BUILD, NO_TRIM, OPEN
from evolution.analysis.massing.members import COUNT, KIND, MEMBER_COLUMNS, MOST_REPEATS, SPACING
from evolution.arrays import BoolArray, Int64Array
from evolution.encodings.adapted import AdaptedGenomes
from evolution.encodings.marked import MarkedGenome
from evolution.errors import RuleError
from evolution.rules.line_parser import parse_line
from evolution.rules.rewriting import Rewriter, clamp
from evolution.rules.syntax import Number, Rule, RuleSet, Symbol

MAX_BLOCKS = 400
_SKETCH_SHAPE = (50, 50, 40)

# For each kind of member: its name, and the columns that are its arguments.
_OF_A_BLOCK = list(range(1, BLOCK_COLUMNS))
_SIGNATURES = {
    kinds.BLOCK: ("block", _OF_A_BLOCK),
    kinds.OPENING: ("opening", _OF_A_BLOCK),
    kinds.COURT: ("court", [*_OF_A_BLOCK, SPACING]),
    kinds.TERRACE_X: ("terrace_x", [*_OF_A_BLOCK, SPACING, COUNT]),
    kinds.TERRACE_Y: ("terrace_y", [*_OF_A_BLOCK, SPACING, COUNT]),
    kinds.ROW_X: ("row_x", [*_OF_A_BLOCK, SPACING, COUNT]),
    kinds.ROW_Y: ("row_y", [*_OF_A_BLOCK, SPACING, COUNT]),
}
# They must give the blocks that `list_blocks` does.
_PRODUCTIONS = """\
court(x, y, w, d, h, wing) -> block(x, y, w, d, h) \
block(x + wing, y + wing, w - 2 * wing, d - 2 * wing, 0)
terrace_x(x, y, w, d, h, rise, n) : n > 0 -> block(x, y, w, d, h) \
terrace_x(x + w, y, w, d, h + rise, rise, n - 1)
terrace_y(x, y, w, d, h, rise, n) : n > 0 -> block(x, y, w, d, h) \
terrace_y(x, y + d, w, d, h + rise, rise, n - 1)
row_x(x, y, w, d, h, gap, n) : n > 0 -> block(x, y, w, d, h) \
row_x(x + w + gap, y, w, d, h, gap, n - 1)
row_y(x, y, w, d, h, gap, n) : n > 0 -> block(x, y, w, d, h) \
row_y(x, y + d + gap, w, d, h, gap, n - 1)
"""


@cache
def _productions() -> list[Rule]:
    parsed = (parse_line(line, 1) for line in _PRODUCTIONS.splitlines())
    return [rule for rule in parsed if isinstance(rule, Rule)]


@dataclass
class Painting:
    """What a massing's rules ask for."""

    rows: list[list[int]] = field(default_factory=list)
    trim_hour: int = NO_TRIM

    @property
    def blocks(self) -> Int64Array:
        return np.array(self.rows, np.int64).reshape(-1, BLOCK_COLUMNS)


class _Painter(Rewriter):
    commands = {"block": 5, "opening": 5, "trim": 1}
    subject = "a massing"
    most_rewrites = 20

    def __init__(self, rule_set: RuleSet) -> None:
        super().__init__(rule_set)
        self.painting = Painting()

    def obey(self, command: str, values: list[float]) -> None:
        if command == "trim":
            self.painting.trim_hour = int(clamp(values[0], 0, 24))
        elif len(self.painting.rows) < MAX_BLOCKS:
            self.painting.rows.append([OPEN if command == "opening" else BUILD, *map(int, values)])
        else:
            raise RuleError(f"a massing may have at most {MAX_BLOCKS} blocks", 1, 1)


def _symbol(name: str, numbers: list[int]) -> Symbol:
    return Symbol(name, tuple(Number(float(number)) for number in numbers))


def _member_named_by(rule: Rule) -> Int64Array | None:
    """Return the member that a rule's first symbol stands for, if it is one."""
    symbol = rule.successor[0] if rule.successor else None
    if not isinstance(symbol, Symbol) or rule.parameters:
        return None
    numbers = [each.value for each in symbol.arguments if isinstance(each, Number)]
    for kind, (name, columns) in _SIGNATURES.items():
        if (symbol.name, len(numbers)) == (name, len(columns)):
            member = np.zeros(MEMBER_COLUMNS, np.int64)
            member[KIND] = kind
            member[columns] = numbers
            return member if member[COUNT] <= MOST_REPEATS else None
    return None


class MassingGenome(MarkedGenome):
    written_as = "a massing"
    first_line = "massing"

    @classmethod
    def of(cls, members: Int64Array, trim_hour: int) -> Self:
        """Return the rules for members, of shape (members, MEMBER_COLUMNS)."""
        rules = []
        names = set()
        for number, member in enumerate(members, start=1):
            name, columns = _SIGNATURES[member[KIND]]
            rules.append(Rule(f"M{number}", (), None, (_symbol(name, member[columns].tolist()),)))
            names.add(name)
        start = [Symbol(rule.name) for rule in rules]
        if trim_hour != NO_TRIM:
            start.append(_symbol("trim", [trim_hour]))
        repeats = np.where(members[:, KIND] >= kinds.TERRACE_X, members[:, COUNT], 0)
        rewrites = 1 + int(repeats.max(initial="court" in names))
        rules += [rule for rule in _productions() if rule.name in names]
        return cls((RuleSet(tuple(start), tuple(rules), rewrites),))

    @cached_property
    def painting(self) -> Painting:
        painter = _Painter(self.rule_sets[0])
        painter.run()
        return painter.painting

    def members(self) -> Int64Array:
        """Return its members. Rules that `of` would not have written give one for each block."""
        named = (_member_named_by(rule) for rule in self.rule_sets[0].rules)
        rows = [member for member in named if member is not None]
        members = np.array(rows, np.int64).reshape(-1, MEMBER_COLUMNS)
        if self.of(members, self.painting.trim_hour).rule_sets == self.rule_sets:
            return members
        return np.pad(self.painting.blocks, ((0, 0), (0, MEMBER_COLUMNS - BLOCK_COLUMNS)))

    def count_commands(self) -> int:
        return len(self.painting.rows) + (self.painting.trim_hour != NO_TRIM)

    def compile(self) -> "MassingGenomes":
        return MassingGenomes.of([self.entry()])


class MassingGenomes(AdaptedGenomes):
    kind = "massing"
    genome_type = MassingGenome

    def sketch(self, index: int) -> tuple[BoolArray, int]:
        genome = MassingGenome.read(self.entries[index].text)
        solid = np.zeros(_SKETCH_SHAPE, bool)
        for action, x, y, wide, deep, storeys in genome.painting.rows:
            bays = solid[max(x, 0) : max(x + wide, 0), max(y, 0) : max(y + deep, 0)]
            if action == BUILD:
                bays[:] = False
            bays[:, :, : max(storeys, 0)] = action == BUILD
        return solid, genome.count_commands()
