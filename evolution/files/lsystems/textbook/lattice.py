"""The translation of a grammar to a lattice, where it fits one."""

from evolution.errors import RuleError
from evolution.files.lsystems.textbook.grammar import Grammar
from evolution.files.lsystems.textbook.meanings import Meanings
from evolution.files.lsystems.textbook.words import Symbol
from evolution.files.lsystems.translation import Line, Misfit, System, Turn, Word, translate

_SIGNED_WAYS = {
    "left": ("left", 1),
    "right": ("left", -1),
    "up": ("up", 1),
    "down": ("up", -1),
    "clockwise": ("clockwise", 1),
    "counterclockwise": ("clockwise", -1),
}
_STEPS = ("forward", "stroke", "skip")
_NOT_IN_CELLS = ("scale_width", "next_colour", "begin_polygon", "vertex", "end_polygon", "level")


def _word(symbol: Symbol, meanings: Meanings) -> Word:
    meaning = meanings.of(symbol.name, 0)
    if symbol.arguments:
        return Misfit("it has parameters")
    if meaning in _SIGNED_WAYS and meanings.angle is not None:
        way, sign = _SIGNED_WAYS[meaning]
        return Turn(way, sign * meanings.angle)
    if meaning == "left(180)":
        return Turn("left", 180)
    if meaning in ("", "[", "]", *_STEPS) or meaning.startswith(_NOT_IN_CELLS):
        return symbol.name
    return Misfit(f"cells cannot follow '{symbol.name}'")


def _without_cuts(word: tuple[Symbol, ...], is_axiom: bool) -> list[Symbol]:
    """Return a word without what `%` cuts off. A cut that reaches past the word's end stays."""
    kept = []
    depth = None  # Of brackets since a cut.
    for symbol in word:
        if depth is None and symbol.name == "%":
            depth = 0
        elif depth is None or (depth == 0 and symbol.name == "]"):
            depth = None
            kept.append(symbol)
        else:
            depth += (symbol.name == "[") - (symbol.name == "]")
    return kept if depth is None or is_axiom else [*kept, Symbol("%")]


def lattice_text(grammar: Grammar, meanings: Meanings, source: str, rewrites: int) -> str | None:
    """Return the grammar as rules on a lattice, or None if it fits none."""
    if grammar.drawing_rules or "tropism" in grammar.page.settings:
        return None
    for rule in grammar.rules:
        is_plain = rule.patterns == (Symbol(rule.head.name),) and not rule.condition + rule.chance
        if not is_plain or meanings.of(rule.head.name, 0) not in ("", *_STEPS):
            return None

    def line(number: int, word: tuple[Symbol, ...], is_axiom: bool = False) -> Line:
        return Line(number, [_word(each, meanings) for each in _without_cuts(word, is_axiom)])

    letters = sorted(grammar.letters, key=lambda name: (name not in ("F", "G"), name))
    system = System(
        source=source,
        axiom=line(grammar.axiom_line, grammar.axiom, is_axiom=True),
        rules={rule.head.name: line(rule.line, rule.successor) for rule in grammar.rules},
        drawing=[name for name in letters if meanings.of(name, 0) in ("forward", "stroke")],
        moving=[name for name in letters if meanings.of(name, 0) == "skip"],
        rewrites=rewrites,
    )
    try:
        return translate(system)
    except RuleError:
        return None
