"""Reading the parts of one line of a continuous system, by recursive descent.

Breeding reads whole systems while people wait, and this is many times quicker than a parser table.
"""

import re
from collections.abc import Callable
from typing import NamedTuple, NoReturn, TypeVar

from evolution.errors import RuleError, shorten, suggestion
from evolution.rules.continuous.arithmetic import FUNCTIONS
from evolution.rules.continuous.commands import KEYWORDS
from evolution.rules.continuous.syntax import (
    CLOSE,
    OPEN,
    Binary,
    Call,
    Expression,
    Item,
    Module,
    Name,
    Number,
    Pattern,
    Production,
    Repeat,
    Successor,
    Unary,
)
from evolution.rules.limits import MAX_NESTING, MAX_OPERATORS, MAX_PARAMETERS, MAX_VALUE
from evolution.rules.syntax import Place

Part = TypeVar("Part")

# How tightly each operator binds. A sign comes between a product and a power.
BINDING = {
    "||": 1,
    "&&": 2,
    **dict.fromkeys(("<", ">", "<=", ">=", "==", "!="), 3),
    **dict.fromkeys(("+", "-"), 4),
    **dict.fromkeys(("*", "/", "%"), 5),
    "^": 7,
}
SIGN_BINDING = 6

_TOKEN = re.compile(
    r"(?P<name>[A-Za-z_][A-Za-z0-9_]*+)"
    r"|(?P<number>(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?)"
    r"|(?P<arrow>-->|->|=>|::=|→|⟶|=(?!=))"
    r"|(?P<mark>[<>=!]=|&&|\|\||\S)"
)
_TURN_MARKS = ("<", ">", "^", "/", "\\")
_MOST_DEPTH = 4 * MAX_NESTING  # Of this parser's own recursion.


class _Token(NamedTuple):
    kind: str
    text: str
    column: int


