"""Reading a run's closed rounds, to learn what its room likes."""

import threading
from collections.abc import Mapping

from cachetools import LRUCache, cached

from evolution.search.config import CHOICES
from evolution.search.taste.evidence import (
    MOST_ROUNDS,
    Ballots,
    Round,
    Shown,
    closed_round,
    features_of,
    shown_in,
)
from evolution.search.taste.findings import Findings, findings_of
from evolution.search.taste.model import Taste
from evolution.search.tiles import leading_designs
from evolution.warming import warm_up
from server.accounts.models import Person
from server.errors import ConflictError
from server.rooms.queries import tally
from server.runs.models import Run
from server.runs.queries import (
    bred_from_picks,
    generation_row,
    is_shown_whole,
    original_of,
)

_MOST_ROWS = 20 * MOST_ROUNDS  # Each re-roll repeats its round.
_MOST_PICKED = 36  # Of a large generation's picks, besides its tiles: those with most votes.
_KEPT_ROUNDS = 2_000


def latest_closed_round(run: Run) -> int:
    """Return the latest generation that has been bred from by picks, or -1 if there is none."""
    sources = bred_from_picks(run).values_list("source", flat=True)[:_MOST_ROWS]
    return max((source or 0 for source in sources), default=-1)


@cached(
    LRUCache(_KEPT_ROUNDS),
    key=lambda run, number, picked: (run.id, run.problem_type, number, picked),
    lock=threading.Lock(),
)
def _shown(run: Run, number: int, picked: tuple[int, ...]) -> Shown:
    """Describe what people chose among: a generation's tiles, and whatever else they picked."""
    row = generation_row(run, number)
    generation = row.unpack()
    problem = run.problem()
    if is_shown_whole(row):
        return shown_in(generation, list(range(row.size)), problem)
    tiles = leading_designs(generation, run.config(), CHOICES)
    return shown_in(generation, sorted({*tiles, *picked}), problem)


def _ballots(run: Run, number: int, picks: Mapping[int, int]) -> Ballots:
    """Return who picked what. The picks that a fork began with are nobody's votes."""
    votes = run.votes.filter(generation=number).values_list("person", "designs")
    return dict(votes) or {"": list(picks)}


def _closed_rounds(run: Run, up_to: int) -> list[Round]:
    """Return the latest rounds as far as that in generation `up_to`, which has closed, in order.

    Picks that were made after going back replace the earlier ones among the same designs.
    """
    rows = bred_from_picks(run).filter(source__lte=up_to).values_list("source", "picks")
    picks_by_round = {up_to: dict(tally(run, up_to))}
    for source, picks in rows[:_MOST_ROWS]:
        picks_by_round[source or 0] = {int(index): votes for index, votes in picks.items()}

    rounds: dict[int, Round] = {}
    for number, picks in sorted(picks_by_round.items(), reverse=True):
        if not picks or len(rounds) == MOST_ROUNDS:
            continue
        original = original_of(generation_row(run, number)).number
        if original not in rounds:
            favourites = sorted(picks, key=lambda index: (-picks[index], index))[:_MOST_PICKED]
            shown = _shown(run, number, tuple(favourites))
            rounds[original] = closed_round(number, shown, _ballots(run, number, picks))
    return [each for each in reversed(rounds.values()) if each.voters]


def taste_of(run: Run, up_to: int) -> Taste:
    """Learn from the rounds as far as that in generation `up_to`, or raise `ConflictError`."""
    rounds = _closed_rounds(run, up_to)
    if not rounds:
        raise ConflictError("Only empty designs have been picked, which show no taste")
    return Taste(rounds)


def findings_in(run: Run, up_to: int) -> Findings:
    """Say what the rounds as far as that in generation `up_to` show."""
    if up_to >= 0:
        warm_up(run.problem_type)
    rounds = _closed_rounds(run, up_to)
    people = Person.objects.filter(id__in={voter for each in rounds for voter in each.voters})
    names = {person.id: person.shown_name for person in people}
    return findings_of(rounds, features_of(run.problem()), names)
