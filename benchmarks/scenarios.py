"""How well does a scenario predict bad days that it was not fitted on, and how many spells does its band need?"""

import argparse
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from false_links import SHARED, real_records
from scipy.signal import lfilter
from scipy.stats import norm

import fecc
from fecc.analyses.scenarios.statistics.fit import BAND, can_fit, fit
from fecc.analyses.scenarios.statistics.question import Question
from fecc.stats.inputs.samples import are_returns, day_numbers, in_months, on_shared_days

WORST = 0.02
SPELLS = [0, 2, 4, 7, 15, 25, 1000]


class Record(NamedTuple):
    curves: xr.DataArray
    question: Question  # each series is the given one in turn
    factor: float = 1.0  # to the unit of the errors


def records() -> dict[str, Record]:
    real, data = {name: on_shared_days(curves) for name, curves in real_records().items()}, SHARED / "data"
    funds = fecc.read_curves("prices", files=data / "prices/sector9_hourly_2015-2026/{name}.csv.gz")["curve"]
    shares = fecc.read_curves("prices", files=data / "prices/lean_hourly_1998-2021/{name}.zip", suspect="drop")["curve"]
    load = fecc.read_curves(
        "series",
        files=data / "climate/colorado_20city_weighted_2015-2022.csv",
        timezone="America/Denver",
        locations=["EnergyDemand", "WeightedTemp"],
    )["curve"]
    load = load / load.std(["day", "t"])
    return {
        "17 airports, cold (°C)": Record(real["17 airports"], Question("", "low")),
        "17 airports, heat (°C)": Record(real["17 airports"], Question("", "high")),
        "five cities, cold (°C)": Record(real["five cities"], Question("", "low")),
        "five cities, heat (°C)": Record(real["five cities"], Question("", "high")),
        "nine funds, falls (points)": Record(funds, Question("", "low", "last"), 100),
        "three shares, falls (points)": Record(shares, Question("", "low", "last"), 100),
        "load and heat (standard deviations)": Record(load, Question("", "high")),
        "the same, May to September": Record(in_months(load, range(5, 10)), Question("", "high")),
    }


def plain(sizes: np.ndarray, values: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Return the expected curves and their band from a line through all days, as (level, part, series, t)."""
    x = (sizes - sizes.mean())[:, np.newaxis]
    mean, slope = values.mean(axis=1), (values * x).sum(axis=1) / np.square(x).sum()
    errors = np.quantile(values - mean[:, np.newaxis] - slope[:, np.newaxis] * x, BAND, axis=1)
    expected = mean + slope * (levels - sizes.mean())[:, np.newaxis, np.newaxis]
    return expected[:, np.newaxis] + np.concatenate([0 * errors[:1], errors])


def scores(predicted: np.ndarray, truth: np.ndarray) -> tuple[float, float]:
    """Return the mean absolute error, and the share of the values in the band."""
    expected, lower, upper = np.moveaxis(predicted, 1, 0)
    return np.abs(truth - expected).mean(), ((lower <= truth) & (truth <= upper)).mean()


def trial(record: Record, given: int, is_fitted: np.ndarray, is_short: bool = False) -> dict[str, float] | None:
    """Fit on some days, and predict the other series on the worst of the rest.

    A short fit predicts a few days that are as bad as its own worst 3%, since worse ones get another warning.
    """
    values, numbers = record.curves.values, day_numbers(record.curves)
    sizes, others = record.question.sizes(values[given]), np.delete(values, given, axis=0)
    rest = np.flatnonzero(~is_fitted)
    worst = rest[np.argsort(-sizes[rest])[: round(WORST * len(rest))]]
    if is_short:
        least, most = np.quantile(sizes[is_fitted], [0.97, 1])
        worst = rest[(sizes[rest] >= least) & (sizes[rest] <= most)]
        worst = worst[:: len(worst) // 12 + 1]
    if len(worst) < 5 or not can_fit(sizes[is_fitted], sizes[worst].min()):
        return None
    fits = [fit(sizes[is_fitted], others[:, is_fitted], numbers[is_fitted], level) for level in sizes[worst]]
    truth = np.moveaxis(others[:, worst], 1, 0)
    error, covered = scores(np.array([[each[name] for name in ("expected", "lower", "upper")] for each in fits]), truth)
    plain_error, plain_covered = scores(plain(sizes[is_fitted], others[:, is_fitted], sizes[worst]), truth)
    errors = {"error": record.factor * error, "plain error": record.factor * plain_error}
    return errors | {"covered": 100 * covered, "plain covered": 100 * plain_covered, "spells": fits[0]["spells"][0]}


def print_odd_and_even(all_records: dict[str, Record]) -> None:
    print("| record | years | mean absolute error | the same, plain | the band covers | the same, plain |")
    for name, record in all_records.items():
        years = record.curves["day"].dt.year.values
        trials = [trial(record, given, years % 2 == odd) for given in range(len(record.curves)) for odd in (0, 1)]
        cells = "{:.2f} | {:.2f} | {:.0f}% | {:.0f}%".format(*pd.DataFrame(trials).mean())
        print(f"| {name} | {round(np.ptp(record.curves['day'].values) / np.timedelta64(365, 'D'))} | {cells} |")


def short_trials(record: Record, rng: np.random.Generator) -> Iterator[dict[str, float] | None]:
    """Fit on stretches of two months to three years."""
    count, days = record.curves.shape[:2]
    for _ in range(600):
        length = int(60 * (min(1100, days // 2) / 60) ** rng.random())
        start = rng.integers(days - length)
        yield trial(
            record, int(rng.integers(count)), (np.arange(days) >= start) & (np.arange(days) < start + length), True
        )


def print_by_spells(all_records: dict[str, Record], seed: int) -> None:
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(
        each | {"kind": "prices" if are_returns(record.curves) else "other"}
        for record in all_records.values()
        for each in filter(None, short_trials(record, rng))
    )
    print(table.pivot_table("covered", pd.cut(table["spells"], SPELLS), "kind", ["mean", "count"]).round().to_string())


def print_known_model(seed: int) -> None:
    """Gaussian weather that lasts: given the first series' level, the second is 0.6 of it, with an error of 0.8."""
    rng, level = np.random.default_rng(seed), norm.ppf(0.99)
    print(f"| days | mean of the expected values (true: {0.6 * level:.2f}) | its error | the band covers |")
    for days in (365, 1825, 7300, 36_500):
        found = []
        for _ in range(200):
            first, noise = lfilter([0.8], [1, -0.6], rng.normal(size=(2, days, 1)), axis=1)
            second = fecc.scenario(np.array([first, 0.6 * first + 0.8 * noise]), 0, level=level).isel(series=1, t=0)
            found.append([second[name].item() for name in ("expected", "lower", "upper")])
        expected, lower, upper = np.transpose(found) - 0.6 * level
        covered = np.mean(norm.cdf(upper / 0.8) - norm.cdf(lower / 0.8))
        error = np.sqrt(np.square(expected).mean())
        print(f"| {days:,} | {0.6 * level + expected.mean():.2f} | {error:.2f} | {covered:.0%} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=7)
    seed = parser.parse_args().seed
    warnings.simplefilter("ignore", fecc.FeccWarning)
    if SHARED.is_dir():
        real = records()
        print_odd_and_even(real)
        print_by_spells(real, seed)
    print_known_model(seed)
