"""Reading a building's `[sun]` and `[daylight]`."""

import re
from collections.abc import Collection
from datetime import date

from evolution.problems.briefs.buildings.model import LEAST_STEP_MIN, Daylight, Sun
from evolution.problems.briefs.parsing.entries import Entry, is_number, listed
from evolution.problems.briefs.parsing.typography import plain

_DAY_MIN = 24 * 60
_LONGEST_STEP_MIN = 240
_STEPS = [step for step in range(LEAST_STEP_MIN, _LONGEST_STEP_MIN + 1) if _DAY_MIN % step == 0]
_COMMON_YEAR = 2001  # Any year of 365 days.
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_NUMERIC_DATE = re.compile(r"(?:\d{4}-|--)?(\d\d?)-(\d\d?)", re.ASCII)
_NAMED_DATES = (
    re.compile(r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[ -]?(?P<month>[a-z]{3,9})\.?", re.ASCII),
    re.compile(r"(?P<month>[a-z]{3,9})\.?[ -]?(?P<day>\d\d?)(?:st|nd|rd|th)?", re.ASCII),
)
_DATE = 'a month and a day, as "03-21" for 21 March'
_DAYLIGHT_RANGES = {"depth_m": (0, 1000, "m"), "gap_m": (0, 1000, "m"), "sun_h": (0, 24, "h")}


def _month_and_day(value: object) -> tuple[int, int] | None:
    """Return what a date says, if it can be read in one way alone. It need not exist."""
    if isinstance(value, date):
        return value.month, value.day
    if not isinstance(value, str):
        return None
    written = plain(value).strip().lower()
    if numeric := _NUMERIC_DATE.fullmatch(written):
        return int(numeric[1]), int(numeric[2])
    for pattern in _NAMED_DATES:
        named = pattern.fullmatch(written)
        for month, name in enumerate(_MONTHS, 1):
            if named and name.startswith(named["month"]):
                return month, int(named["day"])
    return None


def _read_day(entry: Entry) -> int | None:
    """Read a date, as its day in a year of 365."""
    written = _month_and_day(entry.value)
    if written is None:
        entry.expected(_DATE)
        return None
    month, day = written
    try:
        return date(_COMMON_YEAR, month, day).timetuple().tm_yday
    except ValueError:
        if written == (2, 29):
            hint = '; the year has 365 days, so take "02-28" or "03-01"'
        elif 1 <= day <= 12 < month <= 31:
            hint = f'; the month comes first, as in "{day:02}-{month:02}"'
        else:
            hint = ", which does not exist"
        entry.expected(_DATE, hint)
        return None


def _read_latitude(entry: Entry) -> float | None:
    if is_number(entry.value, -90, 90):
        return float(entry.value)
    hint = "; is it the longitude?" if is_number(entry.value, -180, 180) else ""
    entry.expected("degrees as a number from -90 to 90, negative south of the equator", hint)
    return None


def _read_step(entry: Entry) -> float | None:
    step = entry.number(LEAST_STEP_MIN, _LONGEST_STEP_MIN, "minutes")
    if step is None or abs(_DAY_MIN / step - round(_DAY_MIN / step)) < 1e-9:
        return step
    below = max(each for each in _STEPS if each < step)
    above = min(each for each in _STEPS if each > step)
    entry.expected("minutes that divide the day evenly", f"; {below} or {above} would do")
    return None


def read_sun(table: Entry, top_keys: Collection[str]) -> Sun | None:
    if not isinstance(table.value, dict):
        table.expected('a [sun] table, with lines such as latitude = 52 and date = "03-21"')
        return None
    table.is_table(("latitude", "date", "step_min", "north_deg"), top_keys)
    latitude = _read_latitude(table["latitude"])
    day = _read_day(table["date"])
    step = _read_step(table["step_min"].or_else(Sun._field_defaults["step_min"]))
    north = table["north_deg"].or_else(0).number(-360, 360, "degrees")
    if latitude is None or day is None or step is None or north is None:
        return None
    return Sun(latitude, day, step, north)


def read_daylight(table: Entry, top_keys: Collection[str]) -> Daylight | None:
    if not table.is_given:
        return Daylight()
    if not isinstance(table.value, dict):
        table.expected(f"a [daylight] table with {listed(_DAYLIGHT_RANGES)}")
        return None
    table.is_table(Daylight._fields, top_keys)
    figures = [
        table[key].or_else(default).number(*_DAYLIGHT_RANGES[key])
        for key, default in Daylight()._asdict().items()
    ]
    return None if None in figures else Daylight._make(figures)
