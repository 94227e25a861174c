"""Breeding plants by eye, and evolving the tree. Name parts to run only those."""

from pathlib import Path
from random import Random
from statistics import mean
from tempfile import TemporaryDirectory
from time import monotonic, process_time

import psutil

from benchmarks.measuring import report, report_delays, run_parts
from evolution import evolve
from evolution.analysis.likeness import ComparableForm
from evolution.analysis.sketches import in_cells
from evolution.search.config import RunConfig, make_config
from evolution.search.designs import form_of
from evolution.search.generation import Generation
from evolution.search.growing import design_in
from evolution.search.interactive.breeders import breeder_for
from evolution.warming import warm_up
from tests.live import Guest, Server

PRESET = "breed-plants"
SEEDS = range(1, 21)
ROUNDS = 5


def delays() -> None:
    """From sending Breed to its answer and to the nine new forms, with two random picks a round."""
    warm_up(PRESET)
    times: dict[str, list[float]] = {}
    with TemporaryDirectory() as folder, Server(Path(folder)) as server:
        host = Guest(server.url)
        web = psutil.Process(server.process.pid)

        def note(label: str, started: float, cpu_before: float) -> None:
            times.setdefault(label, []).append(monotonic() - started)
            cpu = sum(web.cpu_times()[:2]) - cpu_before
            times.setdefault(f"{label}, the server's CPU time", []).append(cpu)

        for seed in SEEDS:
            path = f"/api/runs/{host.waiting(PRESET, seed=seed)['id']}"
            random = Random(seed)
            for generation in range(ROUNDS):
                picks = random.sample(range(9), 2)
                host.post(f"{path}/votes", generation=generation, designs=picks)
                cpu_before = sum(web.cpu_times()[:2])
                started = monotonic()
                host.post(f"{path}/breed", generation=generation)
                note("Breed to its answer", started, cpu_before)
                host.get(f"{path}/generations/{generation + 1}/tiles")
                note("Breed to nine forms", started, cpu_before)
    for label, seconds in times.items():
        report_delays(label, seconds)


def _sketches(config: RunConfig, generation: Generation) -> list[ComparableForm]:
    designs = (design_in(generation, index, config.problem) for index in range(len(generation)))
    return [ComparableForm(in_cells(form_of(design))) for design in designs]


def changes() -> None:
    """The sizes of first plants, and how far children are from their parent along the slider."""
    config = make_config(PRESET)
    firsts = {seed: breeder_for(config, seed, 0).first() for seed in SEEDS}
    segments = [count for first in firsts.values() for count in first.column("segments")]
    report("Segments of a first plant", segments, digits=0)
    for change in (0, 0.5, 1):
        distances = []
        for seed, first in firsts.items():
            parent = _sketches(config, first)[0]
            children = breeder_for(config, seed, 1).children(first, {0: 1}, change)
            distances.append(mean(child.distance(parent) for child in _sketches(config, children)))
        report(f"A child's distance from its parent at change {change}", distances)


def trees() -> None:
    warm_up("tree")
    for seed in (1, 2, 3):
        started = process_time()
        result = evolve("tree", seed=seed)
        measures = ", ".join(f"{name} {value:.3g}" for name, value in result.best.measures.items())
        print(f"Seed {seed}: {process_time() - started:.0f} s of CPU time;", end=" ")
        print(f"fitness {result.history[0]['max']:.1f} to {result.best.fitness:.1f}; {measures}")


if __name__ == "__main__":
    run_parts(delays, changes, trees)
