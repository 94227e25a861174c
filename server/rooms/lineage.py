"""The rounds that led to a run's present generation, and how their picks descend."""

from server.rooms.queries import tally
from server.runs.models import Run, State
from server.runs.queries import generation_row, previous_round, stored_generation

_LONGEST_TRACE = 200  # Generations between two rounds. Each must be unpacked to follow a descent.


def closed_rounds(run: Run, most: int) -> list[int]:
    """Return the generations of the last `most` rounds on the way to the present, in order.

    Rounds that were left by going back are not on the way. The last generation's round counts
    once the run has stopped waiting for it.
    """
    if run.generation < 0:
        return []
    found: list[int] = []
    number: int | None = run.generation
    while number is not None and len(found) < most:
        is_open = number == run.generation and run.state == State.WAITING
        if not is_open and tally(run, number):
            found.append(number)
        number = previous_round(generation_row(run, number))
    return found[::-1]


def ancestors_in(
    run: Run, earlier: int, generation: int, designs: set[int]
) -> dict[int, list[int]] | None:
    """Return, for each of a generation's designs, those of an earlier one that it descends from.

    None if the machine bred too many generations between them to follow.
    """
    ancestors = {index: {index} for index in designs}
    for _ in range(_LONGEST_TRACE):
        row = stored_generation(run, generation)
        if row.source is None or row.source < earlier:
            return {index: [] for index in designs}
        children = row.unpack()
        ancestors = {
            index: {parent for child in reached for parent in children.parents_of(child)}
            for index, reached in ancestors.items()
        }
        if row.source == earlier:
            return {index: sorted(reached) for index, reached in ancestors.items()}
        generation = row.source
    return None
