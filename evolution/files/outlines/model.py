"""What a file of outlines holds, in the file's own coordinates."""

from dataclasses import dataclass
from typing import NamedTuple

from evolution.arrays import FloatArray
from evolution.errors import InputError


@dataclass(frozen=True, eq=False)
class Outline:
    corners: FloatArray  # (corners, 2)
    layer: str = ""
    name: str = ""
    holes: tuple[FloatArray, ...] = ()
    heights_m: tuple[float, float] | None = None  # Its foot and its top, if the file says.
    thickness: float = 0  # How far a DXF extrudes it, in the file's unit.
    is_closed: bool = True


@dataclass(frozen=True)
class Plan:
    outlines: tuple[Outline, ...]
    unit_m: float | None = None  # The length of the file's unit. None if it does not say.
    is_geographic: bool = False  # Whether corners are longitudes and latitudes.
    notes: tuple[str, ...] = ()


class Choice(NamedTuple):
    """One of several things in a file that may be meant."""

    label: str
    layer: str | None = None
    number: int | None = None  # Among the file's outlines, from 1.


class ChoiceError(InputError):
    """A file holds several things that may be meant."""

    def __init__(self, cause: str, choices: list[Choice]) -> None:
        super().__init__(cause)
        self.choices = choices
