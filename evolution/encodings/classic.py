"""Genomes on a lattice of cells that use context, chance, constants or functions.

They can be grown, measured and exported. No encoding varies them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from evolution.encodings.genomes import Genome, Genomes
from evolution.errors import InputError, SettingsError
from evolution.geometry.lattices import LatticeName
from evolution.rules import commands
from evolution.rules.continuous import on_lattices, parser, printer
from evolution.rules.continuous.syntax import System
from evolution.rules.growth import Grower
from evolution.rules.limits import MAX_REWRITES, Limits
from evolution.rules.parser import Remark


@dataclass(frozen=True, kw_only=True)
class ClassicGenome(Genome):
    """It has a system in place of rule sets, and compiles to that system's last word."""

    subjects = ()

    system: System
    grows_on: LatticeName

    @classmethod
    def read(cls, text: str) -> Self:
        system, lattice = on_lattices.parse(text)
        return cls((), system=system, grows_on=lattice)

    @property
    def lattice(self) -> LatticeName:
        return self.grows_on

    @property
    def rewrites(self) -> int:
        return self.system.rewrites

    def text(self) -> str:
        return printer.to_text(self.system).replace("continuous", self.lattice, 1)

    def compile(self) -> Genomes:
        batch = on_lattices.unrolled(self.system, self.lattice)
        if batch is None:
            raise InputError("Nothing was grown: its word is too long, or takes too many calls.")
        return Genomes((batch,))

    def with_rewrites(self, counts: int | Sequence[int]) -> Self:
        """Return it with another count. A count for each rule set changes nothing."""
        if not isinstance(counts, int):
            return self
        return replace(self, system=replace(self.system, rewrites=counts))

    def _fits(self, rewrites: int, grower: Grower) -> bool:
        batch = on_lattices.unrolled(replace(self.system, rewrites=rewrites), self.lattice)
        return batch is not None and bool(next(grower.grow(batch)).outcomes["fits"][0])

    def revoked(self, limits: Limits) -> Self:
        """Return it with as many of its rewrites as bisecting finds to fit."""
        grower = Grower(limits)
        most = min(self.rewrites, MAX_REWRITES)
        if limits.overflow == "reject" or self._fits(most, grower):
            return self.with_rewrites(most)
        fitting = 0
        while most - fitting > 1:
            middle = (fitting + most) // 2
            if self._fits(middle, grower):
                fitting = middle
            else:
                most = middle
        return self.with_rewrites(fitting)

    def rule_labels(self) -> list[str]:
        return ["start"]

    def remarks(self) -> list[Remark]:
        return parser.remarks(self.system, commands.COMMANDS)

    def check_as_start(self, wanted: type[Genome]) -> None:
        cause = "context, chance, constants and functions can be bred only with lattice continuous"
        raise SettingsError({"start_rules": cause})
