"""What the reader tells the user about its choices."""

from evolution.numerals import counted

_MAX_NOTES = 12


class Notes:
    """Notes in the order of their lines. One that recurs is given at its first line only."""

    def __init__(self) -> None:
        self._lines: dict[str, int] = {}

    def add(self, line: int, note: str) -> None:
        self._lines.setdefault(note, line)

    def texts(self) -> tuple[str, ...]:
        ordered = sorted(self._lines.items(), key=lambda each: each[1])
        texts = [f"line {line}: {note}" for note, line in ordered[:_MAX_NOTES]]
        if len(ordered) > _MAX_NOTES:
            texts.append(f"and {counted(len(ordered) - _MAX_NOTES, 'more note')} on later lines")
        return tuple(texts)
