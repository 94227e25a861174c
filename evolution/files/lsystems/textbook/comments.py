"""Taking comments out. Every mark that begins one is also a symbol of some turtle."""

import re
from collections.abc import Iterator

from evolution.errors import shorten
from evolution.files.lsystems.textbook.keys import NUMBERS, keyed
from evolution.files.lsystems.textbook.notes import Notes
from evolution.files.lsystems.textbook.prose import Alphabet
from evolution.files.lsystems.textbook.typography import ARROW, masked

DIRECTIVE = re.compile(r"#(define|ignore|consider|include|ifn?def|if|else|endif|undef)\b:?")

_MARK = re.compile(r"//++|#|%|(?<=\s)--(?=\s)|(?<=\s)\(")
_WHOLE_LINE = ("#", "%", ";", "//")
_CONTEXT = 200  # Characters on either side of a mark that it is judged by.
_ARROWS = (ARROW, "->", "=", "=>", ":")
_RULE = re.compile(rf" ?\w{{1,3}} ?(?:{ARROW}|--?>|=)")
_LATER_MARK = re.compile(r" (?:#|%|//|;|-- )")
_LATER_MARK_OR_SEPARATOR = re.compile(r" (?:#|%|//|-- )|[,;]")
_NO_ASIDE = re.compile(rf"[(={ARROW}]|->|^rad|prob|chance")
_NUMBER_SETTING = re.compile(r"[\d°]\s?$")


def without_blocks(lines: list[str]) -> list[str]:
    """Return the lines without what lies between `/*` and `*/`."""
    text = "\n".join(lines)
    kept = []
    at = 0
    while (opening := text.find("/*", at)) >= 0 and (closing := text.find("*/", opening + 2)) >= 0:
        kept += [text[at:opening], " ", "\n" * text.count("\n", opening, closing)]
        at = closing + 2
    return "".join([*kept, text[at:]]).split("\n")


def is_all_comment(line: str) -> bool:
    """Whether a line has no statement: it is empty, a comment or a directive."""
    return not line or line.startswith(_WHOLE_LINE)


def _ends_in_a_number(code: str) -> bool:
    """Whether the last statement so far is a setting such as `n=3`, which no symbol can follow."""
    setting = keyed(re.split("[,;]", code)[-1].strip())
    is_define = code.startswith("#define")
    return bool(setting and setting.key in NUMBERS and setting.value) or (
        is_define and bool(_NUMBER_SETTING.search(code))
    )


def _awaits_its_word(code: str) -> bool:
    setting = keyed(code.strip())
    return code.rstrip().endswith(_ARROWS) or bool(setting and not setting.value)


def _is_spaced_out(code: str) -> bool:
    """Whether the symbols so far stand apart, as in `F [ + F ]`."""
    last = code.split()[-2:]
    return len(last) == 2 and all(len(each) == 1 and each not in _ARROWS for each in last)


def _own_part(after: str, is_apart: bool) -> str:
    """Return what follows a mark, up to where a later comment or statement may begin."""
    end = (_LATER_MARK if is_apart else _LATER_MARK_OR_SEPARATOR).search(after)
    own = after[: end.start()] if end else after
    return after if is_apart and not own.strip() else own


def _is_aside(before: str, after: str, alphabet: Alphabet) -> bool:
    """Whether a parenthesis after a blank holds a remark that ends the line."""
    aside = after.rstrip(". ")
    if not aside.endswith(")") or _NO_ASIDE.search(aside) or _awaits_its_word(before):
        return False
    return (" " in aside or _ends_in_a_number(before)) and alphabet.has_word(aside)


def _is_comment(mark: str, before: str, after: str, alphabet: Alphabet) -> tuple[bool, bool]:
    """Return whether a mark begins a comment, and whether it could well be read the other way."""
    is_apart = before[-1].isspace()
    if mark == "--":
        return alphabet.has_word(after.split(maxsplit=1)[0]), False
    if mark == "%" and before.rstrip()[-1:].isdigit() and not after.strip(" )")[:1].isalnum():
        return False, False  # A chance.
    if mark == "%" and ":" in before and ARROW in after.replace("->", ARROW):
        is_remainder = ARROW not in before.replace("->", ARROW) and not keyed(before)
        if is_remainder:
            return False, False
    if _ends_in_a_number(before) or alphabet.has_word(after):
        return True, False
    if is_apart and _RULE.match(after):
        return True, False
    if (is_apart or after[:1].isspace()) and alphabet.has_stranger(after):
        return True, mark == "//"
    if not is_apart or (after.strip() and _awaits_its_word(before)):
        return False, False
    if mark == "#":
        has_argument = after.startswith("(") and not alphabet.has_word(after[1:])
        return not has_argument, bool(after.strip()) and not has_argument
    if re.fullmatch(r"[\d .]+", after) and after.strip():
        return True, False
    is_in_a_branch = before.count("[") > before.count("]")
    if mark == "%" and after.strip() and not (is_in_a_branch or _is_spaced_out(before)):
        return True, True
    return False, not _is_spaced_out(before) and len(mark) <= 2 and not _awaits_its_word(before)


def _without_comment(line: str, number: int, alphabet: Alphabet, notes: Notes) -> str:
    directive = DIRECTIVE.match(line)
    if is_all_comment(line) and not directive:
        return ""
    outline = masked(line)
    for found in _MARK.finditer(outline, 1):
        mark = found[0]
        before = line[max(found.start() - _CONTEXT, 0) : found.start()]
        after = line[found.end() : found.end() + _CONTEXT]
        if mark == "(":
            if _is_aside(before, after, alphabet):
                return line[: found.start()]
            continue
        if mark == "--" and not after.strip():
            continue
        after = _own_part(after, is_apart=before[-1].isspace())
        is_comment, is_doubtful = _is_comment(mark, before, after, alphabet)
        quoted = shorten(mark + after, 20)
        if is_doubtful and is_comment:
            advice = "to make it symbols, leave out the blanks around it"
            notes.add(number, f"'{quoted}' is read as a comment; {advice}")
        elif is_doubtful:
            advice = "to make it a comment, give it a line of its own"
            notes.add(number, f"'{quoted}' is read as symbols; {advice}")
        if is_comment:
            return line[: found.start()]
    return line


def code_lines(lines: list[str], alphabet: Alphabet, notes: Notes) -> Iterator[tuple[int, str]]:
    """Yield the lines that say something, stripped, with their numbers."""
    for number, line in enumerate(lines, start=1):
        if code := _without_comment(line.strip(), number, alphabet, notes).strip():
            yield number, code
