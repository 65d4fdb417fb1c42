"""Work out how a series is read. In each part a key beats what the files say, and that beats a guess."""

from typing import NamedTuple

import numpy as np

from fecc.errors import listing
from fecc.notes import decided
from fecc.read.claims import GUESSED, Claim, given
from fecc.read.observations.slots import lengths_of
from fecc.read.options import Options, Wanted
from fecc.read.series.clocks import settle_clock
from fecc.read.series.parts import Part
from fecc.read.tables.numbers import numbers_among
from fecc.read.units import settle_temperature_unit
from fecc.world.times import ZERO, Span

_USUAL_CODES = (-99.9, -999.0, -999.9, -9999.0, -9999.9, -99999.0, -999999.0)


class Description(NamedTuple):
    """How one part's stamps and numbers become instants and values."""

    clock: Claim
    back: Span | np.ndarray  # from each stamp to the start of its slot
    length: np.ndarray  # of each row's slot
    codes: list[float]  # for a missing value
    scale: float
    units: Claim | None


def _codes(part: Part, options: Options) -> list[float]:
    """Return the codes for a missing value that occur: the user's, the file's, and usual ones far below all values."""
    if options.missing is not None and not options.missing:  # an empty `missing` turns all codes off
        return []
    values, stated = part.values["value"], part.claims.get("missing")
    listed = list(options.missing or ())
    if stated:
        listed += stated.value
    codes = numbers_among(listed)
    if np.nanmin(values) <= max(_USUAL_CODES):
        least = np.nanmin(values[~np.isin(values, [*_USUAL_CODES, *codes])], initial=0)
        codes += [code for code in _USUAL_CODES if code < 2 * least]
    if codes := [code for code in dict.fromkeys(codes) if is_code(values, [code]).any()]:
        shown = listing(f"{code:.12g}" for code in codes)
        part.notes.append(decided("missing", f"[{shown}]", f"A missing value is written as {shown}."))
    return codes


def is_code(values: np.ndarray, codes: list[float]) -> np.ndarray:
    """Mark the values that are one of the codes, also if rounding or storing as float32 changed the last digits."""
    found = np.isin(values, np.array(codes, np.float32))
    for code in codes:
        found |= np.abs(values - code) <= 1e-9 * abs(code)
    return found


def _scale(part: Part, options: Options) -> float:
    """Settle the factor by which the values are multiplied."""
    if (scale := given("scale", options.scale) or part.claims.get("scale")) is None:
        return 1.0
    part.notes.append(decided("scale", f"{scale.value:g}", f"Values were multiplied by {scale.value:g}, {scale.why}."))
    return scale.value


def _units(part: Part, options: Options, values: np.ndarray, temperature: bool) -> Claim | None:
    """Settle the unit of a part's values. That of a temperature is checked against the values."""
    if not temperature:
        return given("units", options.units) or part.claims.get("units")
    stated = part.claims.get("units")
    unit = settle_temperature_unit(values, stated, options.units, part.source)
    doubt = f", though the header says {stated.value}" if stated and stated.value != unit.value else ""
    part.notes.append(
        decided("units", unit.value, f"Temperatures were read in {unit.value}, {unit.why}{doubt}.", bool(doubt))
    )
    return unit


def _home(wanted: Wanted) -> Claim | None:
    """Return the zone of the series' location, which serves for stamps that name none."""
    if wanted.timezone:
        return Claim(wanted.timezone, wanted.why_zone)
    return Claim(wanted.day_zone, "which is the location's clock", GUESSED) if wanted.day_zone else None


def describe(part: Part, wanted: Wanted, side: Claim | None, temperature: bool, parts: list[Part]) -> Description:
    """Settle how one of a series' `parts` is read. `side` says whether stamps start or end their slots."""
    options, clock = wanted.options, settle_clock(part, wanted, _home(wanted))
    ending = side is not None and side.value == "end" and part.stamps.length is None
    length = lengths_of(part, ending, parts)
    codes, scale = _codes(part, options), _scale(part, options)
    values = part.values["value"]
    real = values[~is_code(values, codes)] if codes else values
    units = _units(part, options, real * scale if scale != 1 else real, temperature) if len(real) else None
    return Description(clock, length if ending else ZERO, length, codes, scale, units)
