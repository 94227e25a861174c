"""An LParser file in the continuous language.

LParser rewrites characters, so a rule leaves an argument where it stands: with A=FB, A(5) becomes
FB(5). A character with a rule is therefore a symbol of ours that may carry one parameter, and a
draw rule gives it its command. Any other character is written as its command at once.
"""

from evolution.files.lsystems.letters import (
    Drawing,
    distinct_notes,
    idle_notes,
    numeral,
    rule_text,
    successor_text,
    symbol_name,
)
from evolution.files.lsystems.lparser.commands import (
    COMMANDS,
    TAKES_ARGUMENT,
    commands_of,
    partly_grown,
    written,
)
from evolution.files.lsystems.lparser.definition import SOURCE, Definition
from evolution.files.lsystems.lparser.words import Word, words_of
from evolution.files.lsystems.translation import refusal

_PARAMETER = "x"
_NOTHING = "_"  # What LParser's own files write for a successor that does nothing.
_ALWAYS_GROWN = "FfZz"  # Their rules apply in full, even in a rewrite that is grown in part.

# The hues of LParser's viewer: greys, six bright colours from red at 2, six dark ones from leaf
# green at 8 to bark at 12, and greys again.
_PALETTE = (
    "808080 5c5c5c c8503c e0c040 5cb04c 48b4b4 4c68c8 b060b8 "
    "3f8a3a 2f7f7f 34408c 7a3a80 7a4a32 6e6e6e a8a8a8 e4e0d8"
)
_GREY = "808080"
_FIRST_COLOUR = 2

Rules = dict[Word, list[Word]]  # A head's argument is _PARAMETER or None.


def _rules_with_arguments(axiom: list[Word], successors: dict[str, list[Word]]) -> Rules:
    """Return each rule, and a second for each head that can come to have an argument."""
    rules = {Word(head): words for head, words in successors.items()}
    waiting = [word for words in (axiom, *successors.values()) for word in words]
    while waiting:
        word = waiting.pop()
        head = Word(word.letter, _PARAMETER)
        if word.argument is None or word.letter not in successors or head in rules:
            continue
        words = list(successors[word.letter])
        if words and words[-1].argument is None:
            words[-1] = Word(words[-1].letter, _PARAMETER)
            waiting.append(words[-1])
        rules[head] = words
    return rules


def _lost_argument_notes(definition: Definition, axiom: list[Word], rules: Rules) -> list[str]:
    """Name the arguments that end up after something that takes none."""
    notes = list[str]()
    lines = [(definition.axiom.line, axiom)]
    for head, words in rules.items():
        line = definition.rules[head.letter].line
        lines.append((line, words))
        if head.argument and not (words and words[-1].argument == _PARAMETER):
            notes.append(f"line {line}: this rule drops the argument of '{head.letter}'")
    may_have_argument = TAKES_ARGUMENT | {_NOTHING, *definition.rules}
    notes += [
        f"line {line}: '{word.letter}' takes no argument, so it is passed over"
        for line, words in lines
        for word in words
        if word.argument is not None and word.letter not in may_have_argument
    ]
    return notes


def _symbol(word: Word) -> str:
    name = symbol_name(word.letter)
    return name if word.argument is None else f"{name}({written(word.argument)})"


def _modules(words: list[Word], definition: Definition) -> list[str]:
    modules = list[str]()
    for word in words:
        has_rule = word.letter in definition.rules
        modules += [_symbol(word)] if has_rule else commands_of(word, definition.step)
    return modules


def _drawn_as(head: Word, successor: list[Word], step: float, growth: float) -> list[str]:
    """Return what a symbol draws: its command, or its successor if a part of a rewrite is left."""
    if not growth:
        return commands_of(head, step)
    if head.letter in _ALWAYS_GROWN:
        return [module for word in successor for module in commands_of(word, step)]
    return partly_grown(successor, step, growth)


def _palette(colours: dict[int, str]) -> str:
    """Return the usual colours, with a file's own in their places and grey between."""
    chosen = dict(enumerate(_PALETTE.split())) | colours
    return " ".join(chosen.get(number, _GREY) for number in range(max(chosen) + 1))


def _heading(definition: Definition, axiom: list[Word], is_coloured: bool) -> list[str]:
    """Return the lines that come before the rules."""
    lines = [
        f"# Translated from {SOURCE}.",
        "lattice continuous",
        f"angle {numeral(definition.angle)}",
        f"width {numeral(abs(definition.thickness) / 100)}",
    ]
    least = definition.least_thickness / 100
    opening = [f"relative_width({numeral(least)})" if least else "relative_width"]
    if is_coloured:
        lines.append(f"palette {_palette(definition.colours)}")
        opening.append(f"colour({_FIRST_COLOUR})")
    lines.append(f"start {successor_text(opening + _modules(axiom, definition))}")
    lines.append(f"rewrites {int(definition.depth)}")
    return lines


def drawing_of(definition: Definition) -> Drawing:
    notes = list(definition.notes)
    axiom = words_of(definition.axiom, definition.rules, notes)
    successors = {
        head: words_of(code, definition.rules, notes) for head, code in definition.rules.items()
    }
    used = [word.letter for words in (axiom, *successors.values()) for word in words]
    if not axiom:
        raise refusal("its axiom is empty", definition.axiom.line)
    if not set(used) & set("FZ{"):
        raise refusal("nothing in it draws: that takes F, Z or a polygon", definition.axiom.line)
    rules = _rules_with_arguments(axiom, successors)
    notes += _lost_argument_notes(definition, axiom, rules)
    known = COMMANDS | {_NOTHING, *successors}
    notes += idle_notes([letter for letter in used if letter not in known], "LParser")
    growth = round(definition.depth % 1, 9)
    if growth:
        notes.append(f"its depth has a fraction, so {growth:g} of a rewrite follows the whole ones")

    lines = _heading(definition, axiom, is_coloured="c" in used or bool(definition.colours))
    for head, words in rules.items():
        lines.append(rule_text(_symbol(head), _modules(words, definition)))
    for head, words in rules.items():
        if drawn := _drawn_as(head, words, definition.step, growth):
            lines.append(rule_text(f"draw {_symbol(head)}", drawn))
    return Drawing("\n".join(lines) + "\n", SOURCE, distinct_notes(notes))
