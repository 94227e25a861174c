"""The main loop, one generation at a time."""

from time import perf_counter
from typing import Any

from evolution.encodings.base import Offspring
from evolution.search.adaptive_weights import Record, adapted_encoding, is_record, updated_record
from evolution.search.archive import ARCHIVE, Archivist, is_archive
from evolution.search.atlas import AtlasSearch
from evolution.search.auto import AutoSearch
from evolution.search.base import Search
from evolution.search.config import RunConfig
from evolution.search.evaluation import Evaluator
from evolution.search.generation import Generation
from evolution.search.genetic import GeneticSearch
from evolution.search.measure_cache import MeasureCache
from evolution.search.niches import NicheSearch
from evolution.search.progress import Progress, Step
from evolution.search.trade_offs import TradeOffSearch

_SEARCHES: dict[str, type[Search]] = {
    "auto": AutoSearch,
    "genetic": GeneticSearch,
    "niches": NicheSearch,
    "trade-offs": TradeOffSearch,
    "atlas": AtlasSearch,
    "by-eye": GeneticSearch,  # Between people's picks.
}
_RECORD = "operators"  # The key of the operators' record in a stored state.
# The key of the generation whose picks the machine was asked to follow by taste, while it does.
TASTE_FROM = "taste_from"


def _own_part(state: dict[str, Any]) -> dict[str, Any]:
    """Return the part of a stored state that is the search's own."""
    return {key: value for key, value in state.items() if key not in (_RECORD, ARCHIVE, TASTE_FROM)}


class Evolver:
    """Runs a search: it asks for offspring, evaluates them, and tells the search their scores."""

    def __init__(
        self,
        config: RunConfig,
        seed: int,
        threads: int = 1,
        cache: MeasureCache | None = None,
        evaluator: Evaluator | None = None,
    ) -> None:
        """`cache` may hold what an earlier `Evolver` of the same run has measured.

        An `evaluator` takes the place of the one that `threads` and `cache` would make.
        """
        self.progress = Progress()
        self._config = config
        self._search = _SEARCHES[config.settings.search](config, seed)
        self._evaluator = evaluator or Evaluator(config, threads, cache)
        self._adapts = config.settings.operator_weights == "adaptive"
        self._archivist = Archivist(config)
        self._begun: Offspring | None = None  # The next generation, if other threads are at it.

    def can_resume(self, state: dict[str, Any], number: int, size: int) -> bool:
        """Whether a state from outside is one that it could have had after that generation."""
        taste_from = state.get(TASTE_FROM, 0)
        if type(taste_from) is not int or not 0 <= taste_from <= number:
            return False
        return (
            is_record(state.get(_RECORD, {}))
            and is_archive(state.get(ARCHIVE, {}), number, self._config.settings.population)
            and self._search.can_resume(_own_part(state), number, size)
        )

    def resume(self, progress: Progress, last: Generation) -> None:
        """Go on from a checkpoint exactly as if the run had never stopped."""
        self.progress = progress
        self._begun = None
        self._search.last = self._evaluator.up_to_date(last)
        self._search.state = _own_part(progress.search_state)

    @property
    def ended(self) -> bool:
        return bool(self.progress.endings(self._config.settings))

    def step(self) -> Generation:
        """Breed the next generation, and return it."""
        started = perf_counter()
        number = self.progress.generation + 1
        previous = self._search.last
        state_before = self.progress.search_state
        offspring = self._begun or self._ask(number, state_before)
        self._begun = None
        children, work = self._evaluator.evaluate(number, offspring)
        kept = self._search.tell(children)

        state = self._search.state
        if self._adapts and previous is not None:
            record: Record = state_before.get(_RECORD, {})
            state = state | {_RECORD: updated_record(record, self._config, previous, children)}

        # The next generation needs nothing below, nor what the caller does with this one.
        is_last = number == self._config.settings.generations
        if not is_last and self._evaluator.can_begin_early(offspring.genomes):
            self._begun = self._ask(number + 1, state)
            self._evaluator.begin(self._begun.genomes)

        if archive := self._archivist.updated(state_before.get(ARCHIVE, {}), previous, kept):
            state = state | {ARCHIVE: archive}
        step = Step(previous, children, kept, work, state)
        self.progress = self.progress.after_step(step, perf_counter() - started)
        return kept

    def _ask(self, number: int, state: dict[str, Any]) -> Offspring:
        """Return a generation's offspring, given the stored state after the one before it."""
        if self._adapts:
            self._search.encoding = adapted_encoding(state.get(_RECORD, {}), self._config)
        return self._search.ask(number)
