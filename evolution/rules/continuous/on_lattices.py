"""Context, chance, constants and functions for rules on a lattice of cells.

Such rules are rewritten as continuous ones are. The lattice's turtle then obeys their last word.
"""

import re
from dataclasses import replace

import numpy as np

from evolution.errors import RuleError
from evolution.geometry.lattices import LATTICES, LatticeName
from evolution.rules import commands as lattice_commands
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch
from evolution.rules.compiler import compile_rules
from evolution.rules.continuous import commands, parser
from evolution.rules.continuous.compiler import SIGNATURE_MASK
from evolution.rules.continuous.growth import Caps, final_word
from evolution.rules.continuous.syntax import CLOSE, OPEN, System
from evolution.rules.limits import MAX_COMMANDS, MAX_NESTING, MAX_REWRITES
from evolution.rules.line_parser import check_brackets
from evolution.rules.parser import code_lines
from evolution.rules.syntax import RuleSet

_LATTICE_LINE = re.compile(r"\s*+lattice\s++(\w++)\s*+")
_OPEN_SPACE_LINE = re.compile(r"\s*+(angle|width|palette)\b")
_CAPS = Caps(max_segments=MAX_COMMANDS, max_symbols=4 * MAX_COMMANDS)
_MOST_DEPTH = MAX_NESTING * MAX_REWRITES  # What the lattice's turtle has room for.
_NO_KIND = 0


def _check_line(code: str, number: int) -> None:
    if found := _OPEN_SPACE_LINE.match(code):
        raise RuleError(f"'{found[1]}' needs the line: lattice continuous", number, found.end())
    check_brackets(code, number)  # The lattice's turtle trusts that they pair up.


def parse(text: str) -> tuple[System, LatticeName]:
    """Read rules and their lattice, or raise `RuleError`."""
    lattice: LatticeName | None = None
    lines: list[str] = []
    for number, code in code_lines(text):
        _check_line(code, number)
        lines += [""] * (number - 1 - len(lines))
        found = _LATTICE_LINE.fullmatch(code)
        if found and found[1] in LATTICES and lattice is None:
            lattice = LATTICES[found[1]].name
        else:
            lines.append(code)
    system = parser.parse("\n".join(lines))
    for module in system.modules():
        is_shared = module.name in (OPEN, CLOSE, "cut") or lattice_commands.is_command(module.name)
        if commands.is_command(module.name) and not is_shared:
            raise RuleError(f"'{module.name}' needs the line: lattice continuous", *module.place)
    return system, lattice or "cubic"


def _token_of(name: str, arity: int) -> tuple[int, int]:
    """Return the lattice's token for a symbol. One that is no command has _NO_KIND."""
    if name in (OPEN, CLOSE):
        return t.PUSH if name == OPEN else t.POP, 0
    if name in lattice_commands.COMMANDS and arity <= 1:
        return t.SYMBOL, t.signature_of(lattice_commands.COMMANDS.index(name), arity)
    return _NO_KIND, 0


def unrolled(system: System, lattice: LatticeName) -> RuleBatch | None:
    """Return a genome whose start line is the system's last word, or None past a cap."""
    grown = final_word(system, _CAPS)
    if grown is None:
        return None
    word, compiled = grown
    arity_of = compiled.program.signatures["arity"].astype(np.int64)
    token_of = np.array(list(map(_token_of, compiled.names, arity_of.tolist())), t.TOKEN)
    signatures = word.tokens & SIGNATURE_MASK
    arities = arity_of[signatures]

    # Each symbol has two places, for its command and for its count. Unused ones are then dropped.
    pairs = np.zeros((len(signatures), 2), t.TOKEN)
    pairs[:, 0] = token_of[signatures]
    kinds = pairs["kind"][:, 0]
    has_count = (kinds == t.SYMBOL) & (arities == 1)
    pairs["kind"][has_count, 1] = t.NUMBER
    pairs["value"][has_count, 1] = word.values[arities.cumsum()[has_count] - 1]
    if np.cumsum((kinds == t.PUSH).astype(int) - (kinds == t.POP)).max(initial=0) > _MOST_DEPTH:
        return None

    empty = compile_rules(RuleSet((), lattice=lattice))
    tokens = np.concatenate([empty.pool.tokens, pairs[pairs["kind"] != _NO_KIND]])
    return replace(empty, pool=Pool(tokens, np.array([0, len(tokens)], np.int64)))
