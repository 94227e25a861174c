"""The search that our own presets of families share."""

from typing import Any

# Found by trials on seeds from 101 up.
_WEIGHTS = {
    "add_branch": 4,
    "shift_count": 3,
    "extend_count": 1.5,
    "replace_count": 2,
    "repeat_move": 0.5,
    "sweep_block": 2,
    "shift_moves": 1,
    "delete_block": 6,
    "nudge_constant": 1,
    "change_expression": 0,
    "insert_block": 0.5,
    "replace_symbol": 0.5,
    "change_repeat": 0.5,
    "cut_stretch": 1,
    "split_repeat": 0.2,
    "encapsulate": 0,
    "change_condition": 0.1,
    "change_start_symbol": 0,
    "change_start_values": 0,
    "change_rewrites": 0.1,
    "cross_replace_block": 0.3,
    "cross_pair": 0,
    "cross_mass": 0,
    "cross_successor": 0,
    "cross_start_values": 0,
    "cross_rewrites": 0,
}

FAMILY_SEARCH: dict[str, Any] = {
    "must_be_tables": True,
    "must_be_exact": True,
    "strictness": 6,
    "room": "required",
    "population": 120,
    "generations": 300,
    "islands": 4,
    "cycle": 300,
    "patience": 60,
    "tolerance": 0.02,
    "elites": 4,
    "tournament_size": 12,
    "crossover_rate": 0.2,
    "second_mutation": 0.2,
    "rules": 1,
    "pairs": 1,
    "parameters": 1,
    "max_rewrites": 1,
    "nesting": "free",
    "successor_length": 80,
    "counts": "moves",
    "move_counts": "expressions",
    "constant_max": 5,
    "max_commands": 1000,
    **{f"weight_{name}": weight for name, weight in _WEIGHTS.items()},
}

# A full top on legs takes longer to find in three dimensions.
SOLID_SEARCH = FAMILY_SEARCH | {
    "population": 150,
    "generations": 500,
    "cycle": 500,
    "islands": 6,
    "patience": 50,
}
