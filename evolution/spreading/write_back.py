"""What assessing writes into a genome, so that it can be carried back from another process."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from evolution.encodings.adapted import AdaptedGenomes
from evolution.encodings.continuous import ContinuousGenomes
from evolution.encodings.genomes import Genomes

State = tuple[Any, ...]

_START_LINE = 0  # Its place. A family's inputs are written into it.


def is_text(genomes: Genomes) -> bool:
    """Whether they are kept as text, so that their keys hold in any batch."""
    return isinstance(genomes, AdaptedGenomes | ContinuousGenomes)


def state_of(genomes: Genomes, index: int) -> State:
    """Return all of one genome that assessing may change."""
    if isinstance(genomes, AdaptedGenomes):
        entry = genomes.entries[index]
        return entry.text, entry.adapted, entry.refinement
    if isinstance(genomes, ContinuousGenomes):
        return (genomes.texts[index].text,)
    return tuple(
        (
            int(part.rewrites[index]),
            part.used[index].tobytes(),
            part.tokens_of(index, _START_LINE).tobytes(),
        )
        for part in genomes.parts
    )


def key_of(genomes: Genomes, index: int) -> Hashable:
    """Return a key that two genomes of a batch share only if they are assessed alike."""
    return state_of(genomes, index), *(part.rules[index].tobytes() for part in genomes.parts)


def write_back(genomes: Genomes, index: int, state: State) -> None:
    """Give one genome the state that a copy of it had after being assessed."""
    if isinstance(genomes, AdaptedGenomes):
        entry = genomes.entries[index]
        entry.text, entry.adapted, entry.refinement = state
    elif isinstance(genomes, ContinuousGenomes):
        [genomes.texts[index].text] = state
    else:
        for part, (rewrites, used, start_line) in zip(genomes.parts, state, strict=True):
            part.rewrites[index] = rewrites
            part.used[index] = np.frombuffer(used, part.used.dtype)
            tokens = part.tokens_of(index, _START_LINE)
            if tokens.tobytes() != start_line:
                tokens[:] = np.frombuffer(start_line, tokens.dtype)
