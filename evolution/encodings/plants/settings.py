"""The settings of the encoding of continuous systems."""

from typing import Literal

from evolution.encodings.base import StartRulesSettings, weight
from evolution.settings import setting


class PlantSettings(StartRulesSettings):
    encoding: Literal["plants"] = setting(
        "plants", "Encoding", "L-systems that turn at any angle.", group="Genome"
    )
    architectures: Literal["all", "trees"] = setting(
        "all", "Architectures", "The kinds of plant that random genomes are.", group="Genome"
    )
    weight_angle: float = weight("Mutation", "Angle", "Change an angle or a tropism.", 3)
    weight_ratio: float = weight("Mutation", "Ratio", "Change a length, or a ratio of two.", 2)
    weight_width: float = weight("Mutation", "Width", "Change a width or a taper.")
    weight_branching: float = weight(
        "Mutation", "Branching", "Add or remove a branch, or change a count.", 2
    )
    weight_leaves: float = weight("Mutation", "Leaves", "Resize or reshape leaves or petals.")
    weight_colour: float = weight("Mutation", "Colour", "Shift a colour of the palette.")
    weight_reseed: float = weight("Mutation", "Seed", "Draw everything by chance anew.", 0.3)
    weight_cross_numbers: float = weight(
        "Crossover", "Numbers", "Blend the constants that both parents have."
    )
    weight_cross_rules: float = weight(
        "Crossover", "Rules", "Graft on the mate's rules for a symbol.", 2
    )
    weight_cross_organs: float = weight(
        "Crossover", "Organs", "Take the mate's leaves, flowers and colours."
    )
