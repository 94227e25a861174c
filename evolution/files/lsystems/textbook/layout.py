"""From a page's lines to its settings, constants and rules, each still as text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from evolution.errors import shorten, suggestion
from evolution.files.lsystems.textbook import comments
from evolution.files.lsystems.textbook.keys import KEYS, LISTS, Keyed, begins_as_number, keyed
from evolution.files.lsystems.textbook.legend import Legend, begins_with_an_entry
from evolution.files.lsystems.textbook.notes import Notes
from evolution.files.lsystems.textbook.prose import Alphabet
from evolution.files.lsystems.textbook.typography import (
    ARROW,
    closing_parentheses,
    masked,
    plain_lines,
    unquoted,
)
from evolution.files.lsystems.translation import refusal
from evolution.rules.limits import MAX_RULES

_RULES = r"(?:production|rewriting|replacement) rules?|rules?|productions?|regeln?"
_LABEL = re.compile(
    rf"[\"'*]{{0,2}}(?:{_RULES}) ?#?_?\d{{0,4}}[\"'*]{{0,2}}(?: *+[:=]\**+| |$) *+"
    r"|[pr] ?_?\d{0,4} *+: *+|p_?\d{1,4} ++(?=\w)|\(?\d{1,3}[.)] ++|[-*•] ++(?=[*\w])|• *+",
    re.IGNORECASE,
)
_ANY_ARROW = re.compile(f"{ARROW}|->|=")
_COLON_RULE = re.compile(r"[\"']?(\w{1,3}|[-+])[\"']? ?:(?!=)")
_NEXT_STATEMENT = re.compile(
    r"(?<= )(?:p_?\d{1,4} ?:|(?i:axiom|angle|rules?|iterations|ω) ?[:=]"
    rf"|\w{{1,3}}(?:\(_{{0,40}}\))? ?(?:{ARROW}|--?>(?= ?[\w\[])|=(?!=)))"
)
_RULE_SET = re.compile(rf"(?:P|R|(?i:{_RULES})) ?[=:] ?\{{(?=.{{1,9}}(?:{ARROW}|->))(.*)\}}")
_ENCLOSED_RULE = re.compile(f"{ARROW}|->|^ ?[^p] ?=")
_ALPHABET = re.compile(r"[VΣ] ?= ?\{(?=.,)")
_DERIVATION = re.compile(r"(?:n ?= ?|(?i:step|generation) )\d{1,4} ?:")
_CAPTION = re.compile(r"(?<!\w)[nδ] ?= ?\d")
_UNKNOWN_SETTING = re.compile(r"([^\W\d][^:=\d]{2,40}+)[:=]? ?[-+]?\.?\d[\d.,]*+ ?[°%]?")
_DEFINITION = re.compile(r"([^\W\d]\w*+)(\(?) *+=?(.*)")
_BREAK = re.compile(f"[,;#%={ARROW}]|//++|->| \\(| -- ")
_MAX_BREAKS = 20_000
_MAX_RULE_LINES = 100
_DRAWING_SECTIONS = ("homomorphism", "interpretation", "interpretations")


class Statement(NamedTuple):
    line: int
    text: str


@dataclass
class Page:
    settings: dict[str, Statement] = field(default_factory=dict)
    spellings: set[str] = field(default_factory=set)  # Of the keys that it uses.
    constants: dict[str, Statement] = field(default_factory=dict)
    rules: list[Statement] = field(default_factory=list)
    drawing_rules: list[Statement] = field(default_factory=list)
    legend: Legend = field(default_factory=Legend)
    notes: Notes = field(default_factory=Notes)


def without_labels(text: str) -> str:
    """Return a statement without what numbers or introduces it, such as `p1 :` or a bullet."""
    text = text.strip()
    for _ in range(3):
        label = _LABEL.match(text)
        is_bare_word = label and label[0][0] in "-*" and not re.search(f"[:={ARROW}>]", text)
        if not label or (is_bare_word and not keyed(text[label.end() :])):
            break
        text = text[label.end() :]
    return text


def _unwrapped(line: str) -> str:
    """Return a line without the parentheses or braces that enclose whole rules."""
    if rule_set := _RULE_SET.fullmatch(line):
        return rule_set[1]
    if alphabet := _ALPHABET.match(line):
        return f"alphabet {line[alphabet.end() :]}"
    line = without_labels(line)
    if line.startswith("{") and _COLON_RULE.match(line[1:].lstrip()):
        return line[1:].rstrip(",; ").removesuffix("}")
    characters = list(line)
    closings = closing_parentheses(line)
    for group in re.finditer(r"(?<![^ ,;:)])\(", masked(line)):
        opening = group.start()
        closing = closings.get(opening)
        inside = line[opening + 1 : closing] if closing else ""
        setting = keyed(inside)
        is_a_setting = setting is not None and setting.value != "" and opening == 0
        if closing and (is_a_setting or _ENCLOSED_RULE.search(inside)):
            characters[opening] = characters[closing] = ","
    return "".join(characters).strip(", ") if characters != list(line) else line


def _split_at_blanks(text: str) -> list[str]:
    """Part statements that only blanks keep apart, as in `n=4 δ=90` or `A=AB B=A`."""
    outline = masked(text)
    sign = re.search(f"{ARROW}|->|=" if not keyed(text) else f"[:= {ARROW}]", outline)
    if not sign or re.search("[<>:]", outline[: sign.start()]) or "<" in outline:
        return [text]
    setting = keyed(text)
    value_start = len(text) - len(setting.value) if setting else sign.end()
    if setting and setting.key in LISTS:
        return [text]
    starts = [found.start() for found in _NEXT_STATEMENT.finditer(outline, value_start)]
    cuts = [0]
    for start in starts:
        so_far = text[cuts[-1] : start].rstrip()
        is_chance = re.fullmatch(r"p ?= ?[\d./%]++", text[start : start + 30].strip())
        if not so_far.endswith((":", "=", ARROW, "->")) and not is_chance:
            cuts.append(start)
    return [without_labels(text[start:end]) for start, end in pairwise([*cuts, len(text)])]


class _Reader:
    """Sorts the statements of one text into a `Page`."""

    def __init__(self, alphabet: Alphabet) -> None:
        self.page = Page()
        self._alphabet = alphabet
        self._rules = self.page.rules
        self._awaited: str | None = None  # A key whose value is on the next line.
        self._follows_a_rule = False
        self._shows_words = False

    def _setting(self, text: str) -> Keyed | None:
        """Return a statement as a setting, unless it is a sentence that begins with a key."""
        setting = keyed(text)
        if setting is None or setting.has_sign:
            return setting
        if setting.key in ("alphabet", "title") or begins_as_number(setting.value):
            return setting
        is_sentence = " " in setting.value and self._alphabet.has_word(setting.value)
        is_an_axiom = setting.spelling == "axiom" or setting.value.startswith(("F", "["))
        return None if is_sentence and not is_an_axiom else setting

    def _is_rule(self, text: str) -> bool:
        outline = masked(text)
        arrow = _ANY_ARROW.search(outline)
        if arrow is None:
            colon = _COLON_RULE.match(text)
            return colon is not None and not self._alphabet.has_word(text)
        caption = _CAPTION.search(outline)
        if caption and caption.start() < arrow.start() and "(" not in outline:
            return False
        head = outline[: arrow.start()].partition(":")[0].strip()
        return " " not in head or not self._alphabet.has_word(head)

    def _statements(self, number: int, line: str) -> Iterator[str]:
        """Yield a line's statements. A comma or semicolon parts them only if one follows it."""
        cuts = [found.start() for found in re.finditer("[,;]", masked(line))]
        parts: list[str] = []
        for start, end in pairwise([-1, *cuts, len(line)]):
            raw = line[start + 1 : end]
            text = without_labels(raw)
            separator = line[start] if start >= 0 else ""
            is_chance = re.fullmatch(r"p ?= ?0?\.\d++", text) and parts
            if not parts or (not is_chance and (self._setting(text) or self._is_rule(text))):
                yield "".join(parts)
                parts = [text] if text else []
            elif separator == ";" and self._alphabet.has_stranger(text):
                break
            elif separator == ";" and line[start - 1] == " " and raw[:1] != "(" and text:
                advice = "to make it symbols, leave out the blank before it"
                self.page.notes.add(number, f"';{shorten(raw, 20)}' is read as a comment; {advice}")
                break
            elif text.strip(". }") or (text == "}" and "{" in parts[0]):
                parts.append(separator + raw)
        yield "".join(parts)

    def read_line(self, number: int, line: str, is_indented: bool) -> None:
        if directive := comments.DIRECTIVE.match(line):
            self._read_directive(number, directive[1], line[directive.end() :].strip())
        elif self._is_a_derivation(line):
            self.page.notes.add(number, "the steps of a derivation are passed over")
        elif not self._read_heading(number, line):
            if begins_with_an_entry(line.lstrip("•* ")):
                self._read_prose(number, line)
                return
            statements = filter(None, map(str.strip, self._statements(number, _unwrapped(line))))
            for statement in statements:
                if self._is_prose(statement):
                    self._read_prose(number, line)
                    return
                for text in _split_at_blanks(statement):
                    self._read_statement(number, text.strip(), is_indented)

    def _is_a_derivation(self, line: str) -> bool:
        """Whether a line shows what the rules above it grow into, as in `n = 1: F+F`."""
        self._shows_words |= bool(self.page.rules and _DERIVATION.match(line))
        is_statement = self._setting(line) or self._is_rule(line) or self._is_prose(line)
        return self._shows_words and (bool(_DERIVATION.match(line)) or not is_statement)

    def _is_prose(self, text: str) -> bool:
        if self._setting(text) or self._is_rule(text):
            return False
        return self._alphabet.has_word(text) or bool(_CAPTION.search(text))

    def _read_heading(self, number: int, line: str) -> bool:
        """Read a line that only begins or ends a part of the page, and say whether it was one."""
        heading = line.lower().rstrip(": ")
        if heading == "decomposition":
            raise refusal("decomposition rules are not supported; make them plain rules", number)
        if heading in _DRAWING_SECTIONS:
            self._rules = self.page.drawing_rules
            return True
        is_underline = len(line) > 4 and set(line) in ({"-"}, {"="}) and not self._follows_a_rule
        is_brace = without_labels(line) in ("{", "}", "},", "};", "")
        closes_a_polygon = self._follows_a_rule and "{" in self._rules[-1].text
        return heading == "endlsystem" or is_underline or (is_brace and not closes_a_polygon)

    def _read_directive(self, number: int, name: str, value: str) -> None:
        if name in ("ignore", "consider"):
            self._store(number, Keyed(name, name, value, True))
        elif name == "include":
            note = f"#include {shorten(value)} is not read, so its surface is not drawn"
            self.page.notes.add(number, note)
        elif name == "define" and (found := _DEFINITION.match(value)) and not found[2]:
            self.page.constants[found[1]] = Statement(number, found[3].strip())
        elif name == "define":
            note = "#define takes a name and a number, so this one is read as a comment"
            self.page.notes.add(number, note)
        else:
            self.page.notes.add(number, f"#{name} is not supported, and is read as a comment")

    def _read_prose(self, number: int, line: str) -> None:
        """Take what can be learnt from a title, a caption or a sentence."""
        self._follows_a_rule = False
        unknown = _UNKNOWN_SETTING.fullmatch(line)
        if unknown and (hint := suggestion(unknown[1].strip(), KEYS)):
            raise refusal(f"there is no setting '{unknown[1].strip()}'{hint}", number)
        if caption := _CAPTION.search(line):
            for statement in self._statements(number, line[caption.start() :]):
                for text in _split_at_blanks(statement.strip()):
                    self._read_statement(number, text.strip(), is_indented=False)
            line = line[: caption.start()]
        self.page.legend.read(line, number)
        self.page.notes.add(number, f"'{shorten(line.strip(), 30)}' is read as prose")

    def _read_statement(self, number: int, text: str, is_indented: bool) -> None:
        if not text:
            return
        followed_a_rule = self._follows_a_rule
        self._follows_a_rule = False
        awaited = self._awaited
        self._awaited = None
        if setting := self._setting(text):
            self._store(number, setting)
        elif self._is_rule(text):
            self._add_rule(number, text)
        elif awaited:
            self._store(number, Keyed(awaited, awaited, unquoted(text), True))
        elif followed_a_rule and (is_indented or self._continues(text)):
            self._continue_rule(number, text)
        elif "axiom" not in self.page.settings and not self.page.rules:
            self.page.settings["bare"] = self._only_bare_line(number, text)
        else:
            raise refusal(f"expected an axiom, an angle or a rule; got '{shorten(text)}'", number)

    def _only_bare_line(self, number: int, text: str) -> Statement:
        """Return a line that may be the axiom. One before it, such as a figure's letter, is not."""
        if earlier := self.page.settings.get("bare"):
            self.page.notes.add(earlier.line, f"'{shorten(earlier.text, 30)}' is read as a title")
        return Statement(number, unquoted(text))

    def _continues(self, text: str) -> bool:
        """Whether a bare line can only be the rest of the last rule."""
        last = self._rules[-1].text
        is_open = last.count("[") > last.count("]") or last.count("{") > last.count("}")
        return is_open or last.endswith((ARROW, "->")) or not text[0].isalnum()

    def _continue_rule(self, number: int, text: str) -> None:
        first_line, so_far = self._rules[-1]
        if number - first_line >= _MAX_RULE_LINES:
            raise refusal(f"a rule may take at most {_MAX_RULE_LINES} lines", number)
        self._rules[-1] = Statement(first_line, f"{so_far} {text}")
        self._follows_a_rule = True
        self.page.notes.add(number, "this line is read as the rest of the rule above it")

    def _add_rule(self, number: int, text: str) -> None:
        if len(self._rules) == MAX_RULES:
            raise refusal(f"there may be at most {MAX_RULES:,} rules", number)
        if not _ANY_ARROW.search(masked(text)):
            text = text.replace(":", ARROW, 1)
        self._rules.append(Statement(number, text))
        self._follows_a_rule = True

    def _store(self, number: int, setting: Keyed) -> None:
        settings = self.page.settings
        key = setting.key
        has_seed = "seed" in self.page.spellings
        self.page.spellings.add(setting.spelling)
        if setting.spelling == "seed" and "axiom" in settings and setting.value.isdecimal():
            key = "random seed"
        elif key == "axiom" and has_seed and key in settings and settings[key].text.isdecimal():
            settings["random seed"] = settings.pop(key)
        if key == "alphabet":
            self._read_declared_constants(number, setting.value)
        elif key == "title":
            return
        elif not setting.value:
            self._awaited = key
        elif key not in settings:
            settings[key] = Statement(number, setting.value)
        elif setting.spelling == "n":  # The captions of a row of pictures.
            settings[key] = Statement(number, setting.value)
            self.page.notes.add(number, "of several numbers of rewrites, the last is used")
        elif key == "step":
            settings[key] = Statement(number, setting.value)
        elif key == "ignore":
            settings[key] = Statement(number, f"{settings[key].text} {setting.value}")
        else:
            raise refusal(f"there is already a line for the {key}", number)

    def _read_declared_constants(self, number: int, value: str) -> None:
        """Read a list of symbols, which says nothing new unless it is `constants: r = 1.5`."""
        name, equals, amount = value.partition("=")
        if equals and name.strip().isidentifier():
            self.page.constants[name.strip()] = Statement(number, amount.strip())

    def finish(self) -> Page:
        bare = self.page.settings.pop("bare", None)
        if bare and "axiom" in self.page.settings:
            self.page.notes.add(bare.line, f"'{shorten(bare.text, 30)}' is read as a title")
        elif bare:
            self.page.settings["axiom"] = bare
        return self.page


def _check_size(lines: list[str]) -> None:
    """Refuse a text with too many places at which a statement or a comment might begin."""
    count = 0
    for number, line in enumerate(lines, start=1):
        if comments.DIRECTIVE.match(line) or not comments.is_all_comment(line):
            count += 1 + len(_BREAK.findall(masked(line)))
        if count > _MAX_BREAKS:
            what = "lines, separators and comment marks"
            raise refusal(f"a textbook system may have at most {_MAX_BREAKS:,} {what}", number)


def read_page(text: str) -> Page:
    lines = comments.without_blocks(plain_lines(text))
    indents = [len(line) - len(line.lstrip()) for line in lines]
    lines = [" ".join(line.split()) for line in lines]
    _check_size(lines)
    alphabet = Alphabet(without_labels(line) for line in lines if not comments.is_all_comment(line))
    reader = _Reader(alphabet)
    indent_of_statements = 0
    for number, line in comments.code_lines(lines, alphabet, reader.page.notes):
        reader.read_line(number, line, indents[number - 1] > indent_of_statements)
        if _ANY_ARROW.search(line):
            indent_of_statements = indents[number - 1]
    return reader.finish()
