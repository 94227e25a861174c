"""Our sun beside pvlib's solar position algorithm, which must be installed for this alone."""

from itertools import product

import numpy as np
import pandas as pd
from pvlib import solarposition

from evolution.analysis.sun import suns_of

_LATITUDES = (-89, -66, -52, -34, -10, 0, 10, 23, 40, 52, 66, 78, 89)
_DAYS = range(1, 366, 13)
_YEARS = (2025, 2026, 2027)  # Their equinoxes fall at different hours.


def _worst_degrees(year: int, latitude: float, day: int) -> float:
    suns = suns_of(latitude, day, step_min=30, north_deg=0)
    if not len(suns.hours):
        return 0
    midnight = pd.Timestamp(year, 1, 1, tz="UTC") + pd.Timedelta(days=day - 1)
    solar_times = midnight + pd.to_timedelta(suns.hours, "h")
    lead = solarposition.spa_python(solar_times, latitude, 0)["equation_of_time"].to_numpy()
    theirs = solarposition.spa_python(solar_times - pd.to_timedelta(lead, "min"), latitude, 0)
    azimuth, elevation = np.radians(theirs[["azimuth", "elevation"]].to_numpy().T)
    level = np.cos(elevation)
    directions = np.column_stack(
        [level * np.sin(azimuth), level * np.cos(azimuth), np.sin(elevation)]
    )
    cosines = (directions * suns.directions).sum(axis=1)
    return float(np.degrees(np.arccos(min(cosines.min(), 1))))


if __name__ == "__main__":
    days = list(product(_YEARS, _LATITUDES, _DAYS))
    worst = max(_worst_degrees(*each) for each in days)
    print(f"Over {len(days):,} days and latitudes, the suns differ by at most {worst:.2f}°")
