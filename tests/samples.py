"""Synthetic inputs, and small helpers that several test files use."""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
import yaml
from matplotlib.figure import Figure

from fecc.building.roster import roster_of
from fecc.config.keywords import study_of
from fecc.results.netcdf import provenance, write_result
from fecc.stats.inputs.checks import as_curves
from fecc.study.steps.correlation import write_correlation
from fecc.study.steps.curves import join_blocks, write_block

ROOT = Path(__file__).resolve().parents[1]
NEW_YORK = "America/New_York"
DAYS = ("2024-03-07", "2024-03-08", "2024-03-11", "2024-03-13")  # the clocks change on the 10th


def blank_figure(draw, synthetic):
    return Figure((0.1, 0.1))


def reference(name):
    return json.loads((ROOT / "tests/reference" / name).read_text())


def heavy_curves(rng, series=4, days=200, points=12):
    walks = rng.standard_t(3, (series + 1, days, 1)) * rng.normal(size=(series + 1, days, points)).cumsum(axis=2)
    return walks[1:] + rng.uniform(-1, 1, (series, 1, 1)) * walks[0] + rng.normal(size=(series, 1, points))


def dated(values, start="2020-01-01"):
    return xr.DataArray(
        values, dims=("series", "day", "t"), coords={"day": pd.date_range(start, periods=values.shape[1])}
    )


def bars(days=DAYS, seed=0, first="09:30", count=78, minutes=5):
    """Bars with bare stamps at their start."""
    rng = np.random.default_rng(seed)
    time = np.concatenate([pd.date_range(f"{day} {first}", periods=count, freq=f"{minutes}min") for day in days])
    close = (1200 * np.exp(rng.normal(0, 1e-3, len(time)).cumsum())).round(2)
    opening = (np.r_[1200, close[:-1]] + rng.normal(0, 0.05, len(time))).round(2)
    high, low = np.maximum(opening, close) + 0.5, np.minimum(opening, close) - 0.5
    columns = {"open": opening, "high": high.round(2), "low": low.round(2), "close": close}
    return pd.DataFrame({"time": time, **columns, "volume": rng.integers(1000, 9000, len(time))})


def returns_of(table, count=78, base="open"):
    first, close = (table[name].to_numpy().reshape(-1, count) for name in (base, "close"))
    return np.log(close / first[:, :1])


def grid(start="2021-01-01", days=30, lat=(41.0, 40.75, 40.5), lon=(-105.25, -105.0), seed=0):
    """Hourly kelvins in the layout of today's ERA5 files."""
    rng, time = np.random.default_rng(seed), pd.date_range(start, periods=24 * days, freq="h")
    weather = np.repeat(rng.standard_t(3, (days, 1, 1)) + rng.standard_t(3, (days, len(lat), len(lon))), 24, axis=0)
    values = (285 + weather.clip(-30, 30) + rng.normal(0, 0.5, weather.shape)).astype("f4")
    coords = {"valid_time": time, "latitude": list(lat), "longitude": list(lon)}
    return xr.Dataset({"t2m": (tuple(coords), values, {"units": "K"})}, coords)


def notes(curves, kind):
    return {note["text"]: note["rows"] for note in json.loads(curves.attrs["notes"]) if note["kind"] == kind}


def told(curves, code):
    return [note["text"] for note in json.loads(curves.attrs["notes"]) if note["code"] == code]


def dropped(curves):
    return dict(zip(curves.dropped_day.values.astype("M8[D]").astype(str), curves.dropped_reason.values, strict=True))


def write_config(folder, **studies):
    (folder / "config.yaml").write_text(
        yaml.safe_dump({"studies": studies}, sort_keys=False, allow_unicode=True), "utf-8"
    )


def fecc_command(folder, *words, status=0, **options):
    """What the command printed. It must end with `status`, and show no traceback."""
    done = subprocess.run(
        [sys.executable, "-m", "fecc", *map(str, words)], cwd=folder, capture_output=True, text=True, **options
    )
    output = done.stdout + done.stderr
    assert done.returncode == status, output
    assert "Traceback" not in output
    return output


def weather(start="2021-07-01", days=12, lon=-105.0, seed=0):
    """Hourly °C by UTC time, warmest at 14:30 by the sun."""
    rng, time = np.random.default_rng(seed), pd.date_range(start, periods=24 * days, freq="h", tz="UTC")
    cycle = 6 * np.cos(2 * np.pi * (time.hour + lon / 15 - 14.5) / 24)
    drift = np.interp(np.arange(len(time)) / 24, np.arange(days + 1), rng.normal(0, 2, days + 1))
    return pd.Series(18 + cycle + drift + rng.normal(0, 0.3, len(time)), time).round(1)


def advice(error, key):
    """The keys that a message tells the user to set."""
    return yaml.load(re.search(rf"`({key}: [^`]+)`", str(error))[1], yaml.BaseLoader)


def study_result(folder, curves, blocks=1, reference=None, threads=1, **keys):
    """correlation.nc from the study's own step, with no provenance. `reference` is a position."""
    folder, curves = Path(tempfile.mkdtemp(dir=folder)), as_curves(curves).to_dataset(name="curve")
    keys = {"bootstrap": 0, "seed": 0, "pairs": "all"} | keys
    if reference is not None:
        keys |= {"pairs": "reference", "reference": curves.series.values[reference].item()}
    write_result(curves, folder / "curves.nc", provenance({}, []))
    write_correlation(folder / "curves.nc", keys, folder / "correlation.nc", blocks, threads)
    result = xr.load_dataset(folder / "correlation.nc")
    del result.attrs["settings"], result.attrs["checksums"]
    return result


def curves_in_blocks(keys, blocks):
    """curves.nc from the study's own steps, in the working folder."""
    study, paths = study_of(**keys), [f"{block}.pickle" for block in range(blocks)]
    for block, path in enumerate(paths):
        write_block(study, roster_of(study), blocks, block, path)
    join_blocks(study, paths, "curves.nc")
    return xr.load_dataset("curves.nc", decode_timedelta=False)
