"""The settings of the branching encoding."""

from contextlib import suppress
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, model_validator

from evolution.encodings.base import StartRulesSettings, read_genome, weight
from evolution.errors import RuleError
from evolution.settings import setting

MAX_REWRITES = 5
MAX_LENGTH = 10_000


def _as_number(value: Any) -> Any:
    return int(value) if value in ("2", "4", "6") else value


def rewrites_setting(title: str, description: str, **hints: Any) -> Any:
    return setting(3, title, description, group="Genome", ge=1, le=MAX_REWRITES, **hints)


def length_setting(title: str, description: str) -> Any:
    return setting(60, title, description, group="Genome", unit="symbols", ge=12, le=MAX_LENGTH)


class TreeSettings(StartRulesSettings):
    rewrites_settings: ClassVar[tuple[str, ...]] = ("rewrites",)  # One for each species.

    turns: Annotated[Literal[2, 4, 6], BeforeValidator(_as_number)] = setting(
        4, "Turns", "How many of POS1 to POS6: at most 4 in 2D, at least 4 in 3D.", group="Genome"
    )
    balls: Literal["wall", "wall-permeable", "wall-space", "wall-permeable-space"] = setting(
        "wall",
        "Balls",
        "What new rules may place: wall (F), permeable wall, which is a door (F1), and space (F2).",
        group="Genome",
    )
    branching: float = setting(
        1, "Branching", "How readily random rules branch; 0 for never.", group="Genome", ge=0, le=1
    )
    rewrites: int = rewrites_setting("Rewrites", "How often the rule is applied.", main=True)
    successor_length: int = length_setting("Rule length", "The longest rule; brackets count.")
    weight_replace_subtree: float = weight("Mutation", "Replace a branch", "With a random one.")
    weight_edit_symbol: float = weight("Mutation", "Edit a symbol", "Add, drop or replace one.", 0)
    weight_change_ball: float = weight("Mutation", "Change balls", "A few, to one kind.", 0)
    weight_add_twig: float = weight("Mutation", "Add a twig", "A few steps into empty cells.", 0)
    weight_add_rod: float = weight("Mutation", "Add a rod", "A straight run into empty cells.", 0)
    weight_prune: float = weight("Mutation", "Prune", "Drop a branch, or its last step.", 0)
    weight_change_rewrites: float = weight("Mutation", "Change the rewrites", "By one.", 0)
    weight_unfold: float = weight(
        "Mutation",
        "Unfold",
        "Draw the same walls with one rewrite, so that single cells can change.",
        0,
    )
    weight_add_room: float = weight("Mutation", "Add a room", "A random box, against a wall.", 0)
    weight_remove_room: float = weight("Mutation", "Remove a room", "With its own walls.", 0)
    weight_split_room: float = weight("Mutation", "Split a room", "By a straight wall.", 0)
    weight_push_wall: float = weight("Mutation", "Push a wall", "Out of its room.", 0)
    weight_pull_wall: float = weight("Mutation", "Pull a wall", "Into its room.", 0)
    weight_change_door: float = weight("Mutation", "Change a door", "Open one, or close one.", 0)

    @model_validator(mode="before")
    @classmethod
    def _take_rewrites_from_start_rules(cls, values: Any) -> Any:
        if isinstance(values.get("start_rules"), str):
            with suppress(RuleError):  # The field's own check reports it.
                rule_sets = read_genome(values["start_rules"]).rule_sets
                counts = (rule_set.rewrites for rule_set in rule_sets)
                return dict(zip(cls.rewrites_settings, counts, strict=False)) | values
        return values


class BranchingSettings(TreeSettings):
    encoding: Literal["branching"] = setting(
        "branching", "Encoding", "One rule of moves, turns and branches.", group="Genome"
    )
