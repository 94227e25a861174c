"""Having a Dask scheduler's workers measure a slice, where the operator has named one."""

import logging
from collections.abc import Callable
from functools import cache

from django.conf import settings

from evolution.search.config import RunConfig
from evolution.search.evaluation import Evaluator
from evolution.search.measure_cache import MeasureCache
from evolution.spreading.evaluator import SpreadEvaluator, gains_from_spreading
from evolution.spreading.scheduler import Scheduler

logger = logging.getLogger(__name__)

# Whoever can open the run reads this, so addresses and hosts are left to the log.
WITHOUT_WORKERS = "The Dask workers cannot be used, so it is measured on the server, more slowly."


@cache
def scheduler_at(address: str) -> Scheduler:
    """Return this process's one connection, which all its slices share."""
    scheduler = Scheduler(address, logger.warning)
    scheduler.try_connecting()
    return scheduler


def _scheduler_for(config: RunConfig) -> Scheduler | None:
    is_spread = settings.DASK_SCHEDULER and gains_from_spreading(config.problem)
    return scheduler_at(settings.DASK_SCHEDULER) if is_spread else None


def evaluator_for(
    config: RunConfig, threads: int, measures: MeasureCache, watch: Callable[[], object]
) -> Evaluator | None:
    """Return an evaluator that spreads a run, or None if it is to be measured here."""
    scheduler = _scheduler_for(config)
    return SpreadEvaluator(config, scheduler, threads, measures, watch) if scheduler else None


def spreading_message(config: RunConfig) -> str:
    """Return what a run's page should say about where it is measured."""
    scheduler = _scheduler_for(config)
    return WITHOUT_WORKERS if scheduler and scheduler.trouble else ""
