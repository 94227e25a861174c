"""The parametric encoding's settings, with a weight for each operator."""

from functools import partial
from typing import Literal, Self

from pydantic import model_validator

from evolution.encodings.base import StartRulesSettings, weight
from evolution.errors import SettingsError
from evolution.rules.limits import MAX_PARAMETERS
from evolution.settings import setting

MAX_FLAT_LENGTH = 20_000

_mutation = partial(weight, "Mutation")
_crossover = partial(weight, "Crossover")


class ParametricSettings(StartRulesSettings):
    encoding: Literal["generative", "rules-only", "repeats-only", "direct"] = setting(
        "generative",
        "Encoding",
        "Whether genomes may use rules, repeats, both (generative) or neither (direct).",
        group="Genome",
        main=True,
    )
    rules: int = setting(20, "Rules", "Symbols that have rules.", group="Genome", ge=1, le=100)
    pairs: int = setting(
        3, "Pairs", "Conditions, each with a successor, for a symbol.", group="Genome", ge=1, le=10
    )
    parameters: int = setting(
        2, "Parameters", "Values that each rule takes.", group="Genome", ge=1, le=MAX_PARAMETERS
    )
    successor_length: int = setting(
        32,
        "Successor length",
        "The longest successor; brackets and braces count.",
        group="Genome",
        unit="symbols",
        ge=1,
        le=200,
    )
    nesting: Literal["blocks", "free"] = setting(
        "blocks",
        "Nesting",
        "With free nesting, brackets and repeats may hold each other.",
        group="Genome",
    )
    counts: Literal["any", "moves-and-repeats", "moves"] = setting(
        "any",
        "Parameters as counts",
        "What a parameter may be the count of. With moves alone, it can only stretch a form.",
        group="Genome",
    )
    move_counts: Literal["operands", "expressions"] = setting(
        "operands",
        "Counts of new moves",
        "A constant or a parameter, or also an expression such as 4 * n.",
        group="Genome",
    )
    constant_min: int = setting(
        1, "Smallest constant", "For newly drawn numbers.", group="Genome", ge=-1000, le=1000
    )
    constant_max: int = setting(
        5, "Largest constant", "For newly drawn numbers.", group="Genome", ge=-1000, le=1000
    )
    min_rewrites: int = setting(
        1, "Fewest rewrites", "The fewest that evolution may ask for.", group="Genome", ge=1, le=100
    )
    max_rewrites: int = setting(
        30, "Most rewrites", "The most that evolution may ask for.", group="Genome", ge=1, le=100
    )

    weight_replace_symbol: float = _mutation("Replace a symbol", "With a random one.")
    weight_nudge_constant: float = _mutation("Nudge a constant", "Up or down by 1 or 2.")
    weight_change_expression: float = _mutation(
        "Change an expression", "One operand, one operator, or all of it."
    )
    weight_insert_block: float = _mutation("Insert a block", "Of one to three random symbols.")
    weight_delete_block: float = _mutation("Delete a block", "Or a few symbols within one.")
    weight_change_repeat: float = _mutation(
        "Change a repeat count", "A block outside a repeat counts as repeated once."
    )
    weight_change_condition: float = _mutation("Change a condition", "Its bound or parameter.")
    weight_encapsulate: float = _mutation("Encapsulate", "Move a block into an unused rule.")
    weight_change_start_symbol: float = _mutation(
        "Change the start symbol", "Grow from another rule."
    )
    weight_change_start_values: float = _mutation("Change a start value", "By 1 or 2.")
    weight_change_rewrites: float = _mutation("Change the rewrites", "By 1 or 2.")
    weight_add_branch: float = _mutation("Add a branch", "Of one to three turns and moves.", 0)
    weight_shift_moves: float = _mutation("Shift two moves", "Change both by as much.", 0)
    weight_split_repeat: float = _mutation("Split a repeat", "Write one of its passes out.", 0)
    weight_cut_stretch: float = _mutation("Cut a stretch", "Delete all between two places.", 0)
    weight_sidestep: float = _mutation("Sidestep", "Shift what follows, without turning it.", 0)
    weight_move_branch: float = _mutation("Move a branch", "To another place in its rule.", 0)
    weight_shift_count: float = _mutation("Shift a count", "Or all equal ones, by 1 or 2.", 0)
    weight_extend_count: float = _mutation(
        "Extend a count", "Or all equal ones, with an operator and an operand.", 0
    )
    weight_replace_count: float = _mutation(
        "Replace a count", "Or all equal ones, often with another of the rule's.", 0
    )
    weight_repeat_move: float = _mutation("Repeat a step", "In place of one long move.", 0)
    weight_sweep_block: float = _mutation("Sweep a block", "Draw it again along a line.", 0)

    weight_cross_insert_block: float = _crossover("Insert a block", "From the mate.")
    weight_cross_replace_block: float = _crossover("Replace a block", "With one of the mate's.")
    weight_cross_successor: float = _crossover("Successor", "Take one of the mate's.")
    weight_cross_pair: float = _crossover("Pair", "Take a condition with its successor.")
    weight_cross_mass: float = _crossover("Mass", "Take about half of the mate's pairs.")
    weight_cross_start_values: float = _crossover("Start values", "Take the mate's.")
    weight_cross_rewrites: float = _crossover("Rewrites", "Take the mate's.")

    @property
    def has_rules(self) -> bool:
        return self.encoding in ("generative", "rules-only")

    @property
    def has_repeats(self) -> bool:
        return self.encoding in ("generative", "repeats-only")

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        for least, most in (("constant_min", "constant_max"), ("min_rewrites", "max_rewrites")):
            low = getattr(self, least)
            high = getattr(self, most)
            if low > high:
                raise SettingsError({most: f"should be at least {least}, {low}; got {high}"})
        return self
