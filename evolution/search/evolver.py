"""The main loop, one generation at a time."""

from time import perf_counter
from typing import Any

from evolution.search.adaptive_weights import Record, adapted_encoding, is_record, updated_record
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
    return {key: value for key, value in state.items() if key not in (_RECORD, TASTE_FROM)}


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

    def can_resume(self, state: dict[str, Any], number: int, size: int) -> bool:
        """Whether a state from outside is one that it could have had after that generation."""
        own_state = _own_part(state)
        taste_from = state.get(TASTE_FROM, 0)
        if type(taste_from) is not int or not 0 <= taste_from <= number:
            return False
        return is_record(state.get(_RECORD, {})) and self._search.can_resume(
            own_state, number, size
        )

    def resume(self, progress: Progress, last: Generation) -> None:
        """Go on from a checkpoint exactly as if the run had never stopped."""
        self.progress = progress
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
        adapts = self._config.settings.operator_weights == "adaptive"
        record: Record = self.progress.search_state.get(_RECORD, {})
        if adapts:
            self._search.encoding = adapted_encoding(record, self._config)
        offspring = self._search.ask(number)
        children, work = self._evaluator.evaluate(number, offspring)
        kept = self._search.tell(children)
        state = self._search.state
        if adapts and previous is not None:
            state = state | {_RECORD: updated_record(record, self._config, previous, children)}
        step = Step(previous, children, kept, work, state)
        self.progress = self.progress.after_step(step, perf_counter() - started)
        return kept
