"""Check and name coordinates, and measure the distances between them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fecc.errors import BadKey

_EARTH_KM = 6371.0


def check_coordinates(lat: float, lon: float) -> None:
    """Raise an error if a latitude or a longitude is out of range."""
    if not -90 <= lat <= 90:
        swapped = " Are lat and lon swapped?" if abs(lon) <= 90 else ""
        raise BadKey(f"The latitude {lat:g} is outside -90 to 90.{swapped}")
    if not -180 <= lon <= 360:
        raise BadKey(f"The longitude {lon:g} is outside -180 to 360.")


def wrapped(lon: ArrayLike) -> np.ndarray:
    """Bring longitudes, or their differences, into the range from -180 up to 180."""
    return (np.asarray(lon, float) + 180) % 360 - 180


def distance_km(lat: ArrayLike, lon: ArrayLike, other_lat: ArrayLike, other_lon: ArrayLike) -> np.ndarray:
    """Return the great-circle distance between places, in kilometres."""
    a, b, across = np.radians(lat), np.radians(other_lat), np.radians(np.subtract(lon, other_lon))
    haversine = np.sin((a - b) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(across / 2) ** 2
    return 2 * _EARTH_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def km_between(lat: np.ndarray, lon: np.ndarray) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
    """Return a function that gives the distance between places from their positions in these lists."""
    return lambda a, b: distance_km(lat[a], lon[a], lat[b], lon[b])


def place_name(lat: float, lon: float) -> str:
    """Name a place by its coordinates.

    >>> place_name(25.25, 359.875)
    '25.25N 0.125W'
    """

    def degrees(value: float, sides: str) -> str:
        value = round(value, 4)
        side = sides[1] if value < 0 else sides[0]
        return f"{abs(value):.4f}".removesuffix("0").removesuffix("0") + side

    return f"{degrees(lat, 'NS')} {degrees(float(wrapped(lon)), 'EW')}"
