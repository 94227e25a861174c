"""From a `System` to text that parses back to an equal one."""

from collections.abc import Iterable

from evolution.rules.continuous.line_parser import BINDING, SIGN_BINDING
from evolution.rules.continuous.syntax import (
    Call,
    Expression,
    Name,
    Number,
    Pattern,
    Production,
    Repeat,
    Successor,
    System,
    Unary,
)

_DEFAULTS = System(start=())


def to_text(system: System) -> str:
    lines = ["lattice continuous"]
    for keyword in ("angle", "width", "seed"):
        if getattr(system, keyword) != getattr(_DEFAULTS, keyword):
            lines.append(f"{keyword} {_number(getattr(system, keyword))}")
    if system.palette:
        lines.append(" ".join(["palette", *system.palette]))
    lines += [f"define {name} = {expression_text(value)}" for name, value in system.constants]
    if system.ignored:
        lines.append(" ".join(["ignore", *system.ignored]))
    lines.append(" ".join(["start", *_words(system.start)]))
    lines.append(f"rewrites {system.rewrites}")
    lines += map(_production, system.rules)
    lines += (f"draw {_production(rule)}" for rule in system.drawing)
    return "\n".join(lines) + "\n"


def rule_labels(system: System) -> list[str]:
    """Return a label for each rule number that a figure's parts can have."""
    return ["start", *map(_label, system.rules)]


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _applied(name: str, arguments: Iterable[str]) -> str:
    listed = ", ".join(arguments)
    return f"{name}({listed})" if listed else name


def _patterns(patterns: Iterable[Pattern]) -> list[str]:
    return [_applied(pattern.name, pattern.parameters) for pattern in patterns]


def _label(rule: Production) -> str:
    """Return a rule's head, with its contexts and its condition."""
    words = _patterns([rule.head])
    if rule.left:
        words = [*_patterns(rule.left), "<", *words]
    if rule.right:
        words += [">", *_patterns(rule.right)]
    if rule.condition is not None:
        words += [":", expression_text(rule.condition)]
    return " ".join(words)


def _production(rule: Production) -> str:
    words = [_label(rule), "->", *_words(rule.successor)]
    if rule.chance is not None:
        words += [":", expression_text(rule.chance)]
    return " ".join(words)


def _words(items: Successor) -> list[str]:
    words = []
    for item in items:
        if isinstance(item, Repeat):
            words += ["{", *_words(item.items), f"}}({expression_text(item.count)})"]
        else:
            words.append(_applied(item.name, map(expression_text, item.arguments)))
    return words


def expression_text(expression: Expression, least_binding: int = 0) -> str:
    """Return an expression, in parentheses if it binds less tightly than `least_binding`."""
    if isinstance(expression, Name):
        return expression.name
    if isinstance(expression, Call):
        return _applied(expression.function, map(expression_text, expression.arguments))
    if isinstance(expression, Number):
        text = _number(expression.value)
        binding = SIGN_BINDING if text.startswith("-") else least_binding
    elif isinstance(expression, Unary):
        text = expression.operator + expression_text(expression.operand, SIGN_BINDING)
        binding = SIGN_BINDING
    else:
        binding = BINDING[expression.operator]
        groups_to_the_right = expression.operator == "^"
        left = expression_text(expression.left, binding + groups_to_the_right)
        right = expression_text(expression.right, binding + (not groups_to_the_right))
        text = f"{left} {expression.operator} {right}"
    return f"({text})" if binding < least_binding else text
