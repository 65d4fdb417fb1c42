"""A scenario in sentences that can be quoted, in the data's own unit."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from fecc.analyses.scenarios.statistics.peaks import (
    by_effect,
    directions,
    has_total,
    peaks_of_total,
    place_of_given,
    worst_points,
)
from fecc.plots.style import start_of
from fecc.world.times import MINUTE, clock_text, months_text

_VERBS = {
    ("peak", "high"): "rises to",
    ("peak", "low"): "falls to",
    ("mean", "high"): "averages",
    ("mean", "low"): "averages",
    ("last", "high"): "ends the day at",
    ("last", "low"): "ends the day at",
}


class WorstPoint(NamedTuple):
    """One series' worst point in words."""

    name: str
    kind: str  # high or low
    value: str
    time: str
    band: str
    usual: str


def as_curve(result: xr.Dataset) -> xr.DataArray:
    """Return the expected curves with the attributes of those that they were fitted to, which name their axis."""
    attrs = {"long_name": result.attrs["quantity"], "since": result.attrs.get("since"), "units": "1"}
    return result["expected"].assign_attrs(attrs)


def amount(result: xr.Dataset, series: int, value: float, with_unit: bool = True) -> str:
    """Write a value of one series, with about three digits of that series' usual spread."""
    if start_of(as_curve(result)):
        return f"{100 * value:z.2f}{'%' if with_unit else ''}"
    spread, unit = result["spread"].values[series], result["series_units"].values[series]
    decimals = int(np.clip(np.ceil(1.2 - np.log10(spread)), 0, 8)) if spread > 0 else 2
    number = f"{value:z,.{decimals}f}"
    return f"{number} {unit}" if with_unit and unit != "1" else number


def _name(result: xr.Dataset, series: int) -> str:
    is_total = has_total(result) and series == result.sizes["series"] - 1
    return "the total" if is_total else str(result["series"].values[series])


def _time(at: xr.Dataset) -> str:
    return clock_text(round(60 * at["clock"].item()) * MINUTE) if "clock" in at.coords else f"point {at['t'].item():g}"


def worst_in_words(result: xr.Dataset, shown: list[int]) -> list[WorstPoint]:
    """Return the worst point of each of these series."""
    points, leaning, found = worst_points(result), directions(result), []
    for series in shown:
        at = result.isel(series=series, t=points[series])
        expected, upper, usual = (amount(result, series, at[name].item()) for name in ("expected", "upper", "usual"))
        band = f"{amount(result, series, at['lower'].item(), with_unit=False)} to {upper}"
        kind = "high" if leaning[series] > 0 else "low"
        found.append(WorstPoint(_name(result, series), kind, expected, _time(at), band, usual))
    return found


def _condition(result: xr.Dataset) -> str:
    """Say what the given series does, and how often the record had that."""
    given, verb = place_of_given(result), _VERBS[result["by"].item(), result["side"].item()]
    condition = f"Suppose that {_name(result, given)} {verb} {amount(result, given, result['level'].item())}"
    if start := start_of(as_curve(result)):
        condition += f", as a log return since {start}"
    months = result["month"].values[result["month_days"].values > 0].tolist()
    days = f"{result['days'].values[given]:,} days" + (f" in {months_text(months)}" if 0 < len(months) < 11 else "")
    if not result.sizes["day"]:
        return f"{condition}. None of the record's {days} went that far."
    return f"{condition}. Of the record's {days}, {result.sizes['day']:,} went at least that far."


def _outcome(point: WorstPoint, subject: str) -> str:
    return (
        f"{subject} is then expected to reach a {point.kind} of {point.value} at {point.time} (80% band {point.band}), "
        f"where {point.usual} is usual."
    )


def main_sentences(result: xr.Dataset) -> str:
    """Say what is supposed, and what the total or else the most affected series then does."""
    order, given = by_effect(result), place_of_given(result)
    total = result.sizes["series"] - 1 if has_total(result) else None
    others = [series for series in order.tolist() if series not in (given, total)]
    sentences = [_condition(result)]
    if total is not None:
        sentences.append(_outcome(worst_in_words(result, [total])[0], "The total"))
    if others and total in (None, given):
        (point,) = worst_in_words(result, others[:1])
        sentences.append(_outcome(point, f"The most affected series, {point.name}," if others[1:] else point.name))
    return " ".join(sentences)


def peaks_sentence(result: xr.Dataset) -> str:
    """Set the total's expected peak beside the sum of its parts' peaks, or say nothing if there is no total."""
    if not has_total(result):
        return ""
    kind = "high" if directions(result)[-1] > 0 else "low"
    whole, parts = (amount(result, -1, value) for value in peaks_of_total(result))
    return (
        f"The total's expected {kind} is {whole}. The expected {kind}s of its parts, each at its own time and with its "
        f"weight, add up to {parts}."
    )
