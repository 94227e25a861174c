"""What all families share: growing one genome's members, and judging them as tables."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar, Literal

import numpy as np

from evolution.analysis.supports import measure_tables
from evolution.arrays import BoolArray, FloatArray, RecordArray
from evolution.encodings.genomes import Genome, Genomes
from evolution.geometry.form import Form, Forms
from evolution.problems.base import MeasureBatch, Problem
from evolution.problems.family.members import TRAIT_MEASURES, TableLimits, measure_members
from evolution.problems.preset_defaults import whole_setting
from evolution.problems.site import most_commands
from evolution.rules.batches import RuleBatch
from evolution.rules.growth import OUTCOME, Grower, Grown
from evolution.rules.inputs import set_inputs, with_own_pool
from evolution.rules.limits import MAX_REWRITES, Limits
from evolution.settings import Settings, setting

Inputs = tuple[int, ...]  # What one member is built for.

# Every family's measures end with these columns.
TRAITS = slice(-1 - len(TRAIT_MEASURES), -1)
IS_FEASIBLE = -1

# At full weight, merit would make a large sham beat every small table.
_MERIT_POWER = 0.5
_FEASIBLE_BONUS = 10
_MOST_COMMANDS = 10_000

OFFSET_SHARE = 0.25  # A constant error in size is far easier to mend than a wrong slope.


class FamilySettings(Settings):
    must_be_tables: bool = setting(
        False,
        "Must be tables",
        "Accept a family only if its members stand, with a filled top on legs.",
        group="Score",
    )
    must_be_exact: bool = setting(
        False,
        "Must be exact",
        "Accept a family only if its members have exactly the size that is asked.",
        group="Score",
    )
    strictness: float = setting(
        0,
        "Strictness",
        "How far right sizes count for more than utility in choosing parents; 0 goes by fitness.",
        group="Search",
        live=True,
        ge=0,
        le=20,
    )
    member_rewrites: Literal["same", "proportional"] = setting(
        "same",
        "Members' rewrites",
        "The genome's own for every member, or in proportion to the first input.",
        group="Genome",
    )
    max_commands: int = most_commands(_MOST_COMMANDS)


def scaling_errors(signed_errors: FloatArray) -> FloatArray:
    """Return the mean error that no constant offset would mend. The first axis is the members'."""
    return np.asarray(abs(signed_errors - signed_errors.mean(axis=0)).mean(axis=0))


