"""A slow, literal rewriter and turtle for continuous systems, which the kernels must agree with.

A word is a list of (name, values, rule number). It shares only the syntax tree with the engine.
"""

import math
import operator

import numpy as np

from evolution.randomness import streams_for, uniform
from evolution.rules.commands import full_name
from evolution.rules.continuous.syntax import Binary, Name, Number, Repeat, Unary

_FUNCTIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": operator.mod,
    "^": math.pow,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "&&": lambda a, b: bool(a and b),
    "||": lambda a, b: bool(a or b),
    "sin": lambda a: math.sin(math.radians(a)),
    "cos": lambda a: math.cos(math.radians(a)),
    "tan": lambda a: math.tan(math.radians(a)),
    "asin": lambda a: math.degrees(math.asin(a)),
    "acos": lambda a: math.degrees(math.acos(a)),
    "atan": lambda a: math.degrees(math.atan(a)),
    "atan2": lambda a, b: math.degrees(math.atan2(a, b)),
    "sign": np.sign,
    "round": lambda a: math.trunc(a + math.copysign(0.5, a)),
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log", "floor", "ceil", "trunc")},
    **{"abs": abs, "min": min, "max": max},
}


def dice(seed, number):
    stream = streams_for(seed, number, 1)[0]

    def throw():
        with np.errstate(over="ignore"):
            return uniform(stream)

    return throw


def value(expression, names, throw=None):
    if isinstance(expression, Number):
        return expression.value
    if isinstance(expression, Name):
        return names[expression.name]
    if isinstance(expression, Unary):
        operand = value(expression.operand, names, throw)
        return -operand if expression.operator == "-" else float(not operand)
    if isinstance(expression, Binary):
        function, operands = expression.operator, (expression.left, expression.right)
    else:
        function, operands = expression.function, expression.arguments
    values = [value(operand, names, throw) for operand in operands]
    if function == "random":
        return values[0] + throw() * (values[1] - values[0])
    try:
        return min(max(float(_FUNCTIONS[function](*values)), -1e6), 1e6)
    except (ValueError, ZeroDivisionError):
        return 0.0


def written(items, names, throw, number):
    word = []
    for item in items:
        if isinstance(item, Repeat):
            for _ in range(int(value(item.count, names, throw))):
                word += written(item.items, names, throw, number)
        else:
            values = [value(argument, names, throw) for argument in item.arguments]
            word.append((full_name(item.name), values, number))
    return word


def end_of_branch(word, at):
    """The position of the bracket that closes the branch in which `at` lies."""
    depth = 0
    while at < len(word) and (depth or word[at][0] != "]"):
        depth += (word[at][0] == "[") - (word[at][0] == "]")
        at += 1
    return at


def path_to(word, at, ignored):
    """The symbols from the root up to a position."""
    branches = [[]]
    for symbol in word[:at]:
        if symbol[0] == "[":
            branches.append([])
        elif symbol[0] == "]":
            branches = branches[:-1] or branches
        elif symbol[0] not in ignored:
            branches[-1].append(symbol)
    return [symbol for branch in branches for symbol in branch]


def after(word, at, patterns, ignored):
    """The symbols that a right context is compared with."""
    found = []
    for pattern in patterns:
        at += 1
        if pattern.name == "]":
            at = end_of_branch(word, at)
        while at < len(word):
            if word[at][0] == "[" and pattern.name != "[":
                at = end_of_branch(word, at + 1)
            elif word[at][0] not in ignored:
                found.append(word[at])
                break
            at += 1
    return found


def bindings(rule, word, at, ignored):
    before = path_to(word, at, ignored)[-len(rule.left) :] if rule.left else []
    symbols = [*before, word[at], *after(word, at, rule.right, ignored)]
    patterns = [*rule.left, rule.head, *rule.right]
    wanted = [(full_name(pattern.name), len(pattern.parameters)) for pattern in patterns]
    if len(before) != len(rule.left) or wanted != [(name, len(v)) for name, v, _ in symbols]:
        return None
    return dict(zip(rule.parameters, [v for _, values, _ in symbols for v in values], strict=True))


def choose(rules, word, at, ignored, constants, throw):
    chosen, total = None, 0
    for number, rule in enumerate(rules, start=1):
        bound = bindings(rule, word, at, ignored)
        if bound is None or (chosen and rule.chance is None):
            continue
        names = constants | bound
        if rule.condition is None or value(rule.condition, names, throw):
            if rule.chance is None:
                return number, rule, names
            weight = max(value(rule.chance, names, throw), 0)
            total += weight
            if throw() * total < weight:
                chosen = number, rule, names
    return chosen


def rewritten(word, rules, ignored, constants, throw, keeps_numbers=False):
    result, at = [], 0
    while at < len(word):
        if chosen := choose(rules, word, at, ignored, constants, throw):
            number, rule, names = chosen
            result += written(
                rule.successor, names, throw, word[at][2] if keeps_numbers else number
            )
        elif word[at][0] == "cut":
            at = end_of_branch(word, at) - 1
        else:
            result.append(word[at])
        at += 1
    return result


