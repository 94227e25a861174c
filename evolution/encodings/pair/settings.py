"""The settings of the pair encoding."""

from typing import Literal

from evolution.encodings.base import weight
from evolution.encodings.branching.settings import TreeSettings, length_setting, rewrites_setting
from evolution.settings import setting


class PairSettings(TreeSettings):
    rewrites_settings = ("rewrites", "space_rewrites")

    encoding: Literal["pair"] = setting(
        "pair", "Encoding", "A branching rule each for enclosure and space.", group="Genome"
    )
    space_rewrites: int = rewrites_setting("The space's rewrites", "With 1, its rule is its shape.")
    space_length: int = length_setting(
        "The space's rule length", "Its longest rule; brackets count."
    )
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
    weight_spread_space: float = weight(
        "Mutation", "Spread the space", "Into a cluster of cells beside it, up to any wall.", 0
    )
    weight_shrink_space: float = weight(
        "Mutation", "Shrink the space", "By a cluster of cells, on walls or between them.", 0
    )
