"""What a search needs from an encoding, and the register of encodings."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from pydantic import field_validator

from evolution.arrays import Int32Array, UInt8Array, UInt64Array
from evolution.encodings.adapted import AdaptedGenomes
from evolution.encodings.classic import ClassicGenome
from evolution.encodings.continuous import ContinuousGenome
from evolution.encodings.genomes import Genome, Genomes
from evolution.errors import RuleError, SettingsError
from evolution.geometry.lattices import LatticeName
from evolution.rules.batches import RuleBatch
from evolution.rules.syntax import Arithmetic
from evolution.settings import Settings, setting

NO_PARENT = -1

# What a search may ask for in a slot.
COPY, MUTATE, CROSS = range(3)

# Every encoding's list of operators begins with these.
COMMON_OPERATORS = ("random", "given", "copy")
RANDOM, GIVEN, COPIED = range(3)


class Offspring(NamedTuple):
    """New genomes, and where each came from."""

    genomes: Genomes
    parents: Int32Array  # (genomes, 2): slots of the generation before, or NO_PARENT.
    operators: UInt8Array  # (genomes,): positions in the encoding's `operators`.


class Encoding(ABC):
    """Makes genomes at random, and varies them.

    Each slot draws only from its own random stream, and parents are never changed.
    """

    name: ClassVar[str]
    settings_model: ClassVar[type[Settings]]
    operators: ClassVar[tuple[str, ...]]
    requestable_operators: ClassVar[tuple[str, ...]] = ()  # People can ask for these by name.
    # The settings that a user's own problem begins with. None if such a problem cannot use it.
    general_settings: ClassVar[Mapping[str, Any] | None] = None
    genome_type: ClassVar[type[Genome]] = Genome
    genomes_type: ClassVar[type[Genomes]] = Genomes

    @abstractmethod
    def __init__(self, settings: Any, lattice: LatticeName, arithmetic: Arithmetic) -> None:
        """Raise `SettingsError` if the settings cannot work on this lattice."""

    @abstractmethod
    def genome_bytes(self) -> int:
        """Return about how much memory a genome of the first generation takes."""

    @abstractmethod
    def can_vary(self, genomes: Genomes) -> bool:
        """Whether genomes that are sound in themselves are of the kind that it makes."""

    def adopt(self, genomes: Genomes, before: Any, streams: UInt64Array) -> Genomes:
        """Return a fork's genomes, which were bred under the settings `before`, ready for its own.

        Raise `SettingsError`, naming a setting, if they cannot be. There is a stream for each.
        They are on its lattice, and may be changed in place.
        """
        return genomes

    def with_change(self, change: float) -> Self:
        """Return it set to make changes from 0 for small to 1 for big, if it has such a choice."""
        return self

    @abstractmethod
    def first(self, streams: UInt64Array) -> Offspring:
        """Make a genome with no parents for each stream. `streams` has shape (slots, 1)."""

    @abstractmethod
    def vary(
        self, genomes: Genomes, parents: Int32Array, requests: UInt8Array, streams: UInt64Array
    ) -> Offspring:
        """Make a child in each slot, as its request (COPY, MUTATE or CROSS) says.

        `parents` has shape (slots, 2), `requests` (slots,) and `streams` (slots, 1).
        """


ENCODINGS: dict[str, type[Encoding]] = {}

EncodingClass = TypeVar("EncodingClass", bound=type[Encoding])


def register_encoding(encoding: EncodingClass) -> EncodingClass:
    """Offer an encoding to problems by its name, and let its genomes be read."""
    ENCODINGS[encoding.name] = encoding
    return encoding


def read_genome(text: str) -> Genome:
    """Read the text of any encoding's genome, or raise `RuleError` at its first mistake."""
    if ContinuousGenome.recognises(text):  # Whatever marks of other kinds its names may bear.
        return ContinuousGenome.read(text)
    for encoding in ENCODINGS.values():
        if encoding.genome_type.recognises(text):
            return encoding.genome_type.read(text)
    try:
        return Genome.read(text)
    except RuleError as error:
        plain_error = error
    try:
        return ClassicGenome.read(text)
    except RuleError as error:
        # The reading that got further is the likelier one.
        got_further = (error.line, error.column) > (plain_error.line, plain_error.column)
        raise (error if got_further else plain_error) from None


def genomes_from(parts: Sequence[RuleBatch]) -> Genomes:
    """Return stored parts as the genomes of whichever encoding made them."""
    for encoding in ENCODINGS.values():
        if encoding.genomes_type.recognises(parts):
            return encoding.genomes_type(tuple(parts))
    return Genomes(tuple(parts))


def adapted_genomes_type(kind: str) -> type[AdaptedGenomes]:
    """Return the batch that a stored generation names, or raise `LookupError`."""
    for encoding in ENCODINGS.values():
        if issubclass(encoding.genomes_type, AdaptedGenomes) and encoding.genomes_type.kind == kind:
            return encoding.genomes_type
    raise LookupError("its kind of genome is unknown")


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
        read_genome(text)
        return text

    def start_genome(self, wanted: type[Genome], lattice: LatticeName) -> Genome | None:
        """Return the genome that the run starts from, if any."""
        if not self.start_rules:
            return None
        genome = read_genome(self.start_rules)
        genome.check_as_start(wanted)
        if genome.lattice != lattice:
            cause = f"this problem needs lattice {lattice}; these rules use {genome.lattice}"
            raise SettingsError({"start_rules": cause})
        return genome