class Family(Problem):
    """A problem whose rules take inputs, and should build a table of the size that they ask."""

    empty_fitness = 0
    encoding = "parametric"
    arithmetic = "integer"

    trained: ClassVar[tuple[Inputs, ...]]  # Those whose members are scored.
    usual: ClassVar[Inputs]  # The one of them that stored genomes are given.
    untrained: ClassVar[tuple[Inputs, ...]] = ()  # Those whose members are only measured.
    table_limits: ClassVar[TableLimits] = TableLimits()

    @classmethod
    def defaults_from(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Widen a preset's tight limits for a user's own rules, and for more rewrites."""
        defaults = {}
        if settings.get("start_rules"):
            defaults["max_commands"] = _MOST_COMMANDS
        least_rewrites = whole_setting(settings, "min_rewrites")
        if 0 < whole_setting(settings, "max_rewrites") < least_rewrites:
            defaults["max_rewrites"] = least_rewrites
        return defaults

    def __init__(self, settings: FamilySettings, site: tuple[int, int, int]) -> None:
        self.settings = settings
        self._site = site
        self.limits = Limits(settings.max_commands, site, "reject")

    @abstractmethod
    def utility(self, forms: Forms, tables: FloatArray) -> FloatArray:
        """Return how good a table each member is, given its row of `measure_tables`."""

    def _build_for(self, inputs: Inputs, rules: RuleBatch, member_rules: RuleBatch) -> None:
        """Make `member_rules`, a copy of `rules`, grow the members for these inputs."""
        set_inputs(member_rules, inputs)
        if self.settings.member_rewrites == "proportional":
            rounded_up = -(-rules.rewrites * inputs[0] // self.usual[0])
            member_rules.rewrites[:] = np.minimum(rounded_up, MAX_REWRITES)

    def member(self, genome: Genomes, inputs: Inputs) -> Form:
        """Return the form that one genome builds for some inputs. It is empty unless it fits."""
        [rules] = genome.parts
        member_rules = with_own_pool(rules)
        self._build_for(inputs, rules, member_rules)
        return next(Grower(self.limits).grow(member_rules)).forms[0]

    def variants(self, genome: Genome) -> list[Genome]:
        """Return the genome of each member that is measured."""
        members = []
        for inputs in self.trained + self.untrained:
            member = genome.with_inputs(inputs)
            if self.settings.member_rewrites == "proportional":
                rounded_up = -(-genome.rewrites * inputs[0] // self.usual[0])
                member = member.with_rewrites(min(rounded_up, MAX_REWRITES))
            members.append(member)
        return members

    def grow(self, grower: Grower, genomes: Genomes) -> Iterator[Grown]:
        """Yield the member for the usual inputs, which stands for its family."""
        [rules] = genomes.parts
        member_rules = with_own_pool(rules)
        set_inputs(member_rules, self.usual)
        yield from grower.grow(member_rules)
        rules.used[:] |= member_rules.used

    def measure_batch(self, forms: Forms) -> FloatArray:
        """Return the measures of single members, as `measure_members` does."""
        tables = measure_tables(forms, self._site)
        return measure_members(forms, tables, self.utility(forms, tables))

    def _grow_members(
        self, grower: Grower, genomes: Genomes, visit: Callable[[Forms], object]
    ) -> RecordArray:
        """Grow the trained members and then the others, and pass each batch of forms to `visit`.

        Return the members' `OUTCOME`s, of shape (members, genomes).
        """
        [rules] = genomes.parts
        member_rules = with_own_pool(rules)
        outcomes = []
        rules.used[:] = False
        for inputs in self.trained + self.untrained:
            self._build_for(inputs, rules, member_rules)
            for grown in grower.grow(member_rules):
                visit(grown.forms)
                outcomes.append(grown.outcomes)
            rules.used[:] |= member_rules.used & (inputs in self.trained)
        # A genome's stored inputs are never scored, and would drift to some that cannot grow.
        set_inputs(rules, self.usual)
        return np.concatenate(outcomes, dtype=OUTCOME).reshape(-1, len(genomes))

    def _family_outcomes(self, members: RecordArray) -> RecordArray:
        """Return an `OUTCOME` for each family from its members'. It fits if the trained ones do."""
        trained = members[: len(self.trained)]
        outcomes: RecordArray = members[self.trained.index(self.usual)].copy()
        outcomes["fits"] = trained["fits"].all(axis=0)
        outcomes["broken"] = trained["broken"].max(axis=0)
        outcomes["executed"] = members["executed"].sum(axis=0)
        return outcomes

    def outcomes(self, grower: Grower, genomes: Genomes) -> RecordArray:
        return self._family_outcomes(self._grow_members(grower, genomes, lambda forms: None))

    def _assess_members(
        self, grower: Grower, genomes: Genomes, measure: MeasureBatch
    ) -> tuple[FloatArray, RecordArray]:
        """Return the members' measures (members, genomes, columns), and the families' outcomes."""
        batches = []
        outcomes = self._grow_members(grower, genomes, lambda forms: batches.append(measure(forms)))
        members = np.concatenate(batches).reshape(len(outcomes), len(genomes), -1)
        return members, self._family_outcomes(outcomes)

    def _feasible(self, traits: FloatArray, worst_errors: FloatArray) -> BoolArray:
        """Return for each family whether it meets all that the settings require."""
        feasible = np.ones(len(traits), bool)
        if self.settings.must_be_tables:
            feasible &= self.table_limits.are_met(traits)
        if self.settings.must_be_exact:
            feasible &= worst_errors == 0
        return feasible

    def _tables_first(self, measures: FloatArray, merit: FloatArray) -> FloatArray:
        """Return a score for selection, in which being a table counts for far more than merit."""
        nearness = self.table_limits.credit(measures[:, TRAITS])
        bonus = np.where(measures[:, IS_FEASIBLE] > 0, _FEASIBLE_BONUS, 1)
        return np.asarray(bonus * nearness * merit**_MERIT_POWER)
