"""Working out expressions, which are kept in postfix order. Angles are in degrees."""

import math

import numpy as np

from evolution.arrays import FloatArray, RecordArray, UInt64Array
from evolution.kernels import helper, inlined
from evolution.randomness import uniform
from evolution.rules.limits import MAX_VALUE

# `value` is a number itself, or a parameter's position.
INSTRUCTION = np.dtype([("operation", "i8"), ("value", "f8")])

OF_ONE = (
    *("negate", "!", "sin", "cos", "tan", "asin", "acos", "atan"),
    *("sqrt", "exp", "log", "abs", "sign", "floor", "ceil", "trunc", "round"),
)
OF_TWO = (
    *("+", "-", "*", "/", "%", "^", "<", ">", "<=", ">=", "==", "!=", "&&", "||"),
    *("atan2", "min", "max", "random"),
)
OPERATIONS = ("number", "parameter", *OF_ONE, *OF_TWO)
FUNCTIONS = {
    name: 1 if name in OF_ONE else 2
    for name in (*OF_ONE, *OF_TWO)
    if name.isalnum() and name != "negate"
}

NUMBER, PARAMETER = range(2)
_FIRST_OF_TWO = 2 + len(OF_ONE)
_NEGATE, _NOT, _SIN, _COS, _TAN, _ASIN, _ACOS, _ATAN = range(2, 10)
_SQRT, _EXP, _LOG, _ABS, _SIGN, _FLOOR, _CEIL, _TRUNC, _ROUND = range(10, _FIRST_OF_TWO)
_ADD, _SUBTRACT, _MULTIPLY, _DIVIDE, _REMAINDER, _POWER = range(_FIRST_OF_TWO, _FIRST_OF_TWO + 6)
_LESS, _GREATER, _AT_MOST, _AT_LEAST, _EQUAL, _UNEQUAL, _AND, _OR = range(_POWER + 1, _POWER + 9)
_ATAN2, _MIN, _MAX, RANDOM = range(_OR + 1, len(OPERATIONS))

_LARGEST_EXPONENT = 20.0  # e to this power is past `MAX_VALUE`.


@inlined
def clamped(value: float) -> float:
    return min(max(value, -MAX_VALUE), MAX_VALUE)


@inlined
def _truth(holds: bool) -> float:
    return 1.0 if holds else 0.0


@helper
def cosine_and_sine(degrees: float) -> tuple[float, float]:
    """Return both. They are exact for quarter turns, so that flat figures stay flat."""
    cosine = math.cos(math.radians(degrees))
    sine = math.sin(math.radians(degrees))
    if degrees / 90 == math.floor(degrees / 90):
        return float(round(cosine)), float(round(sine))
    return cosine, sine


@helper
def _trigonometry(operation: int, value: float) -> float:
    if operation == _ATAN:
        return math.degrees(math.atan(value))
    if operation in (_ASIN, _ACOS):
        if abs(value) > 1:
            return 0.0
        return math.degrees(math.asin(value) if operation == _ASIN else math.acos(value))
    cosine, sine = cosine_and_sine(value)
    if operation == _TAN:
        return sine / cosine if cosine else 0.0
    return sine if operation == _SIN else cosine


@helper
def _whole(operation: int, value: float) -> float:
    if operation == _FLOOR:
        return float(math.floor(value))
    if operation == _CEIL:
        return float(math.ceil(value))
    half = 0.5 if operation == _ROUND else 0.0
    return math.copysign(math.floor(abs(value) + half), value)


@helper
def of_one(operation: int, value: float) -> float:
    """Return the result of an operation on one value, or 0 where it is undefined."""
    if operation == _NEGATE:
        return -value
    if operation == _NOT:
        return _truth(value == 0)
    if operation <= _ATAN:
        return clamped(_trigonometry(operation, value))
    if operation == _SQRT:
        return math.sqrt(max(value, 0.0))
    if operation == _EXP:
        return clamped(math.exp(min(value, _LARGEST_EXPONENT)))
    if operation == _LOG:
        return math.log(value) if value > 0 else 0.0
    if operation == _ABS:
        return abs(value)
    if operation == _SIGN:
        return _truth(value > 0) - _truth(value < 0)
    return _whole(operation, value)


@helper
def _power(base: float, exponent: float) -> float:
    if base == 0:
        return _truth(exponent == 0)
    if base < 0 and exponent != math.floor(exponent):
        return 0.0
    if exponent * math.log(abs(base)) > _LARGEST_EXPONENT:
        is_negative = base < 0 and exponent % 2 == 1
        return -MAX_VALUE if is_negative else MAX_VALUE
    return math.pow(base, exponent)


@helper
def _holds(operation: int, left: float, right: float) -> bool:
    if operation in (_LESS, _AT_LEAST):
        return (left < right) == (operation == _LESS)
    if operation in (_GREATER, _AT_MOST):
        return (left > right) == (operation == _GREATER)
    if operation in (_EQUAL, _UNEQUAL):
        return (left == right) == (operation == _EQUAL)
    if operation == _AND:
        return left != 0 and right != 0
    return left != 0 or right != 0


@helper
def of_two(operation: int, left: float, right: float) -> float:
    """Return the result of an operation on two values, or 0 where it is undefined."""
    if operation == _ADD:
        return clamped(left + right)
    if operation == _SUBTRACT:
        return clamped(left - right)
    if operation == _MULTIPLY:
        return clamped(left * right)
    if operation == _DIVIDE:
        return clamped(left / right) if right else 0.0
    if operation == _REMAINDER:
        return left % right if right else 0.0
    if operation == _POWER:
        return clamped(_power(left, right))
    if operation <= _OR:
        return _truth(_holds(operation, left, right))
    if operation == _ATAN2:
        return math.degrees(math.atan2(left, right))
    return min(left, right) if operation == _MIN else max(left, right)


@helper
def evaluate(
    code: RecordArray, parameters: FloatArray, stack: FloatArray, stream: UInt64Array
) -> float:
    """Return the value of an expression, which is given as `INSTRUCTION`s."""
    top = -1
    for instruction in code:
        operation = instruction["operation"]
        if operation == NUMBER:
            top += 1
            stack[top] = instruction["value"]
        elif operation == PARAMETER:
            top += 1
            stack[top] = parameters[int(instruction["value"])]
        elif operation < _FIRST_OF_TWO:
            stack[top] = of_one(operation, stack[top])
        elif operation == RANDOM:
            top -= 1
            stack[top] += uniform(stream) * (stack[top + 1] - stack[top])
        else:
            top -= 1
            stack[top] = of_two(operation, stack[top], stack[top + 1])
    return float(stack[0])
