"""A study's findings from bare values, and its report in a browser."""

import json

import numpy as np
import xarray as xr

import fecc
from fecc.analyses.catalogue import WITH_JOBS
from fecc.report.study_page import study_page
from fecc.results.findings import Findings
from fecc.results.netcdf import MAIN_RESULTS


def located(values, names=None, places=None):
    """Hourly temperatures from 2019-04-14 on. `places` are (lat, lon) by series: at random, or False for none."""
    count, days, points = values.shape
    coords = {
        "series": names or [f"Station number {i} of the north" for i in range(count)],
        "day": (np.datetime64("2019-04-14") + np.arange(days)).astype("M8[ns]"),
        "t": np.arange(points, dtype=float),
        "clock": ("t", np.arange(points, dtype=float)),
    }
    if places is not False:
        lat, lon = np.transpose(np.random.default_rng(0).uniform(40, 50, (count, 2)) if places is None else places)
        coords |= {"lat": ("series", lat.astype(float)), "lon": ("series", lon.astype(float))}
    return xr.DataArray(values, coords, ("series", "day", "t"), attrs={"long_name": "temperature", "units": "°C"})


def findings_of(study):
    analyses = {each.name: getattr(study, each.name) for each in WITH_JOBS if getattr(study, each.name) is not None}
    return Findings(*(getattr(study, name) for name in MAIN_RESULTS), analyses)


def findings(values, names=None, reference=None, places=None, region=None, **keys):
    """The findings of `run_study`, with no groups unless they are asked for. `reference` is a position."""
    curves = located(values, names, places)
    keys = {"bootstrap": 20 * (len(values) < 9), "groups": False} | keys
    if reference is not None:
        keys |= {"pairs": "reference", "reference": curves.series.values[reference].item()}
    found = findings_of(fecc.run_study(curves, threads=1, **keys))
    if region:
        attrs = found.correlation.attrs
        attrs["settings"] = json.dumps(json.loads(attrs["settings"]) | {"region": region})
    return found


def opened(browser, found, folder):
    (folder / "report.html").write_text(study_page("<b>study</b>", found), "utf-8")
    browser.goto((folder / "report.html").as_uri())
    assert browser.evaluate("document.documentElement.scrollWidth") <= 375
    return browser
