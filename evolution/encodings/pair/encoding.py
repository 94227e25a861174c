"""The pair encoding as a search sees it."""

from collections.abc import Sequence
from random import Random

from evolution.encodings.base import COPY, register_encoding
from evolution.encodings.branching.encoding import Branching
from evolution.encodings.branching.settings import TreeSettings
from evolution.encodings.branching.species import Species, SpeciesConfig
from evolution.encodings.pair.genomes import PairGenome, PairGenomes
from evolution.encodings.pair.settings import PairSettings
from evolution.geometry.lattices import LatticeName
from evolution.rules.syntax import Arithmetic


@register_encoding
class Pair(Branching):
    """An enclosure and a space, selected together. Each is crossed only with its own species."""

    name = "pair"
    settings_model = PairSettings
    general_settings = None
    genome_type = PairGenome
    genomes_type = PairGenomes

    def __init__(
        self, settings: PairSettings, lattice: LatticeName, arithmetic: Arithmetic
    ) -> None:
        self._settings = settings
        super().__init__(settings, lattice, arithmetic)

    def _species_for(self, settings: TreeSettings) -> tuple[Species, ...]:
        own = self._settings
        config = SpeciesConfig(
            own.space_rewrites, own.space_length, "wall", own.space_twigs, is_space=True
        )
        return (*super()._species_for(settings), Species(settings, self._lattice, config))

    def _requests_for(self, request: int, random: Random) -> Sequence[int]:
        if self._settings.partners == "both":
            return request, request
        varies_space = random.random() < self._settings.space_share
        return (COPY, request) if varies_space else (request, COPY)
