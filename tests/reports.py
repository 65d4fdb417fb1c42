"""A study's findings from bare curves, and its report in a browser."""

import json
import tempfile

import numpy as np
from samples import study_result

import fecc
from fecc.curves.joining import joined
from fecc.curves.series_days import SeriesDays
from fecc.report.study_page import study_page
from fecc.results.findings import Findings
from fecc.stats.evidence.notable import notable_details
from fecc.stats.groups.membership import groups_of
from fecc.stats.recipe.choices import Recipe
from fecc.world.places import km_between
from fecc.world.times import HOUR


def findings(values, names=None, reference=None, places=None, **settings):
    """`places` are (lat, lon) by series; by default at random, and False for none."""
    (count, days, points) = values.shape
    places = np.random.default_rng(0).uniform(40, 50, (count, 2)) if places is None else places or [()] * count
    t, numbers = np.arange(points) * HOUR, np.datetime64("2019-04-14") + np.arange(days)
    names = names or [f"Station number {i} of the north" for i in range(count)]
    series = [
        SeriesDays(
            name, numbers, np.isnan(own[:, 0]).astype(int), own[~np.isnan(own[:, 0])], t, t, "°C", "UTC", "", [], *place
        )
        for name, own, place in zip(names, values, places, strict=True)
    ]
    curves = joined(series, "temperature", 0, pairwise=np.isnan(values).any()).assign_attrs(checksums="{}")
    with tempfile.TemporaryDirectory() as folder:
        keys = {key: value for key, value in settings.items() if key in vars(Recipe())}
        result = study_result(folder, curves.curve, reference=reference, bootstrap=20 * (count < 9), **keys)
    result.attrs["settings"] = json.dumps({"kind": "temperature", "bootstrap": 20, **vars(Recipe()), **settings})
    km = km_between(curves.lat.values, curves.lon.values) if "lat" in curves.coords else None
    return Findings(
        curves, fecc.fit_margins(curves.curve), result, notable_details(curves.curve, result, Recipe(**keys), km)
    )


def opened(browser, found, folder):
    (folder / "report.html").write_text(study_page("<b>study</b>", found), "utf-8")
    browser.goto((folder / "report.html").as_uri())
    assert browser.evaluate("document.documentElement.scrollWidth") <= 375
    return browser


def with_groups(found, cut=0.7):
    found.groups = groups_of(found.curves.curve, found.correlation, cut, Recipe())
    return found
