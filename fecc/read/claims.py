"""What a file says, or suggests, about one part of how it is read."""

from typing import Any, NamedTuple

from fecc.world import era5

STATED, LIKELY, USUAL, GUESSED = "stated", "likely", "usual", "guessed"
SOLAR = "solar"  # as a zone: the whole hours from Greenwich that the longitude gives


class Claim(NamedTuple):
    """A value for one reading key, with the reason for it and how far it can be trusted."""

    value: Any
    why: str  # ends a sentence, as in "as the header says"
    weight: str = STATED  # or LIKELY from its provider, USUAL in its format, or just GUESSED
    key: str = ""  # the key that set it, if the user did


def era5_claims(variable: str) -> dict[str, Claim]:
    """Return what a variable of ERA5 is known to be: its `measure`, and for a slot its `stamp` and `length`."""
    if variable not in era5.VARIABLES:
        return {}
    return _hourly_claims(f"ERA5's {variable}", era5.VARIABLES[variable].measure)


def open_meteo_claims(column: str) -> dict[str, Claim]:
    """Return what a column of Open-Meteo is known to be, as `era5_claims` does for ERA5."""
    return _hourly_claims(f"Open-Meteo's {column}", era5.open_meteo_measure(column))


def _hourly_claims(what: str, measure: str) -> dict[str, Claim]:
    """Return the claims that `what` is an instant, or else a `measure` of the hour before its stamp."""
    if measure == "instant":
        return {"measure": Claim(measure, f"as {what} is known to be")}
    why = f"since {what} is the {measure} over the hour before its stamp"
    return {"measure": Claim(measure, why), "stamp": Claim("end", why), "length": Claim(era5.SLOT, why)}


def given(key: str, value: Any) -> Claim | None:
    """Return the user's setting of a key as a claim, or None if the key is not set."""
    return None if value is None else Claim(value, f"as `{key}:` says", key=key)
