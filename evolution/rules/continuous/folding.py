"""Turning expressions into postfix code, with whatever is constant worked out."""

from collections.abc import Mapping, Sequence

from evolution.rules.continuous import arithmetic
from evolution.rules.continuous.arithmetic import NUMBER, OPERATIONS, PARAMETER, RANDOM
from evolution.rules.continuous.syntax import Binary, Expression, Name, Number, Unary

Code = list[tuple[int, float]]  # As `INSTRUCTION`s.


def _operation_and_operands(expression: Expression) -> tuple[int, Sequence[Expression]]:
    if isinstance(expression, Binary):
        return OPERATIONS.index(expression.operator), (expression.left, expression.right)
    if isinstance(expression, Unary):
        name = "negate" if expression.operator == "-" else expression.operator
        return OPERATIONS.index(name), (expression.operand,)
    assert not isinstance(expression, Number | Name)
    return OPERATIONS.index(expression.function), expression.arguments


def _is_number(code: Code) -> bool:
    return len(code) == 1 and code[0][0] == NUMBER


def postfix(
    expression: Expression, parameters: Sequence[str], constants: Mapping[str, float]
) -> Code:
    if isinstance(expression, Number):
        return [(NUMBER, arithmetic.clamped(expression.value))]
    if isinstance(expression, Name):
        if expression.name in parameters:
            return [(PARAMETER, parameters.index(expression.name))]
        return [(NUMBER, constants[expression.name])]

    operation, operands = _operation_and_operands(expression)
    codes = [postfix(operand, parameters, constants) for operand in operands]
    if operation == RANDOM or not all(map(_is_number, codes)):
        return [*(instruction for code in codes for instruction in code), (operation, 0)]
    first, *second = (float(code[0][1]) for code in codes)
    if second:
        return [(NUMBER, arithmetic.of_two(operation, first, second[0]))]
    return [(NUMBER, arithmetic.of_one(operation, first))]


def constant_value(expression: Expression, constants: Mapping[str, float]) -> float | None:
    """Return the value of an expression that has no parameters, or None if it is random."""
    code = postfix(expression, (), constants)
    return float(code[0][1]) if _is_number(code) else None