def final_word(system):
    constants = {}
    for name, expression in system.constants:
        constants[name] = value(expression, constants)
    ignored = set(map(full_name, system.ignored))
    word = written(system.start, constants, dice(system.seed, 1000), 0)
    for number in range(system.rewrites):
        word = rewritten(word, system.rules, ignored, constants, dice(system.seed, number))
    if system.drawing:
        word = rewritten(word, system.drawing, ignored, constants, dice(system.seed, 1001), True)
    return rewritten(word, (), ignored, constants, None)


def rotated(frame, axis, radians):
    """Rodrigues' formula, for each row of a frame."""
    axis = axis / np.linalg.norm(axis)
    along = np.outer(frame @ axis, axis)
    return along + (frame - along) * math.cos(radians) + np.cross(axis, frame) * math.sin(radians)


# The row of the frame (heading, left, up) about which each turns, and which way.
_TURNS = {
    "left": (2, 1),
    "right": (2, -1),
    "up": (1, -1),
    "down": (1, 1),
    "clockwise": (0, 1),
    "counterclockwise": (0, -1),
}


def turned(frame, name, degrees):
    row, sense = _TURNS[name]
    return rotated(frame, frame[row], math.radians(sense * degrees))


def bent(frame, x, y, z, susceptibility):
    axis = np.cross(frame[0], [x, y, z])
    torque = np.linalg.norm(axis)
    return rotated(frame, axis, susceptibility * torque) if torque > 1e-12 else frame


def levelled(frame):
    left = np.cross([0, 1, 0], frame[0])
    if np.linalg.norm(left) < 1e-12:
        return frame
    left = left / np.linalg.norm(left)
    return np.array([frame[0], left, np.cross(frame[0], left)])


def drooped(frame, amount):
    radians = amount * np.linalg.norm(np.cross(frame[0], [0, 1, 0]))
    return turned(frame, "down", np.degrees(radians))


def changed(state, name, values, throw):
    """The turtle's state after a command that neither moves nor branches."""
    frame = state["frame"]
    verb, _, what = name.partition("_")
    if name in _TURNS:
        degrees = values[0] if values else state["angle"]
        is_mirrored = state["mirrored"] and name in ("left", "right")
        return state | {"frame": turned(frame, name, -degrees if is_mirrored else degrees)}
    if verb == "add":
        return state | {what: state[what] + values[0]}
    if verb in ("set", "scale"):
        return state | {what: values[0] * (state[what] if verb == "scale" else 1)}
    if name == "wiggle":
        for way in ("left", "up", "clockwise"):
            frame = turned(frame, way, values[0] * (2 * throw() - 1))
        return state | {"frame": frame}
    changes = {
        "level": lambda: {"frame": levelled(frame)},
        "bend": lambda: {"frame": bent(frame, *values)},
        "mirror": lambda: {"mirrored": bool(values[0]) if values else not state["mirrored"]},
        "relative_width": lambda: {"least_width": [*values, 0][0]},
        "droop": lambda: {"frame": drooped(frame, *values)},
        "swap_heading": lambda: {"frame": state["spare"], "spare": frame},
        "tropism": lambda: {"tropism": values},
        "colour": lambda: {"colour": int(values[0]) % 8},
        "next_colour": lambda: {"colour": (state["colour"] + int([*values, 1][0])) % 8},
    }
    return state | changes.get(name, dict)()


def without_repeats(corners):
    kept = []
    for corner in corners:
        if not kept or not np.allclose(corner, kept[-1], rtol=0, atol=1e-9):
            kept.append(corner)
    is_closed = len(kept) > 1 and np.allclose(kept[0], kept[-1], rtol=0, atol=1e-9)
    return kept[:-1] if is_closed else kept


def draw(system):
    """Return segments, each with its parent, depth, rule and colour after it, and polygons."""
    frame = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]], float)
    state = {"place": np.zeros(3), "frame": frame, "spare": frame, "mirrored": False, "step": 1}
    state |= {"angle": system.angle, "width": system.width, "colour": 0, "parent": -1}
    state |= {"tropism": (0, 0, 0, 0)}
    throw = dice(system.seed, 1002)
    stack, opened, segments, polygons = [], [], [], []
    for name, values, rule in final_word(system):
        if name in ("forward", "backward", "stroke", "skip", "glide"):
            length = (values[0] if values else state["step"]) * (-1 if name == "backward" else 1)
            start = state["place"]
            state = state | {"place": start + length * state["frame"][0]}
            if opened and name not in ("stroke", "glide"):
                opened[-1] += [state["place"]] if opened[-1] else [start, state["place"]]
            if name not in ("skip", "glide"):
                tags = [state["parent"], len(stack), rule, state["colour"]]
                width = abs(state["width"])
                if "least_width" in state:
                    width = max(width * abs(length), state["least_width"])
                segments.append([*start, *state["place"], width / 2, *tags])
                state["parent"] = len(segments) - 1
                state["frame"] = bent(state["frame"], *state["tropism"])
        elif name == "[":
            stack.append(state)
        elif name == "]":
            state = stack.pop() if stack else state
        elif name == "begin_polygon":
            opened.append([])
        elif name == "vertex" and opened:
            opened[-1].append(state["place"])
        elif name == "end_polygon" and opened:
            polygons.append(without_repeats(opened.pop()))
        else:
            state = changed(state, name, values, throw)
    return segments, [corners for corners in polygons if len(corners) > 2]
