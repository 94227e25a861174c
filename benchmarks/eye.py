"""Breeding by eye with scripted pickers, over seeds 1 to 100: medians, with the range."""

from statistics import mean, median

from benchmarks.measuring import report
from evolution.search.config import RunConfig, make_config
from evolution.search.generation import Generation
from evolution.search.growing import design_in
from evolution.search.interactive.breeders import breeder_for

SEEDS = range(1, 101)
DEFAULT_CHANGE = 0.5


def places(config: RunConfig, generation: Generation) -> list[frozenset[tuple[int, ...]]]:
    designs = (design_in(generation, index, config.problem) for index in range(len(generation)))
    return [frozenset(cell[:3] for cell in design.cells) for design in designs]


def lengths(generation: Generation) -> list[float]:
    return [generation.measures_of(index)["length"] or 0 for index in range(len(generation))]


def lengthening(config: RunConfig, seed: int) -> float:
    """The median length after six generations of picking the two longest, over the first's."""
    first = generation = breeder_for(config, seed, 0).first()
    for number in range(1, 7):
        longest = sorted(range(len(generation)), key=lengths(generation).__getitem__)[-2:]
        picks = dict.fromkeys(longest, 1)
        generation = breeder_for(config, seed, number).children(generation, picks, DEFAULT_CHANGE)
    return median(lengths(generation)) / median(lengths(first))


def overlap_with_parent(config: RunConfig, seed: int, change: float) -> float:
    """The cells that a mutated child shares with its parent, over the cells of either."""
    first = breeder_for(config, seed, 0).first()
    parent = places(config, first)[0]
    children = places(config, breeder_for(config, seed, 1).children(first, {0: 1}, change))
    return mean(len(child & parent) / len(child | parent) for child in children)


def main() -> None:
    for preset in ("breed", "breed-cubic", "breed-square", "breed-hex"):
        config = make_config(preset)
        firsts = [places(config, breeder_for(config, seed, 0).first()) for seed in SEEDS]
        print(preset)
        report("  Different forms in the first generation", map(len, map(set, firsts)), digits=0)
        report("  Cells in its smallest form", (min(map(len, forms)) for forms in firsts), digits=0)
        gains = [lengthening(config, seed) for seed in SEEDS]
        report("  Median length after 6 generations, over the first", gains)
        print(f"  Seeds in which it at least doubled: {sum(gain >= 2 for gain in gains)}")
        for change in (0, DEFAULT_CHANGE, 1):
            overlaps = (overlap_with_parent(config, seed, change) for seed in SEEDS)
            report(f"  Overlap with the parent at change {change}", overlaps)


if __name__ == "__main__":
    main()
