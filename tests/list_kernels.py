"""Writes evolution/kernel_list.json from short runs: `python -m tests.list_kernels`.

Run it after adding a kernel or a problem, or changing the types that a kernel is called with.
"""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from numba import typeof

from evolution import grow
from evolution.compiling.signatures import describe
from evolution.examples import EXAMPLES
from evolution.files.pictures import thumbnail
from evolution.kernel_list import FILE, Stage
from evolution.kernels import Kernel
from evolution.problems.registry import PRESETS
from evolution.search.config import make_config
from evolution.search.designs import tile_of
from evolution.search.evolver import Evolver
from evolution.search.interactive.breeders import breeder_for
from evolution.search.shortlist import shortlist
from evolution.search.tiles import leading_designs, tiles_in

Calls = dict[tuple[str, tuple[Any, ...]], None]  # Kernels' names and argument types, in order.

NO_PROBLEM = "examples"  # Nothing asks for these, so they are compiled only in the background.

_GENERATIONS = 3  # With enough designs, they meet each operator that has a kernel of its own.
_POPULATION = 24
_COSTLY_POPULATION = 4


@contextmanager
def recording() -> Iterator[Calls]:
    """Collect the calls of kernels."""
    calls: Calls = {}
    kernels = {
        value
        for name, module in list(sys.modules.items())
        if name.startswith("evolution.")
        for value in vars(module).values()
        if isinstance(value, Kernel)
    }

    def call(kernel: Any, *arguments: Any) -> Any:
        calls[f"{kernel.__module__}.{kernel.__name__}", tuple(map(typeof, arguments))] = None
        return kernel.dispatcher()(*arguments)

    def send(kernel: Any, target: Any) -> None:
        kernel.__setstate__((target, (), None, vars(kernel)))

    for kernel in kernels:
        kernel.dispatcher()
        send(kernel, partial(call, kernel))
    try:
        yield calls
    finally:
        for kernel in kernels:
            send(kernel, kernel.dispatcher())


def calls_of(preset: str) -> dict[Stage, Calls]:
    """Return the calls that a short run of a preset has made by the end of each stage."""
    problem = PRESETS[preset][0]
    population = _COSTLY_POPULATION if problem.is_costly else _POPULATION
    small = {"population": population, "elites": 1} if problem.formula else {}
    with recording() as calls:
        make_config(preset)
        settings = dict(calls)
        config = make_config(preset, {**small, **problem.trial_settings})
        evolver = Evolver(config, seed=0)
        generation = evolver.step() if problem.formula else breeder_for(config, 0, 0).first()
        if problem.formula:
            shortlist(generation, config)
            leading_designs(generation, config, 2)
        tiles_in(generation, [0, 1], config.problem)
        first = dict(calls)
        for _ in range(_GENERATIONS if problem.formula else 0):
            generation = evolver.step()
        breeder_for(config, 0, generation.number + 1).children(generation, {0: 1, 1: 1}, change=0.5)
    return {"settings": settings, "first": first, "later": calls}


def calls_of_examples() -> dict[Stage, Calls]:
    """Return the calls that growing the Rules page's examples makes, and taking their pictures."""
    with recording() as calls:
        for example in EXAMPLES.values():
            thumbnail(tile_of(grow(example.rules, problem=example.problem)))
    return {"first": {}, "later": calls}


def main() -> None:
    problems: dict[str, dict[str, list[str]]] = {}
    kernels: dict[str, list[Any]] = {}
    runs = [(problem.name, calls_of(preset)) for preset, (problem, _) in PRESETS.items()]
    for problem, calls in [*runs, (NO_PROBLEM, calls_of_examples())]:
        needs = problems.setdefault(problem, {})
        for stage, made in calls.items():
            needs[stage] = list(dict.fromkeys([*needs.get(stage, ()), *(name for name, _ in made)]))
        needs["later"] = [name for name in needs["later"] if name not in needs["first"]]
        for name, kinds in calls["later"]:
            signature = [describe(kind) for kind in kinds]
            if signature not in kernels.setdefault(name, []):
                kernels[name].append(signature)
    sections = (
        f'"{title}": {{\n'
        + ",\n".join(f'"{name}": {json.dumps(entry)}' for name, entry in entries.items())
        + "\n}"
        for title, entries in (("problems", problems), ("kernels", dict(sorted(kernels.items()))))
    )
    FILE.write_text("{\n" + ",\n".join(sections) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
