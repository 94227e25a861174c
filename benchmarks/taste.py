"""Learned taste, with scripted pickers. Name parts to run only those.

A picker takes the two tiles that a hidden taste scores highest. Five rounds that each follow taste
for ten generations are set against ten plain rounds, from the same first tiles.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from time import monotonic, sleep
from typing import NamedTuple

import psutil

from benchmarks.hidden_tastes import HELD_OUT, TUNING, HiddenTaste
from benchmarks.measuring import report_delays, run_parts
from evolution.search.config import RunConfig, make_config
from evolution.search.generation import Generation
from evolution.search.interactive.breeders import breeder_for
from evolution.search.taste.breeding import TasteBreeder
from evolution.search.taste.evidence import Round, closed_round, features_of, shown_in
from evolution.search.taste.findings import findings_of
from evolution.search.taste.model import Taste
from evolution.search.tiles import forms_in
from evolution.warming import warm_up
from tests.live import Guest, Server

PRESETS = ("breed", "breed-cubic", "breed-plants")
SEEDS = range(301, 306)  # The model was tuned on seeds below 100.
PLAIN_ROUNDS = 10
TASTE_ROUNDS = 5
GENERATIONS = 10
CHANGE = 0.5


class Picker:
    """Picks the two best tiles, except that each pick is made at random with the chance `slips`."""

    def __init__(self, config: RunConfig, taste: HiddenTaste, slips: float, seed: int) -> None:
        self._problem = config.problem
        self._taste = taste
        self._slips = slips
        self._random = Random(seed)

    def scores(self, tiles: Generation) -> list[float]:
        return list(map(self._taste, forms_in(tiles, list(range(len(tiles))), self._problem)))

    def picks(self, tiles: Generation) -> dict[int, int]:
        left = sorted(range(len(tiles)), key=self.scores(tiles).__getitem__, reverse=True)
        picked = []
        for _ in range(2):
            has_slipped = self._random.random() < self._slips
            picked.append(left.pop(self._random.randrange(len(left)) if has_slipped else 0))
        return dict.fromkeys(sorted(picked), 1)


def round_of(config: RunConfig, tiles: Generation, picks: Iterable[int]) -> Round:
    shown = shown_in(tiles, list(range(len(tiles))), config.problem)
    return closed_round(tiles.number, shown, {"picker": list(picks)})


def plain_rounds(config: RunConfig, seed: int, picker: Picker) -> Iterator[Generation]:
    """Yield the first tiles, and those after each round."""
    tiles = breeder_for(config, seed, 0).first()
    while True:
        yield tiles
        tiles = breeder_for(config, seed, tiles.number + 1).children(
            tiles, picker.picks(tiles), CHANGE
        )


def taste_rounds(config: RunConfig, seed: int, picker: Picker) -> Iterator[Generation]:
    """Yield the first tiles, and those after each round, as a worker breeds them."""
    tiles = breeder_for(config, seed, 0).first()
    rounds = []
    while True:
        yield tiles
        picks = picker.picks(tiles)
        rounds.append(round_of(config, tiles, picks))
        breeder = TasteBreeder(config, seed, tiles.number + 1, Taste(rounds), CHANGE)
        tiles = after(GENERATIONS - 1, breeder.generations(tiles, picks, {}))


def after(count: int, generations: Iterator[Generation]) -> Generation:
    return next(islice(generations, count, None))


class Trial(NamedTuple):
    """The best tile's score at first, after the plain rounds, and after those that follow taste."""

    first: float
    plain: float
    followed: float


def trial(config: RunConfig, taste: HiddenTaste, slips: float, seed: int) -> Trial:
    picker = Picker(config, taste, slips, seed)
    first, *_, plain = islice(plain_rounds(config, seed, picker), PLAIN_ROUNDS + 1)
    followed = after(TASTE_ROUNDS, taste_rounds(config, seed, Picker(config, taste, slips, seed)))
    return Trial(*(max(picker.scores(tiles)) for tiles in (first, plain, followed)))


