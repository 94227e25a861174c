"""From a `RuleSet` to text that parses back to an equal one."""

from evolution.rules.syntax import (
    Branch,
    Expression,
    Item,
    Negation,
    Number,
    Parameter,
    Repeat,
    Rule,
    RuleSet,
    Successor,
)

_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2}
_SIGN_BINDING = 3


def to_text(rule_set: RuleSet) -> str:
    lines = [f"lattice {rule_set.lattice}"]
    if rule_set.arithmetic != "real":
        lines.append(f"arithmetic {rule_set.arithmetic}")
    lines.append(" ".join(["start", *_items(rule_set.start)]))
    lines.append(f"rewrites {rule_set.rewrites}")
    lines += [
        " ".join([rule_label(rule), "->", *_items(rule.successor)]) for rule in rule_set.rules
    ]
    return "\n".join(lines) + "\n"


def rule_labels(rule_set: RuleSet) -> list[str]:
    """By the rule numbers that the form's cells have."""
    return ["start", *map(rule_label, rule_set.rules)]


def rule_label(rule: Rule) -> str:
    """A rule's head and condition."""
    words = [_applied(rule.name, list(rule.parameters))]
    if condition := rule.condition:
        left, right = _expression(condition.left), _expression(condition.right)
        words += [":", left, condition.comparison, right]
    return " ".join(words)


def _applied(name: str, arguments: list[str]) -> str:
    return f"{name}({', '.join(arguments)})" if arguments else name


def _items(items: Successor) -> list[str]:
    return [_item(item) for item in items]


def _item(item: Item) -> str:
    if isinstance(item, Branch):
        return " ".join(["[", *_items(item.items), "]"])
    if isinstance(item, Repeat):
        return " ".join(["{", *_items(item.items), f"}}({_expression(item.count)})"])
    return _applied(item.name, [_expression(argument) for argument in item.arguments])


def _expression(expression: Expression, least_binding: int = 0) -> str:
    if isinstance(expression, Number):
        return repr(float(expression.value)).removesuffix(".0")
    if isinstance(expression, Parameter):
        return expression.name
    if isinstance(expression, Negation):
        return "-" + _expression(expression.operand, _SIGN_BINDING)
    binding = _BINDING[expression.operator]
    # Rounding and clamping make even + and * depend on their order, so the right side keeps it.
    left = _expression(expression.left, binding)
    text = f"{left} {expression.operator} {_expression(expression.right, binding + 1)}"
    return f"({text})" if binding < least_binding else text
