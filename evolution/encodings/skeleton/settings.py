"""The settings of the skeleton encoding, and what it needs to know of a site."""

from typing import Literal, NamedTuple

from evolution.arrays import FloatArray
from evolution.encodings.base import StartRulesSettings, weight
from evolution.encodings.skeleton.turtle import MAX_ROUNDS
from evolution.settings import setting

MAX_MEMBERS = 40


class Anchors(NamedTuple):
    """Where struts may begin and end. Points are cells' centres, in percent, of shape (n, 3)."""

    loads: FloatArray  # The kept cells.
    supports: FloatArray  # The cells that have a held corner.
    room: FloatArray  # All cells that may be solid.
    mirror: tuple[int, ...]
    cell_range: tuple[int, int]  # The least and the most cells that a design may have.


class SkeletonSettings(StartRulesSettings):
    encoding: Literal["skeleton"] = setting(
        "skeleton", "Encoding", "Rules that draw struts, which then adapt.", group="Genome"
    )
    members: int = setting(
        6,
        "Members",
        "A random skeleton has up to so many.",
        group="Genome",
        ge=1,
        le=MAX_MEMBERS,
    )
    rounds: int = setting(
        40,
        "Rounds of adaptation",
        "How often a new skeleton is solved, and grows where it is strained.",
        group="Genome",
        ge=0,
        le=MAX_ROUNDS,
    )
    weight_move: float = weight("Mutation", "Move", "Move one end of a member.", 4)
    weight_add: float = weight("Mutation", "Add", "Add a member.", 2)
    weight_remove: float = weight("Mutation", "Remove", "Remove a member.", 1.5)
    weight_renew: float = weight("Mutation", "Renew", "Draw half of the members afresh.")
    weight_restyle: float = weight(
        "Mutation", "Restyle", "Make a member straight, forked, bowed or trussed, or vary that."
    )
    weight_widen: float = weight("Mutation", "Widen", "Change a member's width.")
    weight_tune: float = weight("Mutation", "Tune", "Change how the skeleton adapts.", 3)
    weight_cross_sides: float = weight(
        "Crossover", "Sides", "Take each parent's members on one side of a plane."
    )
    weight_cross_mix: float = weight("Crossover", "Mix", "Take members from either at random.")
