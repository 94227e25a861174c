"""Collecting like terms, so that `n + 3 - 1 + n` becomes `n * 2 + 2`."""

from evolution.rules.limits import MAX_VALUE
from evolution.rules.syntax import Expression, Negation, Number, Operation, Parameter, negated

_ONE = Number(1)

Terms = dict[Expression, float]  # Each term's factor. The constant is the factor of `_ONE`.


def collected(expression: Expression) -> Expression:
    """Return an expression with its like terms added up, if that makes it no longer."""
    terms = {term: factor for term, factor in _terms(expression).items() if factor}
    if any(abs(factor) > MAX_VALUE for factor in terms.values()):
        return expression
    total: Expression | None = None
    for term in sorted(terms, key=lambda term: (terms[term] < 0, term == _ONE)):
        factor = terms[term]
        if total is None:
            total = _times(term, factor)
        else:
            total = Operation(total, "-" if factor < 0 else "+", _times(term, abs(factor)))
    total = total or Number(0)
    return total if _size(total) <= _size(expression) else expression


def _terms(expression: Expression, factor: float = 1) -> Terms:
    if isinstance(expression, Number):
        return {_ONE: factor * expression.value}
    if isinstance(expression, Negation):
        return _terms(expression.operand, -factor)
    if isinstance(expression, Parameter):
        return {expression: factor}
    left = expression.left
    right = expression.right
    if expression.operator in "+-":
        terms = _terms(left, factor)
        for term, added in _terms(right, factor if expression.operator == "+" else -factor).items():
            terms[term] = terms.get(term, 0) + added
        return terms
    if expression.operator == "*" and isinstance(right, Number):
        return _terms(left, factor * right.value)
    if expression.operator == "*" and isinstance(left, Number):
        return _terms(right, factor * left.value)
    return {expression: factor}


def _times(term: Expression, factor: float) -> Expression:
    if term == _ONE:
        return Number(factor)
    if abs(factor) == 1:
        return term if factor > 0 else negated(term)
    return Operation(term, "*", Number(factor))


def _size(expression: Expression) -> int:
    if isinstance(expression, Operation):
        return 1 + _size(expression.left) + _size(expression.right)
    return 1 + _size(expression.operand) if isinstance(expression, Negation) else 1
