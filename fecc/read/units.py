"""Settle the unit of temperatures, and convert them. Kelvin shows in the values; °C and °F must be stated."""

import re

import numpy as np

from fecc.cures import Choices
from fecc.errors import BadKey, Conflict, undecided
from fecc.names import squeezed
from fecc.read.claims import STATED, Claim, given
from fecc.world.times import HOUR

_NAMES = {
    "K": "k kelvin kelvins degk degreek degreesk tempk",
    "°C": "c celsius centigrade degc degreec degreesc degreecelsius degreescelsius tmpc tempc oc",
    "°F": "f fahrenheit degf degreef degreesf degreefahrenheit degreesfahrenheit tmpf tempf",
}
_UNITS = {name: unit for unit, names in _NAMES.items() for name in names.split()}
_POSSIBLE = (-95.0, 65.0)  # °C, a little beyond the records for air


def temperature_unit(text: str) -> str:
    """Return "K", "°C" or "°F" for any usual spelling of that unit. Any other text is an error."""
    if squeezed(text) not in _UNITS:
        raise BadKey(f"{text!r} is not a unit of temperature. Use K, C or F.")
    return _UNITS[squeezed(text)]


def unit_in(label: str) -> str | None:
    """Return the unit of temperature that a label names, or None unless it names exactly one.

    >>> [unit_in(label) for label in ("T (°C)", "DryBulbF", "air_k", "Demand (kW)", "W/K", "degC/h")]
    ['°C', '°F', 'K', None, None, None]
    """
    terms = (term.strip(".") for term in re.split(r"[\s_,;:=<>()\[\]{}]+|\.(?=[A-Za-z°])|-(?=[A-Za-z])", label))
    names = (re.sub(r"^.*[a-z]{3}(?=[A-Z°])", "", term) for term in terms if re.fullmatch(r"[\w°℃℉]+", term))
    found = {_UNITS[name] for name in map(squeezed, names) if name in _UNITS}
    return found.pop() if len(found) == 1 else None


def settle_temperature_unit(values: np.ndarray, claim: Claim | None, key: str | None, where: str) -> Claim:
    """Return the unit that the key `units` gives, or else the file's claim, or else kelvin if the values fit it."""
    chosen = given("units", temperature_unit(key) if key else key)
    if claim and chosen and claim.weight == STATED and claim.value != chosen.value:
        raise Conflict(f"{where} is in {claim.value}, but `units:` says {chosen.value}. Remove or correct `units:`.")
    if found := chosen or claim:
        return found
    known = values[~np.isnan(values)]
    if ((known > 170) & (known < 340)).mean() > 0.9:
        return Claim("K", "as their size shows")
    likeliest_first = "FC" if np.quantile(known, 0.99) > 50 else "CF"
    choices: Choices = {f"it is in °{u}": {"units": u} for u in likeliest_first if _can_be(known, f"°{u}")}
    tenths = {f"it is in tenths of °{u}": {"units": u, "scale": 0.1} for u in "CF" if _can_be(known / 10, f"°{u}")}
    afterword = "" if choices or tenths else "Its values fit neither, so check `columns:`, `scale:` and `missing:`."
    raise undecided("no-unit", f"{where} does not say whether it is in °C or °F.", choices or tenths, afterword)


def as_celsius(values: np.ndarray, unit: str) -> np.ndarray:
    """Return temperatures that are in this unit in °C."""
    if unit == "K":
        return values - 273.15
    if unit == "°F":
        return (values - 32) / 1.8
    return values


def _impossible(values: np.ndarray, unit: str) -> np.ndarray:
    celsius = as_celsius(values, unit)
    return (celsius < _POSSIBLE[0]) | (celsius > _POSSIBLE[1])


def _can_be(values: np.ndarray, unit: str) -> bool:
    """Tell whether values can be air temperatures in this unit. A code for "missing" is few values, however often."""
    impossible = _impossible(values, unit)
    is_beyond_codes = len(np.unique(values[impossible])) > 3 and impossible.mean() > 0.002
    return not (is_beyond_codes or (impossible | np.isnan(values)).all())


def looks_like_tenths(time: np.ndarray, celsius: np.ndarray) -> bool:
    """Tell whether the values are whole numbers that move by more each hour than air temperature does.

    The range alone does not show tenths of a degree, since in cold weather they lie within it.
    """
    hourly = np.abs(np.diff(celsius[:5000]))[np.abs(np.diff(time[:5000])) <= HOUR]
    return bool(len(hourly) > 48 and not (celsius[:5000] % 1).any() and hourly.mean() > 3)


def to_celsius(values: np.ndarray, unit: str, where: str, scaled: bool) -> np.ndarray:
    """Return the values in °C, with NaN for impossible ones. Many different impossible values are an error."""
    celsius, impossible = as_celsius(values, unit), _impossible(values, unit)
    if not impossible.any():
        return celsius
    if not _can_be(values, unit):
        text = (
            f"{where} cannot be air temperature in {unit}: it runs from {np.nanmin(values):g} to {np.nanmax(values):g}."
        )
        if not scaled and _can_be(values / 10, unit):
            raise undecided("tenths", f"{text} Check `units:`.", {"these are tenths of a degree": {"scale": 0.1}})
        raise Conflict(f"{text} Check `units:` and `scale:`, and list any code for a missing value in `missing:`.")
    return np.where(impossible, np.nan, celsius)