def report(label: str, trials_by_taste: Iterable[tuple[str, Sequence[Trial]]]) -> None:
    """Print each taste's medians, and then the median of all trials on one scale.

    On it, a taste's median is 0 for the first tiles and 1 after the plain rounds. A taste in which
    plain rounds gain nothing has no such scale, and is left out.
    """
    reached = []
    scaled = []
    for name, trials in trials_by_taste:
        first, plain, followed = map(median, zip(*trials, strict=True))
        reached.append(followed >= plain)
        if plain > first:
            scaled += [(each.followed - first) / (plain - first) for each in trials]
        wins = sum(each.followed >= each.plain for each in trials)
        print(
            f"{label}: {name:<13} first {first:<8.3g}plain {plain:<8.3g}taste {followed:<8.3g}"
            f"{'reached' if reached[-1] else 'SHORT':<8} on {wins} of {len(trials)} seeds",
            flush=True,
        )
    pooled = f"{median(scaled):.2f} over {len(scaled)} trials" if scaled else "none"
    print(f"{label}: reached in {sum(reached)} of {len(reached)}; pooled median {pooled}")


def _compare_all(tastes: Sequence[HiddenTaste]) -> None:
    for preset, slips in product(PRESETS, (0, 0.2)):
        config = make_config(preset)
        trials = (
            (taste.__name__, [trial(config, taste, slips, seed) for seed in SEEDS])
            for taste in tastes
        )
        report(f"{preset}, slips {slips}", trials)


def held_out() -> None:
    _compare_all(HELD_OUT)


def tuning() -> None:
    _compare_all(TUNING)


def claims() -> None:
    """How sure the words are after some plain rounds, with picks at random and for tall forms."""
    config = make_config("breed")
    features = features_of(config.problem)
    for label, slips, seeds in (("At random", 1, range(101, 201)), ("Tall", 0, range(101, 121))):
        said: dict[int, Counter[str]] = {count: Counter() for count in (2, 3, 5, 10)}
        for seed in seeds:
            picker = Picker(config, TUNING[0], slips, seed)
            twin = Picker(config, TUNING[0], slips, seed)
            shown = islice(plain_rounds(config, seed, picker), max(said))
            rounds = [round_of(config, tiles, twin.picks(tiles)) for tiles in shown]
            for count, tally in said.items():
                likes = findings_of(rounds[:count], features, {}).likes
                tally[likes[0].sureness if likes else "nothing"] += 1
        for count, tally in said.items():
            print(f"{label}, {count} rounds, {len(seeds)} seeds: {dict(tally.most_common())}")


def delays() -> None:
    """From asking for ten generations to the round that opens, with two random picks a round."""
    for preset in PRESETS:
        warm_up(preset)
    with TemporaryDirectory() as folder, Server(Path(folder)) as server:
        host = Guest(server.url)
        web = psutil.Process(server.process.pid)

        def cpu_seconds() -> float:
            return sum(sum(each.cpu_times()[:2]) for each in (web, *web.children(recursive=True)))

        for preset in PRESETS:
            waits, work = [], []
            for seed in SEEDS[:3]:
                path = f"/api/runs/{host.waiting(preset, seed=seed)['id']}"
                random = Random(seed)
                for number in range(0, TASTE_ROUNDS * GENERATIONS, GENERATIONS):
                    host.post(
                        f"{path}/votes", generation=number, designs=random.sample(range(9), 2)
                    )
                    cpu_before = cpu_seconds()
                    started = monotonic()
                    host.post(
                        f"{path}/breed", generation=number, machine=GENERATIONS, follow="taste"
                    )
                    while host.get(path)["state"] != "waiting":
                        sleep(0.05)
                    waits.append(monotonic() - started)
                    work.append(cpu_seconds() - cpu_before)
            report_delays(f"{preset}: from the request to the new round", waits)
            report_delays(f"{preset}: CPU time of the server and its workers", work)


if __name__ == "__main__":
    run_parts(held_out, tuning, claims, delays)
