"""What every search that runs by itself does."""

from abc import ABC, abstractmethod
from typing import Any

from evolution.encodings.base import Brood
from evolution.search.generation import Generation
from evolution.search.plan import Plan


class Search(ABC):
    """Proposes a generation (`ask`) and is told its scores (`tell`).

    Its only memory is the last generation and `state`, which is JSON and is replaced, never
    changed. Given both back, it goes on as if it had never stopped.
    """

    def __init__(self, plan: Plan, seed: int) -> None:
        self._plan, self._seed = plan, seed
        self.last: Generation | None = None
        self.state: dict[str, Any] = {}

    @abstractmethod
    def ask(self, number: int) -> Brood: ...

    def can_resume(self, state: dict[str, Any], number: int, size: int) -> bool:
        """Whether a state from outside is one that it could have had after that generation."""
        return not state

    def tell(self, generation: Generation) -> None:
        self.last = generation
