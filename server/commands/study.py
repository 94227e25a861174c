"""`study`: runs over seeds for each value of one setting, in this process and its children."""

import signal
import sys
from argparse import Namespace
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from typing import Any

import orjson
from rich.console import Console
from rich.progress import track

from evolution import InputError, SettingsError
from evolution.errors import shorten
from evolution.files.charts import study_chart
from evolution.numerals import split_values
from evolution.problems.registry import find_preset
from evolution.randomness import MAX_SEED
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.studies import (
    MAX_SEEDS,
    READY_MADE,
    Finding,
    Study,
    Trial,
    finding_of,
    stride_for,
)
from evolution.spreading.evaluator import SpreadEvaluator
from evolution.warming import warm_up
from server.commands import options as shared
from server.commands import spreading, writing
from server.commands.rescue import keeping_result
from server.installation.plugins import load_plugins_in_child


def _study_in(options: Namespace) -> Study:
    """Return the study that the options ask for: a ready-made one, or a preset with `--vary`."""
    settings = shared.read_settings(options.set, ("preset", "seed", "seeds"))
    study = READY_MADE.get(options.name)
    if options.vary:
        setting, equals, values = (part.strip() for part in options.vary.partition("="))
        if not (setting and equals):
            raise InputError(f"--vary needs NAME=VALUE,VALUE; got '{shorten(options.vary)}'")
        varied: dict[str, Any] = {"setting": setting, "values": split_values(values)}
        preset = study.preset if study else find_preset(options.name)[1].name
        title = f"{preset} by {setting}"
        study = replace(study or Study(title, options.name, **varied), title=title, **varied)
    if study is None:
        cause = f"should be one of {', '.join(READY_MADE)}, or a preset with --vary"
        raise SettingsError({"study": f"{cause}; got '{shorten(options.name)}'"})
    if study.setting in settings:
        raise SettingsError(
            {study.setting: "is what the study varies; give its values with --vary"}
        )
    return replace(study, settings={**study.settings, **settings})


def _seeds_in(options: Namespace) -> range:
    limits = {"seeds": (1, MAX_SEEDS), "seed": (0, MAX_SEED - MAX_SEEDS), "jobs": (1, 256)}
    for name, (least, most) in limits.items():
        value = getattr(options, name)
        if not least <= value <= most:
            raise InputError(f"--{name} should be {least} to {most:,}; got {value}")
    return range(options.seed, options.seed + options.seeds)


def _trial(address: str | None, job: tuple[str, dict[str, Any], int]) -> Trial:
    preset, settings, seed = job
    warm_up(preset)
    config = make_config(preset, settings)
    bests = {}
    with spreading.connected(address, must_answer=False) as scheduler:
        evaluator = SpreadEvaluator(config, scheduler) if scheduler else None
        evolver = Evolver(config, seed, evaluator=evaluator)
        while not evolver.ended:
            generation = evolver.step()
            bests[generation.number] = generation.summary()["max"]
    return Trial(evolver.progress, bests, has_ended=True)


def _prepare_child() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent ends it.
    load_plugins_in_child()


def _run_all(
    jobs: list[tuple[str, dict[str, Any], int]], processes: int, address: str | None
) -> list[Trial]:
    console = Console(stderr=True)
    bar: dict[str, Any] = {
        "console": console,
        "disable": not console.is_terminal,
        "total": len(jobs),
    }
    trial = partial(_trial, address)
    if processes == 1:
        return list(track(map(trial, jobs), "Runs", **bar))
    with get_context("spawn").Pool(min(processes, len(jobs)), _prepare_child) as pool:
        return list(track(pool.imap(trial, jobs), "Runs", **bar))


def _described(value: Any, trials: list[Trial], finding: Finding, seeds: range) -> dict[str, Any]:
    return {
        **finding._asdict(),
        "value": value,
        "best": finding.best and finding.best._asdict(),
        "curve": [
            {"generation": number, **quartiles._asdict()}
            for number, quartiles in finding.curve.items()
        ],
        "runs": [
            {
                "seed": seed,
                "fitness": trial.progress.best_fitness,
                "seconds": trial.progress.seconds,
            }
            for seed, trial in zip(seeds, trials, strict=True)
        ],
    }


def _print_table(study: Study, seeds: range, findings: dict[str, Finding]) -> None:
    print(f"{study.title}: {study.preset}, seeds {seeds[0]} to {seeds[-1]}")
    rows = [
        (
            study.setting,
            "lower quartile",
            "median best",
            "upper quartile",
            "seconds",
            "rewrites",
            "length",
        )
    ]
    for label, (best, seconds, rewrites, length, _) in findings.items():
        quartiles = [f"{each:,.2f}" for each in best] if best else ["none"] * 3
        figures = [*quartiles, *(f"{each:,.2f}" for each in (seconds, rewrites, length))]
        rows.append((shorten(label), *figures))  # type: ignore[arg-type]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(text.rjust(width) for text, width in zip(row, widths, strict=True)))


def run(options: Namespace) -> None:
    study = _study_in(options)
    seeds = _seeds_in(options)
    configs = study.configs()
    writing.check_out(options, ("svg", "json"))
    spreading.mention_if_in_vain(options.scheduler, configs[0].problem)
    with spreading.connected(options.scheduler):
        pass  # A wrong address ends the study now. Later, runs do without a scheduler that is away.
    shared.mention_compiling(study.preset)
    warm_up(study.preset)
    jobs = [
        (study.preset, config.settings.model_dump(), seed) for config in configs for seed in seeds
    ]
    trials = _run_all(jobs, options.jobs, options.scheduler)
    stride = stride_for(max(trial.progress.generation for trial in trials))
    findings = {}
    described = []
    for place, value in enumerate(study.values_in(configs)):
        its_trials = trials[place * len(seeds) : (place + 1) * len(seeds)]
        finding = finding_of(its_trials, stride)
        findings[str(value)] = finding
        described.append(_described(value, its_trials, finding, seeds))
    heading = {"preset": study.preset, "setting": study.setting, "settings": study.settings}
    as_json = orjson.dumps(heading | {"values": described}, option=orjson.OPT_APPEND_NEWLINE)
    try:
        if options.json:
            sys.stdout.buffer.write(as_json)
        else:
            _print_table(study, seeds, findings)
    finally:  # Also if whoever read the output, such as `head`, has gone.
        if options.out:
            is_chart = writing.extension_of(options.out) == "svg"
            content = study_chart(study.title, findings) if is_chart else as_json
            with keeping_result(options.out, lambda: {"json": as_json}):
                writing.write_file(options.out, [content])
