"""The translation of a grammar to `lattice continuous`."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from evolution.errors import RuleError, shorten
from evolution.files.lsystems.textbook.expressions import NAME, Expressions, ascii_name, variable
from evolution.files.lsystems.textbook.grammar import Grammar
from evolution.files.lsystems.textbook.layout import Statement
from evolution.files.lsystems.textbook.meanings import TURNS, Meanings
from evolution.files.lsystems.textbook.productions import Production
from evolution.files.lsystems.textbook.widths import Widths
from evolution.files.lsystems.textbook.words import Symbol, plain_name
from evolution.files.lsystems.translation import refusal
from evolution.rules.continuous import syntax
from evolution.rules.continuous.commands import is_reserved
from evolution.rules.continuous.parser import parse
from evolution.rules.limits import MAX_CHARACTERS

_NEVER_SYMBOLS = ("[", "]", "%")  # Rewriting itself must see these.
_PLAIN_STEPS = {("F", "forward"): "F", ("f", "skip"): "skip"}
_DEFAULT_ELASTICITY = 0.2
# Books print no colour tables. Their plants step to the next colour on the way from stem to leaf.
_BARK_TO_LEAF = (
    "7a5a3a 6e6a38 5f7838 4f8439 448c3a 4c9a3f 58a343 66ab47"
    " 74b24c 83b852 74b24c 66ab47 58a343 4c9a3f 448c3a 5f7838"
)


class Translation(NamedTuple):
    text: str
    system: syntax.System


def _applied(name: str, arguments: Iterable[str]) -> str:
    listed = ", ".join(arguments)
    return f"{name}({listed})" if listed else name


class _Writer:
    """Writes our lines, each with the number of the user's line that it comes from.

    A letter stays a symbol, which a `draw` rule turns into commands. A sign is written as its
    commands, unless rules look at signs and so must tell them apart.
    """

    def __init__(self, grammar: Grammar, meanings: Meanings, widths: Widths) -> None:
        self._grammar = grammar
        self._meanings = meanings
        self._widths = widths
        self._expressions = Expressions(grammar.page.constants)
        self._has_context = any(rule.left or rule.right for rule in grammar.rules)
        rules = (*grammar.rules, *grammar.drawing_rules)
        self._keeps_signs = self._has_context or not all(r.head.name[0].isalnum() for r in rules)
        self._kinds: dict[tuple[str, int], int] = {}  # Names and arities, each with its first line.
        for line, word in grammar.words():
            for symbol in word:
                self._kinds.setdefault((symbol.name, len(symbol.arguments)), line)

    def _command_for(self, name: str, count: int) -> str | None:
        """Return the command that can stand for a symbol, even as the head of a rule."""
        meaning = self._meanings.of(name, 0)
        if count > 1:
            return None
        if name in _NEVER_SYMBOLS or (name in TURNS and meaning in TURNS.values()):
            return meaning
        return _PLAIN_STEPS.get((name, meaning))

    def _name(self, name: str, count: int) -> str:
        spelt = f"digit_{name}" if name.isdecimal() and name.isascii() else ascii_name(name)
        return self._command_for(name, count) or (f"{spelt}_" if is_reserved(spelt) else spelt)

    def _is_spelt_out(self, name: str) -> bool:
        return name in _NEVER_SYMBOLS or not (name[0].isalnum() or self._keeps_signs)

    def _commands(self, name: str, arguments: list[str]) -> str:
        meaning = self._meanings.of(name, len(arguments))
        if self._widths.unit != 1:
            meaning = meaning.replace("set_width({0})", f"set_width(({{0}}) * {self._widths.unit})")
        return meaning.format(*arguments)

    def _word(
        self, word: Iterable[Symbol], line: int, parameters: Collection[str], is_final: bool = False
    ) -> str:
        written = []
        for name, own in word:
            arguments = [self._expressions.translate(each, line, parameters) for each in own]
            if is_final or self._is_spelt_out(name):
                written.append(self._commands(name, arguments))
            else:
                written.append(_applied(self._name(name, len(own)), arguments))
        return " ".join(filter(None, written))

    def _patterns(self, patterns: Iterable[Symbol], line: int) -> str:
        written = []
        for name, parameters in patterns:
            for parameter in parameters:
                if not NAME.fullmatch(parameter):
                    cause = f"expected a parameter's name; got '{shorten(parameter)}'"
                    raise refusal(f"{cause} (to match a value, write A(x) : x = 1 -> ...)", line)
            written.append(_applied(self._name(name, len(parameters)), map(variable, parameters)))
        return " ".join(written)

    def _rule(self, rule: Production, is_final: bool) -> Statement:
        line = rule.line
        parameters = [plain_name(name) for each in rule.patterns for name in each.arguments]
        parts = ["draw"] if is_final else []
        if rule.left:
            parts += [self._patterns(rule.left, line), "<"]
        parts.append(self._patterns([rule.head], line))
        if rule.right:
            parts += [">", self._patterns(rule.right, line)]
        if rule.condition:
            parts += [":", self._expressions.translate(rule.condition, line, parameters)]
        parts += ["->", self._word(rule.successor, line, parameters, is_final)]
        if rule.chance:
            parts += [":", self._expressions.translate(rule.chance, line, parameters)]
        return Statement(line, " ".join(filter(None, parts)))

    def _meaning_rules(self) -> Iterator[Statement]:
        """Yield a `draw` rule for each symbol that does something, or that no rule matches."""
        heads = {(rule.head.name, len(rule.head.arguments)) for rule in self._grammar.rules}
        for (name, count), line in self._kinds.items():
            if self._is_spelt_out(name) or self._command_for(name, count):
                continue
            parameters = [f"x{number + 1}" for number in range(count)]
            commands = self._commands(name, parameters)
            if commands or (name, count) not in heads:
                head = _applied(self._name(name, count), parameters)
                yield Statement(line, f"draw {head} -> {commands}".strip())

    def _ignore_line(self) -> Iterator[Statement]:
        settings = self._grammar.page.settings
        ignored = set(self._grammar.listed("ignore"))
        if "consider" in settings:
            ignored |= self._grammar.letters - set(self._grammar.listed("consider"))
        ignored -= {"[", "]"}
        names = {self._name(name, count): None for name, count in self._kinds if name in ignored}
        if names and self._has_context:
            line = (settings.get("ignore") or settings["consider"]).line
            yield Statement(line, f"ignore {' '.join(names)}")

    def _tropism(self) -> str:
        """Return the command that begins a system with a tropism, or nothing."""
        page = self._grammar.page
        tropism = page.settings.get("tropism")
        if tropism is None:
            return ""
        vector = tropism.text.strip("()[] ").replace(",", " ").split()
        if len(vector) != 3:
            cause = f"a tropism is three numbers, such as 0, -1, 0; got '{shorten(tropism.text)}'"
            raise refusal(cause, tropism.line)
        elasticity = self._grammar.number("elasticity")
        if elasticity is None:
            elasticity = _DEFAULT_ELASTICITY
            page.notes.add(tropism.line, f"with no line for its elasticity, that is {elasticity}")
        values = [self._expressions.translate(each, tropism.line) for each in vector]
        return _applied("tropism", [*values, f"{elasticity:.12g}"])

    def _headers(self) -> Iterator[Statement]:
        grammar = self._grammar
        settings = grammar.page.settings
        if self._meanings.angle is not None:
            yield Statement(grammar.axiom_line, f"angle {self._meanings.angle:.12g}")
        if (width := grammar.number("width")) is not None:
            in_steps = width / (grammar.number("step") or 1)
            yield Statement(settings["width"].line, f"width {in_steps:.12g}")
        elif self._widths.first is not None:
            yield Statement(grammar.axiom_line, f"width {self._widths.first:g}")
        if (seed := grammar.number("random seed")) is not None:
            yield Statement(settings["random seed"].line, f"seed {seed:.12g}")

    def lines(self, rewrites: int) -> list[Statement]:
        grammar = self._grammar
        line = grammar.axiom_line
        start = ["start", self._tropism(), self._word(grammar.axiom, line, ())]
        body = [
            *self._ignore_line(),
            Statement(line, " ".join(filter(None, start))),
            Statement(line, f"rewrites {rewrites}"),
            *(self._rule(rule, is_final=False) for rule in grammar.rules),
            *(self._rule(rule, is_final=True) for rule in grammar.drawing_rules),
            *self._meaning_rules(),
        ]
        constants = [
            Statement(value.line, f"define {variable(name)} = {value.text}")
            for name, value in self._expressions.used.items()
        ]
        self._note_unused_constants()
        return [*self._headers(), *constants, *body]

    def _note_unused_constants(self) -> None:
        page = self._grammar.page
        used = {*self._expressions.used, *(plain_name(s.text) for s in page.settings.values())}
        for name, value in page.constants.items():
            is_a_setting = (
                value.line == self._meanings.angle_line or value in page.settings.values()
            )
            if name not in used and not is_a_setting:
                page.notes.add(value.line, f"the constant '{shorten(name)}' is not used")


def translate(
    grammar: Grammar, meanings: Meanings, source: str, rewrites: int, widths: Widths
) -> Translation:
    """Return the grammar in our language, or raise `RuleError` at the user's line."""
    lines = [
        Statement(1, f"# Translated from {source}."),
        Statement(1, "lattice continuous"),
        *_Writer(grammar, meanings, widths).lines(rewrites),
    ]
    if any("next_colour" in line.text for line in lines):
        lines.insert(2, Statement(1, f"palette {_BARK_TO_LEAF}"))
    text = "".join(f"{line.text}\n" for line in lines)
    if len(text) > MAX_CHARACTERS:
        longest = max(lines, key=lambda line: len(line.text))
        cause = f"in our language it would have more than {MAX_CHARACTERS:,} characters"
        raise refusal(cause, longest.line)
    try:
        return Translation(text, parse(text))
    except RuleError as error:
        raise refusal(error.cause, lines[error.line - 1].line) from None
