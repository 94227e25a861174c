"""What the prose beside a system says of its symbols, as in: A means "draw forward"."""

import re
from dataclasses import dataclass, field

_SYMBOL = r"[\"']?([^\s\"',](?:_?[a-z0-9])?)[\"']?"
_ACTION = r"draw|move|go|turn|rotate|push|pop|save|restore|do(?:es)? no"
_ENTRY = re.compile(
    rf"(?<!\S)(?:{_SYMBOL}(?:, | and ))?(?:{_SYMBOL}(?:, and |, | and ))?{_SYMBOL}"
    rf"(?: (?:both |all )?means?(?: to)? | ?[:=→] ?| - | )[\"']?(?=(?i:{_ACTION}))"
)
_DEGREES = re.compile(r"(\d{1,3}(?:\.\d{1,9})?) ?(?:°|deg)")
_NO_LINE = re.compile("without|not? draw|no line|pen up")
_MAX_LINE = 2_000


@dataclass
class Legend:
    drawing: list[str] = field(default_factory=list)
    moving: list[str] = field(default_factory=list)
    turns: dict[str, str] = field(default_factory=dict)  # By symbol: left or right.
    angles: dict[float, int] = field(default_factory=dict)  # Each with its line.

    def read(self, line: str, number: int) -> None:
        """Take in whatever a line of prose explains."""
        line = " ".join(line[:_MAX_LINE].split())
        entries = list(_ENTRY.finditer(line))
        for entry, following in zip(entries, [*entries[1:], None], strict=False):
            meaning = line[entry.end() : following.start() if following else None].lower()
            symbols = [symbol.replace("_", "") for symbol in entry.groups() if symbol]
            self._learn(symbols, meaning)
        for degrees in _DEGREES.findall(line):
            if float(degrees) != 180:  # That is how `|` is explained.
                self.angles.setdefault(float(degrees), number)

    def _learn(self, symbols: list[str], meaning: str) -> None:
        letters = [symbol for symbol in symbols if symbol.isalnum()]
        way = re.search("(?:turn|rotate)s? (left|right)", meaning)
        if way:
            self.turns.update(dict.fromkeys(symbols, way[1]))
        elif meaning.startswith(("draw", "move", "go")) and "nothing" not in meaning[:15]:
            draws = "draw" in meaning.partition(".")[0] and not _NO_LINE.search(meaning)
            if draws:
                self.drawing += letters
            else:
                is_plain_step = "without" not in meaning
                self.moving += [each for each in letters if each[0] != "F" or not is_plain_step]


def begins_with_an_entry(line: str) -> bool:
    """Whether a line explains a symbol, though it may look like a rule: F = draw a line."""
    sample = " ".join(line[:80].split())
    entry = _ENTRY.match(sample)
    return entry is not None and " " in sample[entry.end() :]
