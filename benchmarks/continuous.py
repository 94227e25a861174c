"""Growing a million segments, beside rewriting strings and walking a plain Python turtle.

The two take turns, and each is timed in CPU seconds from its rules to its finished segments.
"""

from collections.abc import Callable
from functools import partial
from math import cos, radians, sin
from time import process_time

import numpy as np

from benchmarks.measuring import report
from evolution import grow
from evolution.search.designs import figure_of

_REPEATS = 9
_WORDS = {"+": "left", "-": "right", "&": "down", "/": "clockwise"}
# Each has an axiom, rules, an angle and a count of rewrites.
_SYSTEMS = {
    "Snowflake edge": ("F", {"F": "F+F--F+F"}, 60, 10),
    "Bush in 3D": ("F", {"F": "F[&F]/[+F]/F"}, 25, 10),
}
_EXPLOSIONS = {
    "doubling": "start F\nF -> F F",
    "no drawing": "start F A\nA -> A A A",
    "slow growth": "start A\nA -> { F }(9000) A",
    "long context": "start A\nignore A\nB < A -> A\nA -> A A",
    "empty repeats": "start F A\nA -> { { }(1e6) }(1e6)",
}

Vector = tuple[float, float, float]


def _turned(one: Vector, other: Vector, cosine: float, sine: float) -> tuple[Vector, Vector]:
    (a, b, c), (d, e, f) = one, other
    return (
        (a * cosine + d * sine, b * cosine + e * sine, c * cosine + f * sine),
        (d * cosine - a * sine, e * cosine - b * sine, f * cosine - c * sine),
    )


def _plain(axiom: str, rules: dict[str, str], angle: float, rewrites: int) -> object:
    word = axiom
    for _ in range(rewrites):
        word = "".join([rules.get(letter, letter) for letter in word])
    cosine = cos(radians(angle))
    sine = sin(radians(angle))
    place = (0.0, 0.0, 0.0)
    heading = (0.0, 1.0, 0.0)
    left = (-1.0, 0.0, 0.0)
    up = (0.0, 0.0, 1.0)
    stack = []
    segments = []
    for letter in word:
        if letter == "F":
            end = (place[0] + heading[0], place[1] + heading[1], place[2] + heading[2])
            segments.append((*place, *end, 0.05))
            place = end
        elif letter in "+-":
            heading, left = _turned(heading, left, cosine, sine if letter == "+" else -sine)
        elif letter == "&":
            heading, up = _turned(heading, up, cosine, -sine)
        elif letter == "/":
            left, up = _turned(left, up, cosine, sine)
        elif letter == "[":
            stack.append((place, heading, left, up))
        elif letter == "]":
            place, heading, left, up = stack.pop()
    return segments


def _ours(axiom: str, rules: dict[str, str], angle: float, rewrites: int) -> object:
    def spelt(word: str) -> str:
        return " ".join(_WORDS.get(letter, letter) for letter in word)

    lines = ["lattice continuous", f"angle {angle}", f"start {spelt(axiom)}"]
    lines += [f"{head} -> {spelt(word)}" for head, word in rules.items()]
    figure = figure_of(grow("\n".join(lines), rewrites=rewrites))
    assert figure
    return figure.segments


def _seconds(work: Callable[[], object]) -> float:
    started = process_time()
    result = work()
    seconds = process_time() - started
    del result  # Freeing it is not timed.
    return seconds


def main() -> None:
    for name, system in _SYSTEMS.items():
        ours = partial(_ours, *system)
        plain = partial(_plain, *system)
        segments = np.asarray(ours())
        assert np.allclose(segments, np.asarray(plain()), atol=1e-4)
        pairs = [(_seconds(ours), _seconds(plain)) for _ in range(_REPEATS)]
        print(f"{name}: {len(segments):,} segments")
        report("Ours", (1000 * own for own, _ in pairs), "ms", 0)
        report("Times as fast as plain Python", (other / own for own, other in pairs), digits=1)
    for name, rules in _EXPLOSIONS.items():
        seconds = _seconds(partial(grow, f"lattice continuous\n{rules}", rewrites=1000))
        report(f"Cut short: {name}", [seconds], "s")


if __name__ == "__main__":
    main()
