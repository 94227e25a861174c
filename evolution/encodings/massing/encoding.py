"""The massing encoding as a search sees it. Its operators are rough, and annealing follows them."""

from random import Random
from typing import Any, Literal

import numpy as np

from evolution.analysis.massing.building import DEEP, NO_TRIM, WIDE, X, Y
from evolution.analysis.massing.members import (
    KIND,
    MEMBER_COLUMNS,
    ROW_X,
    ROW_Y,
    TERRACE_X,
    TERRACE_Y,
)
from evolution.arrays import BoolArray, Int64Array, UInt64Array
from evolution.encodings import base
from evolution.encodings.adapted import Entry, Refinement
from evolution.encodings.base import StartRulesSettings, register_encoding, weight
from evolution.encodings.entrywise import Child, EntryEncoding
from evolution.encodings.genomes import Genomes
from evolution.encodings.massing.genomes import MassingGenome, MassingGenomes
from evolution.encodings.massing.rescaling import rescaled
from evolution.errors import SettingsError
from evolution.geometry.lattices import LatticeName
from evolution.rules.syntax import Arithmetic
from evolution.settings import setting

MAX_MEMBERS = 40

_MUTATIONS = ("polish", "reheat", "remove", "turn")
_CROSSOVERS = ("cross_sides",)
_FIRST_HEAT = 0.05
_FIRST_STEPS = 2  # Times a child's.
_HEATS = {"polish": 0.005, "reheat": 0.025}
_USUAL_HEAT = 0.012
_TURNED_KINDS = {TERRACE_X: TERRACE_Y, TERRACE_Y: TERRACE_X, ROW_X: ROW_Y, ROW_Y: ROW_X}


class MassingSettings(StartRulesSettings):
    encoding: Literal["massing"] = setting(
        "massing", "Encoding", "Rules that place, repeat and carve blocks.", group="Genome"
    )
    members: int = setting(
        10,
        "Members",
        "Blocks, courts, terraces and rows: at most so many.",
        group="Genome",
        ge=1,
        le=MAX_MEMBERS,
    )
    annealing_steps: int = setting(
        2000,
        "Annealing steps",
        "Small changes that are tried on each child.",
        group="Genome",
        live=True,
        ge=1,
        le=100_000,
    )
    weight_polish: float = weight("Mutation", "Polish", "Anneal it gently.")
    weight_reheat: float = weight("Mutation", "Reheat", "Anneal it from a high heat.", 2)
    weight_remove: float = weight("Mutation", "Remove", "Remove a member or two.", 2)
    weight_turn: float = weight("Mutation", "Turn", "Mirror it, or swap x and y.", 0.5)
    weight_cross_sides: float = weight(
        "Crossover", "Sides", "Take each parent's members on one side of a line."
    )


@register_encoding
class MassingEncoding(EntryEncoding):
    """Its settings also have the `brief`, and the site's `shape` and `cell_mm`."""

    name = "massing"
    settings_model = MassingSettings
    mutations = _MUTATIONS
    crossovers = _CROSSOVERS
    operators = (*base.COMMON_OPERATORS, *_MUTATIONS, *_CROSSOVERS)
    genome_type = MassingGenome
    genomes_type = MassingGenomes

    def __init__(self, settings: Any, lattice: LatticeName, arithmetic: Arithmetic) -> None:
        super().__init__(settings, lattice, arithmetic)
        given = MassingGenome.read(settings.start_rules).members() if settings.start_rules else ()
        if len(given) > MAX_MEMBERS:
            cause = f"a run can start from at most {MAX_MEMBERS} members; got {len(given)} blocks"
            raise SettingsError({"start_rules": cause})

    def adopt(self, genomes: Genomes, before: Any, streams: UInt64Array) -> Genomes:
        """Drop the cells that another brief has made of the massings.

        Blocks are counted in cells, so on another grid they are redrawn to keep their metres.
        """
        assert isinstance(genomes, MassingGenomes)
        if self.settings.brief == before.brief:
            return genomes
        scales = before.cell_mm / self.settings.cell_mm
        if (scales == 1).all():
            return MassingGenomes.of([Entry(entry.text) for entry in genomes.entries])
        massings = (MassingGenome.read(entry.text) for entry in genomes.entries)
        return MassingGenomes.of([rescaled(massing, scales).entry() for massing in massings])

    def _entry(self, members: Int64Array, trim_hour: int, refinement: Refinement) -> Entry:
        entry = MassingGenome.of(members, trim_hour).entry()
        entry.refinement = refinement
        return entry

    def random_entry(self, random: Random) -> Entry:
        """Return an empty massing, which annealing then fills."""
        steps = _FIRST_STEPS * self.settings.annealing_steps
        refinement = Refinement(random.getrandbits(63), steps, _FIRST_HEAT)
        return self._entry(np.empty((0, MEMBER_COLUMNS), np.int64), NO_TRIM, refinement)

    def _turned(self, members: Int64Array, random: Random) -> Int64Array:
        members = members.copy()
        axis = random.randrange(3)
        if axis < 2:
            members[:, X + axis] = self.shape[axis] - members[:, X + axis] - members[:, WIDE + axis]
        else:
            members[:, [X, Y, WIDE, DEEP]] = members[:, [Y, X, DEEP, WIDE]]
            members[:, KIND] = [_TURNED_KINDS.get(kind, kind) for kind in members[:, KIND].tolist()]
        return members

    def _crossed(self, own: Int64Array, mates: Int64Array, random: Random) -> Int64Array:
        axis = random.randrange(2)
        line = random.uniform(0.25, 0.75) * self.shape[axis]
        sign = random.choice((1, -1))

        def is_beyond(members: Int64Array) -> BoolArray:
            return np.asarray(
                sign * (members[:, X + axis] + members[:, WIDE + axis] / 2 - line) > 0
            )

        return np.concatenate([own[~is_beyond(own)], mates[is_beyond(mates)]])

    def child_of(self, request: int, parent: Entry, mate: Entry, random: Random) -> Child:
        operator = self.draw_operator(request, random)
        if operator is None:
            return Child("copy", parent)
        genome = MassingGenome.read(parent.text)
        members = genome.members()
        if operator == "remove" and len(members):
            members = np.delete(members, random.choices(range(len(members)), k=2), axis=0)
        elif operator == "turn":
            members = self._turned(members, random)
        elif operator == "cross_sides":
            most = max(self.settings.members, len(members))
            members = self._crossed(members, MassingGenome.read(mate.text).members(), random)[:most]

        heat = _HEATS.get(operator, _USUAL_HEAT)
        refinement = Refinement(random.getrandbits(63), self.settings.annealing_steps, heat)
        return Child(operator, self._entry(members, genome.painting.trim_hour, refinement))
