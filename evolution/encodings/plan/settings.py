"""The settings of the plan encoding."""

from typing import Literal

from evolution.encodings.base import StartRulesSettings, weight
from evolution.settings import setting


class PlanSettings(StartRulesSettings):
    encoding: Literal["plan"] = setting(
        "plan", "Encoding", "Rules that split a rectangle into rooms.", group="Genome"
    )
    weight_swap: float = weight("Mutation", "Swap", "Exchange two rooms or groups of rooms.", 3)
    weight_move: float = weight("Mutation", "Move", "Put a room somewhere else.", 3)
    weight_turn: float = weight("Mutation", "Turn", "Mirror or turn a group of rooms.", 1.5)
    weight_stretch: float = weight("Mutation", "Stretch", "Make the house wider or deeper.", 1.5)
    weight_resize: float = weight("Mutation", "Resize", "Change a room's area a little.", 2)
    weight_garden: float = weight("Mutation", "Garden", "Leave a piece unbuilt, or build on one.")
