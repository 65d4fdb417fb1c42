"""The warnings about a scenario, which the library and the report share."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from fecc.cures import conditional_advice
from fecc.errors import Caution, joined, listing

# With fewer spells, the 80% band covered under about 74% in benchmarks/scenarios.py. Markets have calm and wild years.
FEWEST_SPELLS, FEWEST_SPELLS_OF_PRICES = 8, 26
_LEAST_OF_A_SEASON = 0.15  # share of the fitted days
_LULL = 1 / 3  # between two seasons, bad days are this much rarer than in the lesser of them


def _beyond_the_record(result: xr.Dataset) -> Iterator[Caution]:
    days, rarity = int(result["month_days"].sum() or result["days"].max()), float(result["once_in"])
    if not result.sizes["day"]:
        factor, unit = (100, "%") if result.attrs["is_of_prices"] else (1, "")
        text = (
            f"The level lies beyond the record, in which {result['given'].item()} reached at worst "
            f"{factor * result['worst_size'].item():.4g}{unit}. The curves extend a straight line, which may not hold."
        )
        yield Caution("beyond-the-record", "a level beyond the record", text)
    elif rarity > days:
        text = (
            f"A level of once in {rarity:,g} days lies beyond a record of {days:,} days. What was taken for it is "
            "about the record's worst day, which is probably too mild."
        )
        yield Caution("beyond-the-record", "a level beyond the record", text)


def _few_spells(result: xr.Dataset) -> Iterator[Caution]:
    fewest = FEWEST_SPELLS_OF_PRICES if result.attrs["is_of_prices"] else FEWEST_SPELLS
    spells = result["spells"].values
    if (is_thin := (spells > 0) & (spells < fewest)).any():
        names = list(map(str, result["series"].values[is_thin]))
        whose = "The fit" if is_thin.sum() == np.count_nonzero(spells) else f"For {listing(names, 5)}, the fit"
        count = "a single spell" if spells[is_thin].max() == 1 else f"no more than {spells[is_thin].max()} spells"
        text = (
            f"{whose} rests on {count} of bad days. With fewer than {fewest}, the 80% band is usually too narrow. "
            "Use a longer record."
        )
        yield Caution("few-spells", "too few spells for the band", text, series=names)


def _two_seasons(days: np.ndarray, fitted: np.ndarray) -> list[list[int]]:
    """Return the two halves of the year that each hold a season of bad days, with lulls between; or none.

    Each half is tried as four months of season, with a month of lull on either side.
    """
    if np.count_nonzero(days) < 11:
        return []
    lulls = {}
    for first in range(6):
        halves = (first + np.arange(12).reshape(2, 6)) % 12
        seasons, between = halves[:, 1:5], halves[:, [0, 5]]
        lesser = (fitted[seasons].sum(axis=1) / days[seasons].sum(axis=1)).min()
        if fitted[seasons].sum(axis=1).min() >= _LEAST_OF_A_SEASON * fitted.sum():
            lulls[fitted[between].sum() / days[between].sum() / lesser] = (halves + 1).tolist()
    return lulls[min(lulls)] if lulls and min(lulls) < _LULL else []


def _of_the_seasons(result: xr.Dataset) -> Iterator[Caution]:
    halves = _two_seasons(result["month_days"].values, result["month_fitted"].values)
    if halves and not result.attrs["is_of_prices"]:
        halves.sort(key=lambda months: -result["month_fitted"].sel(month=months).sum().item())
        cures = [{"months": months} for months in halves]
        cause = (
            f"The bad days of {result['given'].item()} come from two seasons, so the expected curves mix two kinds of "
            "day, and may resemble neither."
        )
        choices = dict(zip(("you mean the season with more of them", "you mean the other"), cures, strict=True))
        yield Caution("two-seasons", "bad days from two seasons", conditional_advice(cause, choices), {}, cures)


def _left_empty(result: xr.Dataset) -> Iterator[Caution]:
    if names := list(map(str, result["series"].values[result["spells"].values == 0])):
        text = f"There is no result for {joined(names)}: too few of the given series' bad days are shared."
        yield Caution("empty-series", "series with no result", text, series=names)


def scenario_cautions(result: xr.Dataset) -> list[Caution]:
    """Return the warnings about one scenario."""
    return [*_beyond_the_record(result), *_few_spells(result), *_of_the_seasons(result), *_left_empty(result)]
