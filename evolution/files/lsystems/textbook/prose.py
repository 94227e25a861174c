"""Telling words of a human language from words of a system's symbols."""

import re
from collections.abc import Iterable

from evolution.files.lsystems.textbook.keys import keyed
from evolution.files.lsystems.textbook.typography import ARROW, masked

_SAMPLE = 200  # Characters that are enough to judge by.
_LETTERS = re.compile(r"[^\W\d_]+")
_LOWER_CASE_WORD = re.compile("[a-z][a-eg-z][a-z]")
_HEAD = re.compile(rf"(?<!\w)(\w{{1,20}}+)[\"']? ?(?:\(_*+\))? ?(?:{ARROW}|--?>|=|::=|: )")
_ANY_ARROW = re.compile(f"{ARROW}|->|=")
_COMMENT_MARK = re.compile(r"[#%;]|(?<!/)//(?!/)|\s--\s")
_ARGUMENTS = re.compile(r"\(_*+\)")


class Alphabet:
    """The letters and names that a text seems to use as symbols, judged before it is parsed."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._letters = set("FfG")
        self._names: set[str] = set()
        for line in lines:
            self._gather(_COMMENT_MARK.split(masked(line), maxsplit=1)[0].strip())

    def _gather(self, code: str) -> None:
        setting = keyed(code)
        for head in _HEAD.finditer(code):
            name = head[1]
            is_short = len(name.replace("_", "")) <= 2
            if is_short:
                self._letters.update(name)
            elif head[0].endswith((ARROW, ">")):
                self._names.add(name)
        if setting and setting.key in ("axiom", "alphabet"):
            word = setting.value
        else:
            word = "".join(_ANY_ARROW.split(code, maxsplit=1)[1:])
        for run in _LETTERS.findall(word):
            if len(run) == 1 or not _LOWER_CASE_WORD.search(run):
                self._letters.update(run)

    def _runs(self, text: str) -> list[str]:
        """Return the runs of letters that are neither arguments nor a symbol's name."""
        sample = _ARGUMENTS.sub(" ", masked(text[:_SAMPLE]))
        return [run for run in _LETTERS.findall(sample) if run not in self._names]

    def has_word(self, text: str) -> bool:
        """Whether a text has what can hardly be anything but a word."""
        for run in self._runs(text):
            strangers = sum(letter not in self._letters for letter in run)
            if strangers >= 3 or (strangers and _LOWER_CASE_WORD.search(run)):
                return True
        return False

    def has_stranger(self, text: str) -> bool:
        """Whether a text has a letter that is no symbol elsewhere."""
        return any(not self._letters.issuperset(run) for run in self._runs(text))
