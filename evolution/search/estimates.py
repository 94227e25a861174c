"""How long a run will take, for telling people before they start it."""

from time import perf_counter

from evolution.randomness import streams_for
from evolution.search.config import RunConfig
from evolution.search.evaluation import threads_for

_MOST_SAMPLES = 6
_ENOUGH_SECONDS = 0.5
_GAIN_A_THREAD = 0.6  # What each further thread adds to the speed of one.


def estimate_seconds(config: RunConfig) -> float:
    """Return about how long a run takes on a free machine, from a few of its random designs.

    Its kernels must be compiled.
    """
    genomes = config.encoding.first(streams_for(0, 0, _MOST_SAMPLES)).genomes
    started = perf_counter()
    samples = []
    for index in range(len(genomes)):
        samples.append(config.problem.seconds_to_assess(genomes[[index]]))
        if perf_counter() - started > _ENOUGH_SECONDS:
            break
    designs = config.settings.population * (config.settings.generations + 1)
    speed = 1 + _GAIN_A_THREAD * (threads_for(config.problem) - 1)
    return designs * sum(samples) / len(samples) / speed
