"""`evolve`: one run, with no server."""

import signal
import sys
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from evolution import Result, evolve
from evolution.files.exports.piece import Options
from evolution.files.results import result_json
from evolution.files.sheets import sheet
from evolution.numerals import counted
from evolution.problems.measures import FEASIBLE
from evolution.search.config import RunConfig, make_config
from evolution.search.generation import Summary
from server.commands import options as shared
from server.commands import spreading, writing
from server.commands.rescue import keeping_result


def _evolve(options: Namespace, preset: str, settings: dict[str, Any], generations: int) -> Result:
    """Evolve with a progress bar. The first Ctrl-C ends the run and keeps its result."""
    console = Console(stderr=True)
    interrupted = False
    columns = (
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}"),
    )

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with (
        spreading.connected(options.scheduler) as scheduler,
        Progress(*columns, console=console, disable=not console.is_terminal) as bar,
    ):
        task = bar.add_task("", total=generations)

        def show(summary: Summary) -> bool:
            if summary["generation"] == 0:
                signal.signal(signal.SIGINT, interrupt)
            fitness = summary["max"]
            best = "no fitness yet" if fitness is None else f"best {shared.fitness_text(fitness)}"
            bar.update(task, completed=summary["generation"], description=best)
            return interrupted

        return evolve(
            preset,
            seed=options.seed,
            threads=options.threads,
            on_generation=show,
            executor=scheduler,
            **settings,
        )


def _print_result(options: Namespace, config: RunConfig, result: Result) -> None:
    if result.best.measures.get(FEASIBLE.name) == 0:
        nearest = "No design of this run was feasible. The nearest is shown."
        print(nearest, *result.best.notes, file=sys.stderr)
    if result.best.fitness is None:
        print("No design of this run had a fitness.", *result.best.notes, file=sys.stderr)
    if options.json:
        sys.stdout.buffer.write(result_json(result))
    else:
        last = result.history[-1]["generation"]
        print(f"{options.preset}, seed {result.seed}: ended by {result.ended_by} at {last:,}")
        print(f"{counted(result.designs, 'design')} in {result.seconds:.1f} s. The best:")
        print(shared.describe(result.best))
        if config.problem.optimum and result.best.fitness is not None:
            print(f"That is {result.best.fitness / config.problem.optimum:.1%} of the optimum")
        if len(result.shortlist) > 1:
            print("The shortlist, of designs unlike each other; --json has them in full:")
            print(shared.describe_briefly(result.shortlist))
        for name, kept in ("front", result.front), ("atlas", result.atlas):
            if kept:
                print(f"The {name} holds {counted(len(kept), 'design')}; --json lists them.")


def _write_result(path: Path, file_options: Options, result: Result) -> None:
    result_writers = {"json": partial(result_json, result), "csv": partial(sheet, result.history)}
    with keeping_result(
        path, lambda: {"rules": result.best.genome.encode(), "json": result_json(result)}
    ):
        writing.write_design(path, result.best, file_options, result_writers)


def run(options: Namespace) -> None:
    settings = shared.read_settings(options.set, ("preset", "seed", "threads"))
    preset, settings = shared.preset_or_brief(options.preset, settings)
    config = make_config(preset, settings)
    file_options = writing.file_options(options)
    shared.mention_compiling(preset)
    writing.check_for_run(options.out, file_options, config)
    spreading.mention_if_in_vain(options.scheduler, config.problem)
    result = _evolve(options, preset, settings, config.settings.generations)
    try:
        _print_result(options, config, result)
    finally:  # Also if whoever read the output, such as `head`, has gone.
        if options.out:
            _write_result(options.out, file_options, result)
