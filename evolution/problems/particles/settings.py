"""The site, the costs, and the form that is sought."""

from typing import Any, Literal, Self

from pydantic import model_validator

from evolution.errors import SettingsError
from evolution.problems.site import most_cells, most_commands, site_side
from evolution.rules.limits import MAX_COMMANDS
from evolution.settings import Settings, setting


def _cost(default: float, title: str, description: str) -> Any:
    return setting(default, title, description, group="Score", main=True, ge=0, le=1e6)


class SiteSettings(Settings):
    site_width: int = site_side(24, "Width", "The site along x. A screen covers all of it.")
    site_depth: int = site_side(24, "Depth", "The site along z.")
    site_height: int = site_side(24, "Height", "The site along y, which is up.")
    max_commands: int = most_commands(MAX_COMMANDS)
    max_cells: int = most_cells(100_000)
    required_form: Literal["any", "sheet"] = setting(
        "any",
        "Required form",
        "Any, or a sheet that lies as the paper's does.",
        group="Score",
        main=True,
    )
    sheet_thickness: float = setting(
        2,
        "Sheet thickness",
        "Balls within a slab so thick count as a sheet.",
        group="Score",
        unit="cells",
        ge=1,
        le=200,
    )


class WindSettings(SiteSettings):
    hit_cost: float = _cost(6, "Hit cost", "What each hit costs, in balls.")

    @model_validator(mode="after")
    def _check_shelter(self) -> Self:
        longest = min(self.site_width, self.site_depth)
        if self.hit_cost >= longest:
            cause = (
                f"should be under {longest}, the most balls that one hit can shelter on this site, "
                f"or no form can score; got {self.hit_cost:g}"
            )
            raise SettingsError({"hit_cost": cause})
        return self


class TrapSettings(SiteSettings):
    hit_value: float = _cost(20, "Hit value", "What each particle that is caught is worth.")
    ball_cost: float = _cost(0.2, "Ball cost", "What each ball costs to build.")

    @property
    def most_a_ball_earns(self) -> float:
        return self.hit_value

    @model_validator(mode="after")
    def _check_profit(self) -> Self:
        if self.ball_cost >= self.most_a_ball_earns:
            cause = (
                f"should be under {self.most_a_ball_earns:g}, the most that one ball can catch, "
                f"or no ball is worth building; got {self.ball_cost:g}"
            )
            raise SettingsError({"ball_cost": cause})
        return self


class SunAndFliesSettings(TrapSettings):
    sun_value: float = _cost(40, "Sun value", "What each ray of sun that is caught is worth.")

    @property
    def most_a_ball_earns(self) -> float:
        return self.hit_value + self.sun_value
