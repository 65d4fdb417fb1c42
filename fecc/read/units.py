"""Temperature units. Kelvin shows in the values; °C and °F must be stated."""

import numpy as np

from fecc.errors import FeccError
from fecc.read.names import squeezed, words

_NAMES = {
    "K": "k kelvin kelvins degk degreek degreesk tempk",
    "°C": "c celsius centigrade degc degreec degreesc degreecelsius degreescelsius tmpc tempc oc",
    "°F": "f fahrenheit degf degreef degreesf degreefahrenheit degreesfahrenheit tmpf tempf",
}
_UNITS = {name: unit for unit, names in _NAMES.items() for name in names.split()}
_POSSIBLE = (-95.0, 65.0)  # °C, a little beyond the records for air


def temperature_unit(text: str) -> str:
    if squeezed(text) not in _UNITS:
        raise FeccError(f"{text!r} is not a unit of temperature. Use K, C or F.")
    return _UNITS[squeezed(text)]


def unit_in(label: str) -> str | None:
    found = {_UNITS[word] for word in words(label) if word in _UNITS}
    return found.pop() if len(found) == 1 else None


def to_celsius(values: np.ndarray, stated: str | None, given: str | None, where: str) -> tuple[np.ndarray, str]:
    """°C, with NaN for impossible values, and the unit that was read."""
    given = temperature_unit(given) if given else None
    if stated and given and stated != given:
        raise FeccError(f"{where} is in {stated}, but `units:` says {given}. Remove or correct `units:`.")
    unit = stated or given or ("K" if ((values > 170) & (values < 340)).mean() > 0.9 else None)
    if unit is None:
        raise FeccError(f"{where} does not say whether it is in °C or °F. Set `units: C` or `units: F`.")
    celsius = values - 273.15 if unit == "K" else (values - 32) / 1.8 if unit == "°F" else values
    impossible = (celsius < _POSSIBLE[0]) | (celsius > _POSSIBLE[1])
    if impossible.any():
        # A code for "missing" is one or two values, however often it comes.
        if len(np.unique(values[impossible])) > 3 and impossible.mean() > 0.002 or impossible.all():
            raise FeccError(
                f"{where} cannot be air temperature in {unit}: it runs from {values.min():g} to "
                f"{values.max():g}. Check `units:`."
            )
        celsius = np.where(impossible, np.nan, celsius)
    return celsius, unit
