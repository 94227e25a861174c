"""The settings of the branching encoding, and of pairs."""

from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, model_validator

from evolution.encodings.base import StartRulesSettings, weight
from evolution.errors import RuleError
from evolution.rules.parser import parse
from evolution.settings import setting

MAX_REWRITES = 5
MAX_LENGTH = 10_000


def _as_number(value: Any) -> Any:
    return int(value) if value in ("2", "4", "6") else value


def _rewrites(title: str, description: str, **hints: Any) -> Any:
    return setting(3, title, description, group="Genome", ge=1, le=MAX_REWRITES, **hints)


def _length(title: str, description: str) -> Any:
    return setting(60, title, description, group="Genome", unit="symbols", ge=12, le=MAX_LENGTH)


class TreeSettings(StartRulesSettings):
    turns: Annotated[Literal[2, 4, 6], BeforeValidator(_as_number)] = setting(
        4, "Turns", "How many of POS1 to POS6: at most 4 in 2D, at least 4 in 3D.", group="Genome"
    )
    balls: Literal["wall", "wall-permeable", "wall-space", "wall-permeable-space"] = setting(
        "wall", "Balls", "The kinds that new rules place: F, F1 and F2.", group="Genome"
    )
    branching: float = setting(
        1, "Branching", "How readily random rules branch; 0 for never.", group="Genome", ge=0, le=1
    )
    rewrites: int = _rewrites("Rewrites", "How often the rule is applied.", main=True)
    successor_length: int = _length("Rule length", "The longest rule; brackets count.")
    weight_replace_subtree: float = weight("Mutation", "Replace a branch", "With a random one.")
    weight_edit_symbol: float = weight("Mutation", "Edit a symbol", "Add, drop or replace one.", 0)
    weight_change_ball: float = weight("Mutation", "Change balls", "A few, to one kind.", 0)
    weight_add_twig: float = weight("Mutation", "Add a twig", "A few steps into empty cells.", 0)
    weight_prune: float = weight("Mutation", "Prune", "Drop a branch, or its last step.", 0)
    weight_change_rewrites: float = weight("Mutation", "Change the rewrites", "By one.", 0)
    weight_unfold: float = weight(
        "Mutation",
        "Unfold",
        "Draw the same walls with one rewrite, so that single cells can change.",
        0,
    )

    @model_validator(mode="before")
    @classmethod
    def _take_rewrites_from_start_rules(cls, values: Any) -> Any:
        if isinstance(values.get("start_rules"), str):
            with suppress(RuleError):  # The field's own check reports it.
                species = parse(values["start_rules"]).species()
                names = [
                    name for name in ("rewrites", "space_rewrites") if name in cls.model_fields
                ]
                return {n: own.rewrites for n, own in zip(names, species, strict=False)} | values
        return values


class BranchingSettings(TreeSettings):
    encoding: Literal["branching"] = setting(
        "branching", "Encoding", "One rule of moves, turns and branches.", group="Genome"
    )


class PairSettings(TreeSettings):
    encoding: Literal["pair"] = setting(
        "pair", "Encoding", "A branching rule each for enclosure and space.", group="Genome"
    )
    space_rewrites: int = _rewrites("The space's rewrites", "With 1, its rule is its shape.")
    space_length: int = _length("The space's rule length", "Its longest rule; brackets count.")
    partners: Literal["both", "either"] = setting(
        "both",
        "Partners varied",
        "Whether a child's two partners both change, or only one.",
        group="Genome",
        live=True,
    )
    space_twigs: float = setting(
        0,
        "Twigs for the space",
        "The chance that a mutation of the space adds a twig or prunes, whatever the weights.",
        group="Genome",
        live=True,
        ge=0,
        le=1,
    )
    space_share: float = setting(
        0.5,
        "The space's share",
        "If only one partner changes, the chance that it is the space.",
        group="Genome",
        live=True,
        ge=0,
        le=1,
    )
