"""Does the check for splits spare the real price files' ordinary nights, and find the splits that are put into them?"""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

import fecc
from fecc.curves.nights import look_like_splits

PRICES = Path(__file__).resolve().parents[2] / "shared/data/prices"
SETS: dict[str, dict[str, Any]] = {
    "sector9_hourly_2015-2026/{name}.csv.gz": {},
    "sector9_5min_tradingview/BATS_{name}, 5.csv.gz": {},
    "etf5_1min_naive_ny/{name}_1min.csv.gz": {},
    "tech5_1min_paris_time/{name}.PT1M.csv.gz": {"timezone": "Europe/Paris"},
    "xyz_1min_lumibot/{name}_1Min.csv.gz": {},
    "yfinance_old/{name}.csv.gz": {},
    "yfinance_multiindex/{name}_1m.csv.gz": {},
    "alphavantage_2020/intraday_1min_{name}.csv.gz": {},
    "firstrate_noheader/{name}_1min.txt_sample.txt.gz": {},
    "bloomberg_excel/{name}_minute.csv.gz": {},
    "pacific_time_epoch_ms/{name}_5m.csv.gz": {"timezone": "America/Los_Angeles"},
    "lean_hourly_1998-2021/{name}.zip": {},
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", fecc.FeccWarning)
    nights = []
    for files, keys in SETS.items():
        curves = fecc.read_curves("prices", files=PRICES / files, since="previous-close", days="pairwise", **keys)
        is_split = np.char.endswith(curves["dropped_reason"].values, "split")
        for name, day in zip(
            curves["dropped_series"].values[is_split], curves["dropped_day"].values[is_split], strict=True
        ):
            print(f"dropped: {name} on {day.astype('M8[D]')}")
        nights.append(curves["overnight"].values[curves["overnight"].notnull()])
    moves = np.concatenate(nights)
    print(f"{len(moves):,} nights were kept. With a split put into each, these shares are found:")
    for ratio in (1.5, 2, 3, 4, 5, 10, 1 / 2, 1 / 10):
        print(f"{ratio:g} to 1: {look_like_splits(moves - np.log(ratio)).mean():.2%}")
