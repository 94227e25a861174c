"""A house's settings, and the checks that its rooms can be laid out on its plot."""

from math import sqrt
from typing import Self

from pydantic import field_validator, model_validator

from evolution.encodings.plan.layout import gross_cells
from evolution.encodings.plan.plans import LEAST_CELL_M, MAX_SIDE, MOST_CELL_M
from evolution.encodings.plan.programme import AREA_TOLERANCE, Programme
from evolution.errors import SettingsError
from evolution.problems.house.assessment import LEAST_SIDE
from evolution.problems.house.room_list import MAX_CHARACTERS, read_rooms
from evolution.settings import Settings, setting

LISTS = {
    "family-house": """\
Hall, 15, hall
Living room, 28, through, window, next to Hall, next to Kitchen
Kitchen, 16, through, window
Utility, 5, off Kitchen
Main bedroom, 15, window, next to Bathroom, off Hall
Bedroom 2, 11, window, off Hall
Bedroom 3, 10, window, off Hall
Bathroom, 6, window, off Hall
WC, 3, off Hall""",
    "flat": """\
Hall, 5, hall
Living room, 26, through, window
Bedroom, 13, window, next to Bathroom
Bathroom, 5""",
    "clinic": """\
Waiting room, 24, entrance, window
Corridor, 22, hall, next to Waiting room
Reception, 10, next to Waiting room
Consulting 1, 14, window
Consulting 2, 14, window
Consulting 3, 14, window
Treatment, 18, window
Store, 5, off Treatment
Office, 10, window, next to Reception
Staff room, 12, window
Staff WC, 3
Patients' WC, 4.5""",
}


def _check_ways_in(programme: Programme) -> None:
    entrance = programme.entrance
    if entrance.off:
        cause = f"'{entrance.name}' has the front door, so it cannot be off '{entrance.off}'"
        raise SettingsError({"rooms": cause})
    reached = [entrance.name]
    for source in reached:
        reached += [to for at, to in programme.ways_in if at == source and to not in reached]
    for room in programme.rooms:
        if room.name not in reached:
            advice = "mark a room as 'hall' or 'through'"
            why = f"it is off '{room.off}', which has none either" if room.off else advice
            raise SettingsError({"rooms": f"'{room.name}' has no way in: {why}"})


def _check_fit(programme: Programme) -> None:
    cell_m = programme.cell_m
    plot = f"{programme.width * cell_m:g} × {programme.depth * cell_m:g} m"
    clear_m = (min(programme.width, programme.depth) - 2) * cell_m
    least_share = 1 - AREA_TOLERANCE
    for room in programme.rooms:
        if room.area_m2 * (1 + AREA_TOLERANCE) < (LEAST_SIDE * cell_m) ** 2:
            cause = f"'{room.name}' is less than {LEAST_SIDE} cells of {cell_m:g} m each way"
            raise SettingsError({"rooms": f"{cause}; enlarge it, or choose smaller cells"})
        narrowest_m = sqrt(least_share * room.area_m2 / programme.most_proportion)
        if narrowest_m > clear_m and not room.is_hall:
            cause = f"it is at least {narrowest_m:.1f} m wide, and the walls leave {clear_m:.1f} m"
            raise SettingsError({"rooms": f"'{room.name}' cannot fit a plot of {plot}: {cause}"})

    least = sum(gross_cells(least_share * room.area_m2, cell_m) for room in programme.rooms)
    if least > (programme.width - 1) * (programme.depth - 1):
        listed_m2 = sum(room.area_m2 for room in programme.rooms)
        cells = sum(gross_cells(room.area_m2, cell_m) for room in programme.rooms)
        needed_m2 = (sqrt(cells) + 1) ** 2 * cell_m**2
        plot_m2 = programme.width * programme.depth * cell_m**2
        cause = (
            f"the rooms cannot fit the plot: their {listed_m2:,g} m² need about {needed_m2:,.0f} m²"
            f" with walls, and a plot of {plot} has {plot_m2:,.0f} m²"
        )
        raise SettingsError({"rooms": cause})


def _plot_side(default: float, title: str, description: str) -> float:
    side: float = setting(
        default, title, description, group="Plot", unit="m", main=True, ge=3, le=100
    )
    return side


class HouseSettings(Settings):
    plot_width_m: float = _plot_side(16, "Plot width", "What may be built on, along the street.")
    plot_depth_m: float = _plot_side(14, "Plot depth", "From the street to the back.")
    rooms: str = setting(
        LISTS["family-house"],
        "Rooms",
        "Private rooms lead nowhere. The entrance, or else the first hall, has the front door.",
        group="Rooms",
        main=True,
        multiline=True,
        editor="rooms",
        examples=LISTS,
        max_length=MAX_CHARACTERS,
    )
    cell_m: float = setting(
        0.2,
        "Cell size",
        "A wall is one cell thick.",
        group="Plot",
        unit="m",
        ge=LEAST_CELL_M,
        le=MOST_CELL_M,
    )
    least_width_m: float = setting(
        1.2, "Least width", "Of any room or hall.", group="Rooms", unit="m", ge=0.6, le=10
    )
    most_proportion: float = setting(
        2,
        "Most proportion",
        "A room's length over its width; not for halls.",
        group="Rooms",
        ge=1.2,
        le=10,
    )

    @field_validator("rooms")
    @classmethod
    def _check_rooms(cls, text: str) -> str:
        text = LISTS.get(text.strip(), text)
        read_rooms(text)
        return text

    @model_validator(mode="after")
    def _check_programme(self) -> Self:
        programme = self.programme
        if max(programme.width, programme.depth) > MAX_SIDE:
            cause = f"a plot may be at most {MAX_SIDE} cells long, so this one needs larger cells"
            raise SettingsError({"cell_m": cause})
        _check_ways_in(programme)
        _check_fit(programme)
        return self

    @property
    def programme(self) -> Programme:
        cell_m = round(self.cell_m, 6)  # As a plan's text gives it.
        return Programme(
            read_rooms(self.rooms),
            width=int(self.plot_width_m / cell_m + 1e-6),
            depth=int(self.plot_depth_m / cell_m + 1e-6),
            cell_m=cell_m,
            least_width_m=self.least_width_m,
            most_proportion=self.most_proportion,
        )
