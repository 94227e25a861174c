"""The sun that protected points have before anything is built, and the limits it rules out."""

from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int64Array
from evolution.numerals import counted
from evolution.problems.briefs.buildings.layout import layout_of
from evolution.problems.briefs.buildings.model import BuildingBrief
from evolution.problems.briefs.goals import Limit
from evolution.problems.briefs.parsing.entries import Entry, Findings


class OpenSun(NamedTuple):
    points: FloatArray  # (points, 3)
    owners: Int64Array  # (points,): positions in the brief's `protect`.
    hours: FloatArray  # (points,): what the context alone leaves each.
    is_short: BoolArray  # (points,): whether that breaks a limit.


def _refuse_shaded(
    findings: Findings, brief: BuildingBrief, sun: OpenSun, limit: Limit, day_h: float
) -> None:
    for owner in np.unique(sun.owners[sun.is_short]).tolist():
        own = np.flatnonzero(sun.owners == owner)
        worst = own[sun.hours[own].argmin()]
        name = brief.protect[owner].name
        point = "the point [{:g}, {:g}, {:g}]".format(*sun.points[worst])
        point += f' of "{name}"' if name else ""
        if day_h == 0:
            cause = f"the sun does not rise that day, so {point} gets 0 h"
        elif sun.hours[worst] == day_h:
            cause = f"the day is so short that {point} gets only {day_h:g} h of sun"
        else:
            cause = f"the context alone leaves {point} only {sun.hours[worst]:g} h of sun"
        short = sun.is_short[own].sum()
        findings.rule_out(
            ("protect", owner),
            f"{cause}, and no design can meet {limit}; {short:,} of its"
            f" {counted(len(own), 'point')} {'falls' if short == 1 else 'fall'} short",
        )


def check_sun(findings: Findings, brief: BuildingBrief, limits: dict[Limit, Entry]) -> OpenSun:
    """Note each limit that the context or the length of the day puts out of reach."""
    layout = layout_of(brief)
    day_h = len(layout.suns.hours) * layout.suns.step_h
    hours = layout.open_to_sun.sum(axis=1) * layout.suns.step_h
    least = [each for each in limits if each.measure == "neighbour_sun_h" and not each.is_upper]
    is_short = np.array([not all(each.is_met(had) for each in least) for had in hours], bool)
    sun = OpenSun(layout.points, layout.owners, hours, is_short)
    if is_short.any():
        strictest = max(least, key=lambda each: (each.value, each.comparison == ">"))
        _refuse_shaded(findings, brief, sun, strictest, day_h)

    is_too_dark = day_h < brief.daylight.sun_h
    for limit, entry in limits.items():
        if is_too_dark and limit.measure == "sunlit_share" and not limit.is_met(0):
            entry.rule_out(
                f"no design can meet {limit}: the sun is up for {day_h:g} h that day, and a"
                f" sunlit window needs {brief.daylight.sun_h:g} h"
            )
    if day_h == 0:
        findings.warn(("sun", "date"), "the sun does not rise that day, so nothing has any sun")
    elif is_too_dark:
        findings.warn(
            ("sun", "date"), f"the sun is up for only {day_h:g} h, so no window is sunlit"
        )
    return sun
