"""Operator weights that adapt to the operators' success, by probability matching.

An operator succeeds when its child would be selected over the child's first parent. Each weight
that the settings give is scaled by how its operator's recent rate of success compares with that of
its kind, mutations or crossovers. A part of the weight is never scaled, so that an operator which
is of no use now is still tried, and can come back.
"""

from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from evolution.encodings.base import NO_PARENT, Encoding
from evolution.search.config import RunConfig
from evolution.search.generation import Generation

# For each operator: its children, and those that succeeded. Older ones count for less.
Record = dict[str, list[float]]

_HALF_LIFE = 2000  # In children, after which a child counts half as much.
_FIXED_SHARE = 0.25  # Of each weight.
# Every operator is credited with this many successes at the rate of its kind, so that a few
# children, lucky or not, move its weight only a little.
_PRIOR_SUCCESSES = 1.0
_MOST_COUNTED = 1e9  # Far above what a run can reach, as old children fade.

_Count = Annotated[float, Field(ge=0, le=_MOST_COUNTED, strict=True)]


class _Stored(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)

    record: dict[str, tuple[_Count, _Count]]


def is_record(value: Any) -> bool:
    """Whether a value from outside is a record that a run could have kept."""
    try:
        counts = _Stored(record=value).record.values()
    except ValidationError:
        return False
    return all(successes <= children for children, successes in counts)


def _set_weights(config: RunConfig) -> dict[str, float]:
    """Return the weight that the settings give each operator, for those that are switched on."""
    operators = config.encoding.operators
    weights = {name: getattr(config.settings, f"weight_{name}", 0) for name in operators}
    return {name: weight for name, weight in weights.items() if weight > 0}


def updated_record(
    record: Record, config: RunConfig, last: Generation, children: Generation
) -> Record:
    """Return the record with a generation's children counted in, and the earlier ones faded."""
    has_parent = children.parents[:, 0] != NO_PARENT
    operators = children.operators[has_parent]
    parent_fitness = config.selection_fitness(last)[children.parents[has_parent, 0]]
    succeeded = config.selection_fitness(children)[has_parent] > parent_fitness
    names = children.operator_names
    made = np.bincount(operators, minlength=len(names)).tolist()
    successes = np.bincount(operators[succeeded], minlength=len(names)).tolist()

    fading = 0.5 ** (len(children) / _HALF_LIFE)
    updated = {}
    for name in _set_weights(config):
        made_before, successes_before = record.get(name, (0, 0))
        index = names.index(name)
        updated[name] = [
            round(made_before * fading + made[index], 6),
            round(successes_before * fading + successes[index], 6),
        ]
    return updated


def _matched(weights: dict[str, float], record: Record) -> dict[str, float]:
    """Return the weights of one kind of operator, scaled by success. Their sum stays the same."""
    counts = {name: record.get(name, (0, 0)) for name in weights}
    all_successes = sum(successes for _, successes in counts.values())
    if not all_successes:
        return weights
    prior_children = _PRIOR_SUCCESSES * sum(made for made, _ in counts.values()) / all_successes
    rates = {
        name: (successes + _PRIOR_SUCCESSES) / (made + prior_children)
        for name, (made, successes) in counts.items()
    }
    total = sum(weights.values())
    mean_rate = sum(weight / total * rates[name] for name, weight in weights.items())
    return {
        name: weight * (_FIXED_SHARE + (1 - _FIXED_SHARE) * rates[name] / mean_rate)
        for name, weight in weights.items()
    }


def adapted_weights(record: Record, config: RunConfig) -> dict[str, float]:
    """Return the weight to draw each operator by. Those that are switched off are left out."""
    weights = _set_weights(config)
    crossovers = {name: weight for name, weight in weights.items() if name.startswith("cross_")}
    mutations = {name: weight for name, weight in weights.items() if name not in crossovers}
    return _matched(mutations, record) | _matched(crossovers, record)


def adapted_encoding(record: Record, config: RunConfig) -> Encoding:
    """Return the run's encoding, with the adapted weights in place of those of the settings."""
    changes = {f"weight_{name}": weight for name, weight in adapted_weights(record, config).items()}
    settings = config.settings.model_copy(update=changes)
    return type(config.encoding)(settings, config.problem.lattice, config.problem.arithmetic)
