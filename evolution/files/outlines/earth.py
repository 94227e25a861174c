"""Longitudes and latitudes (WGS 84) as metres on a plane. Points have shape (n, 2)."""

import numpy as np

from evolution.arrays import FloatArray

_RADIUS_M = 6_378_137.0  # At the equator.
_ECCENTRICITY_SQUARED = 0.00669437999014


def _in_space(lon_lat: FloatArray) -> FloatArray:
    """Return points of the ellipsoid in metres from its middle, (n, 3)."""
    longitude, latitude = np.radians(lon_lat).T
    normal = _RADIUS_M / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
    from_axis = normal * np.cos(latitude)
    along_axis = normal * (1 - _ECCENTRICITY_SQUARED) * np.sin(latitude)
    return np.column_stack(
        [from_axis * np.cos(longitude), from_axis * np.sin(longitude), along_axis]
    )


def local_metres(lon_lat: FloatArray, anchor: tuple[float, float]) -> FloatArray:
    """Return metres east and north of an anchor, on the plane that touches the Earth there."""
    longitude, latitude = np.radians(anchor)
    east = [-np.sin(longitude), np.cos(longitude), 0]
    north = [
        -np.sin(latitude) * np.cos(longitude),
        -np.sin(latitude) * np.sin(longitude),
        np.cos(latitude),
    ]
    offsets = _in_space(lon_lat) - _in_space(np.array([anchor]))
    return np.asarray(offsets @ np.transpose([east, north]))


def from_web_mercator(points: FloatArray) -> FloatArray:
    """Return longitudes and latitudes. Web Mercator's metres are true only at the equator."""
    x, y = (points / _RADIUS_M).T
    return np.column_stack([np.degrees(x), np.degrees(np.arctan(np.sinh(y.clip(-10, 10))))])
