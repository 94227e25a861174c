"""What a brief asks for: measures to improve, under limits."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

Comparison = Literal["<=", ">=", "<", ">"]

HOPELESS = -2.0  # The fitness of a design that is not even a structure or a building.

_TINY = 1e-12
_ROUNDING = 1e-9  # A measure that is within this share of a limit's value is equal to it.


class Aim(NamedTuple):
    measure: str
    better: Literal["higher", "lower"]


class Limit(NamedTuple):
    measure: str
    comparison: Comparison
    value: float

    def __str__(self) -> str:
        return f"{self.measure} {self.comparison} {self.value:.12g}"

    @property
    def is_upper(self) -> bool:
        return self.comparison in ("<=", "<")

    def margin(self, measured: float) -> float:
        """Return how far a measure stays inside the limit, in its own unit; negative outside."""
        if abs(measured - self.value) <= _ROUNDING * abs(self.value):
            return 0.0
        return self.value - measured if self.is_upper else measured - self.value

    def is_met(self, measured: float | None) -> bool:
        """Whether a measure keeps the limit. One that a design lacks does not."""
        if measured is None:
            return False
        is_strict = self.comparison in ("<", ">")
        return self.margin(measured) > 0 if is_strict else self.margin(measured) >= 0


@dataclass(frozen=True)
class Goal:
    """With several aims, it asks for trade-offs, and the first gives the fitness."""

    aims: tuple[Aim, ...]
    limits: tuple[Limit, ...]

    def broken(self, measures: Mapping[str, float | None]) -> list[Limit]:
        """Return the limits that a design with these measures breaks."""
        return [limit for limit in self.limits if not limit.is_met(measures.get(limit.measure))]

    def fitness(self, measures: Mapping[str, float | None], scales: Mapping[str, float]) -> float:
        """Return the first aim's measure or its reciprocal, or -1 to 0 if a limit is broken.

        A limit's excess counts as a share of its value, or else of its measure's entry in `scales`.
        """
        excess = 0.0
        for limit in self.broken(measures):
            measured = measures.get(limit.measure)
            scale = scales.get(limit.measure) or max(abs(limit.value), _TINY)
            excess += 1 if measured is None else max(-limit.margin(measured) / scale, _TINY)
        if excess:
            return -excess / (1 + excess)
        aim = self.aims[0]
        value = measures.get(aim.measure) or 0
        return max(value, 0) if aim.better == "higher" else 1 / max(value, _TINY)
