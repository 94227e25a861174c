"""Choosing the breeder for a run, and the operator that people have asked for."""

from evolution.errors import SettingsError
from evolution.search.config import RunConfig, config_of
from evolution.search.interactive.base import Breeder
from evolution.search.interactive.by_likeness import LikenessBreeder
from evolution.search.interactive.figures import FigureBreeder
from evolution.search.interactive.mating_pool import MatingPoolBreeder
from evolution.search.interactive.sparing import SparingBreeder
from evolution.search.measure_cache import MeasureCache


def breeder_for(
    config: RunConfig, seed: int, number: int, cache: MeasureCache | None = None
) -> Breeder:
    """Return what makes generation `number` for people to choose from."""
    if config.problem.lattice == "continuous":
        return FigureBreeder(config, seed, number, cache)
    if config.problem.is_costly:
        return SparingBreeder(config, seed, number, cache)
    breeder = MatingPoolBreeder if config.problem.every_cell_counts else LikenessBreeder
    return breeder(config, seed, number, cache)


def with_only(config: RunConfig, operator: str | None) -> RunConfig:
    """Return the configuration with every operator but one switched off, if one is named."""
    if not operator:
        return config
    if operator not in config.encoding.requestable_operators:
        known = ", ".join(config.encoding.requestable_operators) or "none, for this problem"
        raise SettingsError({"operator": f"should be one of: {known}"})
    settings = config.settings.model_dump()
    for name in settings:
        if name.startswith("weight_"):
            settings[name] = int(name == f"weight_{operator}")
    settings["crossover_rate"] = int(operator.startswith("cross_"))
    settings["mutation_rate"] = int(operator != "copy")
    return config_of(type(config.problem), config.preset, settings)
