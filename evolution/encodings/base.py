"""What a search needs from an encoding."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

from evolution.geometry.lattices import LatticeName
from evolution.kernels import Array
from evolution.rules.genomes import Genomes
from evolution.rules.syntax import Arithmetic
from evolution.settings import Settings

NO_PARENT = -1

# What a search may ask for in a slot.
COPY, MUTATE, CROSS = range(3)

# Every encoding's list of operators begins with these.
COMMON_OPERATORS = ("random", "given", "copy")
RANDOM, GIVEN, COPIED = range(3)


class Brood(NamedTuple):
    """New genomes and where each came from."""

    genomes: Genomes
    parents: Array  # (genomes, 2) int32: slots of the generation before, or NO_PARENT.
    operators: Array  # (genomes,) uint8: positions in the encoding's `operators`.


class Encoding(ABC):
    """Each slot draws only from its own random stream, and parents are never changed."""

    settings_model: ClassVar[type[Settings]]
    operators: ClassVar[tuple[str, ...]]

    @abstractmethod
    def __init__(self, settings: Any, lattice: LatticeName, arithmetic: Arithmetic) -> None:
        """Raise `SettingsError` if the settings cannot work on this lattice."""

    @abstractmethod
    def genome_bytes(self) -> int:
        """About how much memory a genome of the first generation takes."""

    @abstractmethod
    def first(self, streams: Array) -> Brood:
        """A genome for each stream, with no parents."""

    @abstractmethod
    def vary(self, genomes: Genomes, parents: Array, requests: Array, streams: Array) -> Brood:
        """A child for each row of `parents`, made as its request (COPY, MUTATE, CROSS) says."""
