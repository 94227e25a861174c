"""What a search needs from an encoding."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

from pydantic import field_validator

from evolution.errors import SettingsError
from evolution.geometry.lattices import LatticeName
from evolution.kernels import Array
from evolution.rules.genomes import Genomes
from evolution.rules.parser import parse
from evolution.rules.syntax import Arithmetic, RuleSet
from evolution.settings import Settings, setting

NO_PARENT = -1

# What a search may ask for in a slot.
COPY, MUTATE, CROSS = range(3)

# Every encoding's list of operators begins with these.
COMMON_OPERATORS = ("random", "given", "copy")
RANDOM, GIVEN, COPIED = range(3)


def weight(kind: str, title: str, description: str, default: float = 1) -> Any:
    """Declare an operator's weight. `kind` is Mutation or Crossover."""
    return setting(default, title, description, group=f"{kind} weights", live=True, ge=0, le=1000)


class StartRulesSettings(Settings):
    start_rules: str = setting(
        "",
        "Start from these rules",
        "The first generation is this design and mutations of it. Empty for a random one.",
        group="Start",
        multiline=True,
    )

    @field_validator("start_rules")
    @classmethod
    def _check_start_rules(cls, text: str) -> str:
        if not text.strip():
            return ""
        parse(text)
        return text

    def given_rules(self, lattice: LatticeName, *, paired: bool = False) -> RuleSet | None:
        rule_set = parse(self.start_rules) if self.start_rules else None
        if rule_set and rule_set.bits:
            raise SettingsError({"start_rules": "this problem needs rules, not boxes and bits"})
        if rule_set and rule_set.lattice != lattice:
            cause = f"this problem needs lattice {lattice}; these rules use {rule_set.lattice}"
            raise SettingsError({"start_rules": cause})
        if rule_set and rule_set.partner and not paired:
            raise SettingsError({"start_rules": "this problem needs one rule set, not a pair"})
        return rule_set


class Offspring(NamedTuple):
    """New genomes and where each came from."""

    genomes: Genomes
    parents: Array  # (genomes, 2) int32: slots of the generation before, or NO_PARENT.
    operators: Array  # (genomes,) uint8: positions in the encoding's `operators`.


class Encoding(ABC):
    """Each slot draws only from its own random stream, and parents are never changed."""

    settings_model: ClassVar[type[Settings]]
    operators: ClassVar[tuple[str, ...]]
    paired: ClassVar[bool] = False
    has_bits: ClassVar[bool] = False  # Instead of rules.
    requestable_operators: ClassVar[
        tuple[str, ...]
    ] = ()  # The operators that people can ask for one at a time.

    @abstractmethod
    def __init__(self, settings: Any, lattice: LatticeName, arithmetic: Arithmetic) -> None:
        """Raise `SettingsError` if the settings cannot work on this lattice."""

    @abstractmethod
    def genome_bytes(self) -> int:
        """About how much memory a genome of the first generation takes."""

    @abstractmethod
    def can_vary(self, genomes: Genomes) -> bool:
        """Whether genomes that are sound in themselves are of the kind that it makes."""

    @abstractmethod
    def first(self, streams: Array) -> Offspring:
        """A genome for each stream, with no parents."""

    @abstractmethod
    def vary(self, genomes: Genomes, parents: Array, requests: Array, streams: Array) -> Offspring:
        """A child for each row of `parents`, made as its request (COPY, MUTATE, CROSS) says."""