class LineParser:
    """Reads a line that has no comment, from left to right. Each method takes what it returns."""

    def __init__(self, line: str, number: int, constants: set[str]) -> None:
        self._number = number
        self._constants = constants
        self._parameters: list[str] = []
        self._tokens = [
            _Token(found.lastgroup or "", found[0], found.start() + 1)
            for found in _TOKEN.finditer(line)
        ]
        self._tokens.append(_Token("end", "", len(line.rstrip()) + 1))
        self._at = 0
        self._depth = 0
        self._operators = 0

    @property
    def _next(self) -> _Token:
        return self._tokens[self._at]

    @property
    def has_ended(self) -> bool:
        return self._next.kind == "end"

    def refuse(self, cause: str, token: _Token | None = None) -> NoReturn:
        raise RuleError(cause, self._number, (token or self._next).column)

    def _refuse_next(self, expected: str, hint: str = "") -> NoReturn:
        got = "the end of the line" if self.has_ended else f"'{shorten(self._next.text)}'"
        self.refuse(f"expected {expected}; got {got}{hint}")

    def _take(self) -> _Token:
        self._at += 1
        return self._tokens[self._at - 1]

    def _accept(self, text: str) -> bool:
        """Take the next token if it is this one, and return whether it was."""
        is_next = self._next.text == text
        self._at += is_next
        return is_next

    def _expect(self, text: str, expected: str = "") -> None:
        if not self._accept(text):
            self._refuse_next(expected or f"'{text}'")

    def end(self) -> None:
        if not self.has_ended:
            self._refuse_next("the end of the line")

    def keyword(self) -> str | None:
        """Return the keyword that begins the line, if one does."""
        if self._next.text not in KEYWORDS:
            return None
        keyword = self._take().text
        self.separator()
        return keyword

    def separator(self) -> None:
        """Pass over a colon or an equals sign, if there is one."""
        self._at += self._next.kind == "arrow" or self._next.text == ":"

    def name(self, expected: str = "a name") -> str:
        if self._next.kind != "name":
            self._refuse_next(expected)
        return self._take().text

    def whole_number(self, keyword: str) -> int:
        text = self._next.text
        if self._next.kind != "number" or not float(text).is_integer():
            self._refuse_next(f"a whole number, 0 or more, for {keyword}")
        self._take()
        return int(float(text))

    def _in_parentheses(self, read_one: Callable[[], Part]) -> tuple[Part, ...]:
        """Return a list in parentheses, or nothing if there are none."""
        if not self._accept("("):
            return ()
        parts = [read_one()]
        while self._accept(","):
            if len(parts) == MAX_PARAMETERS:
                self.refuse(f"a symbol may have at most {MAX_PARAMETERS} parameters")
            parts.append(read_one())
        self._expect(")", "',' or ')'")
        return tuple(parts)

    def _nested(self, read: Callable[[], Part], cost: int = _MOST_DEPTH // MAX_NESTING) -> Part:
        self._depth += cost
        if self._depth > _MOST_DEPTH:
            self.refuse(f"parentheses and repeats may nest at most {MAX_NESTING} deep")
        part = read()
        self._depth -= cost
        return part

    def expression(self) -> Expression:
        self._operators = 0
        return self._operation(0)

    def _count_operator(self) -> None:
        self._operators += 1
        if self._operators > MAX_OPERATORS:
            self.refuse(f"an expression may have at most {MAX_OPERATORS} operators")

    def _operation(self, looser_than: int) -> Expression:
        """Return operands joined by the operators that bind more tightly than `looser_than`."""
        left = self._operand()
        while (binding := BINDING.get(self._next.text, 0)) > looser_than:
            self._count_operator()
            operator = self._take().text
            groups_to_the_right = operator == "^"
            left = Binary(left, operator, self._operation(binding - groups_to_the_right))
        return left

    def _operand(self) -> Expression:
        token = self._next
        if token.kind == "number":
            return Number(min(float(self._take().text), MAX_VALUE))
        if token.text in ("-", "+", "!"):
            self._take()
            return self._signed(token.text)
        if self._accept("("):
            inner = self._nested(lambda: self._operation(0))
            self._expect(")", "an operator or ')'")
            return inner
        name = self.name("a number, a parameter or a constant")
        if self._next.text == "(":
            return self._call(token)
        if name not in self._parameters and name not in self._constants:
            hint = suggestion(name, [*self._parameters, *sorted(self._constants)])
            self.refuse(
                f"'{shorten(name)}' is no parameter of this line, and no constant{hint}", token
            )
        return Name(name)

    def _signed(self, sign: str) -> Expression:
        operand = self._nested(lambda: self._operation(SIGN_BINDING), cost=1)
        if sign == "+":
            return operand
        if sign == "-" and isinstance(operand, Number):
            return Number(-operand.value)
        self._count_operator()
        return Unary(sign, operand)

    def _call(self, function: _Token) -> Call:
        name = function.text
        if name not in FUNCTIONS:
            self.refuse(
                f"'{shorten(name)}' is not a function{suggestion(name, FUNCTIONS)}", function
            )
        self._count_operator()
        arguments = self._nested(lambda: self._in_parentheses(lambda: self._operation(0)))
        if len(arguments) != FUNCTIONS[name]:
            self.refuse(f"{name} takes {FUNCTIONS[name]} value(s); got {len(arguments)}", function)
        return Call(name, arguments)

    def _symbol_name(self, expected: str) -> str:
        if self._next.text in KEYWORDS:
            self.refuse(f"'{self._next.text}' is a keyword, and cannot be a symbol")
        return self.name(expected)

    def successor(self) -> Successor:
        """Return items up to the end of the line, a colon or a closing brace."""
        items: list[Item] = []
        while self._next.text not in ("", ":", "}"):
            place = Place(self._number, self._next.column)
            if self._next.text in (OPEN, CLOSE):
                items.append(Module(self._take().text, (), place))
            elif self._accept("{"):
                items.append(self._nested(self._repeat))
            else:
                is_mark = self._next.text in _TURN_MARKS
                name = self._take().text if is_mark else self._symbol_name("a symbol, '[' or '{'")
                items.append(Module(name, self._in_parentheses(self.expression), place))
        return tuple(items)

    def _repeat(self) -> Repeat:
        items = self.successor()
        self._expect("}")
        self._expect("(", "the repeat's count, as in { F }(4)")
        count = self.expression()
        self._expect(")", "an operator or ')'")
        return Repeat(items, count)

    def _new_parameter(self) -> str:
        if self._next.text in self._parameters:
            self.refuse(f"the parameter '{shorten(self._next.text)}' is named twice")
        self._parameters.append(self.name("a parameter's name"))
        return self._parameters[-1]

    def _patterns(self, with_brackets: bool = False) -> tuple[Pattern, ...]:
        """Return one or more symbols with their parameters."""
        patterns = []
        while True:
            if with_brackets and self._next.text in (OPEN, CLOSE):
                patterns.append(Pattern(self._take().text))
            elif self._next.kind == "name" or not patterns:
                name = self._symbol_name("a symbol")
                patterns.append(Pattern(name, self._in_parentheses(self._new_parameter)))
            else:
                return tuple(patterns)
            if len(patterns) > MAX_NESTING:
                self.refuse(f"a context may have at most {MAX_NESTING} symbols")

    def production(self) -> Production:
        first = self._next
        left: tuple[Pattern, ...] = ()
        heads = self._patterns()
        if self._accept("<"):
            left = heads
            heads = self._patterns()
        right = self._patterns(with_brackets=True) if self._accept(">") else ()
        condition = self.expression() if self._accept(":") else None
        if self._next.kind != "arrow":
            self._refuse_next("'->' and the rule's successor", suggestion(first.text, KEYWORDS))
        if len(heads) > 1:
            self.refuse(f"a rule rewrites one symbol; this has {len(heads)}", first)
        self._take()
        successor = self.successor()
        chance = self.expression() if self._accept(":") else None
        return Production(heads[0], successor, condition, left, right, chance)
