"""Gather the evidence for a study's pairs, and write diagnostics.nc and the tables of days."""

from collections.abc import Mapping
from typing import Any

from fecc.analyses.lags.statistics.correlation import with_lags
from fecc.atomic import StrPath
from fecc.curves.reference import reference_of
from fecc.results.csv_file import write_csv
from fecc.results.netcdf import open_result, provenance, write_result
from fecc.results.notes import synthetic_label
from fecc.results.tables import dropped_day_rows, extreme_day_rows, marked
from fecc.stats.conventions import ESTIMATES
from fecc.stats.evidence.details import evidence_for
from fecc.stats.evidence.notable import notable_details
from fecc.stats.recipe.choices import Recipe
from fecc.world.places import km_between


def write_diagnostics(
    curves_path: StrPath,
    correlation_path: StrPath,
    keys: Mapping[str, Any],
    path: StrPath,
    tables: Mapping[str, StrPath],
) -> None:
    """Write the details of the notable pairs. `tables` has paths for the `dropped` days and each estimate's."""
    recipe = Recipe.among(keys)
    with open_result(curves_path) as curves, open_result(correlation_path) as correlation:
        km = km_between(curves["lat"].values, curves["lon"].values) if "lat" in curves.coords else None
        details = notable_details(curves["curve"], correlation, recipe, km, reference_of(curves, keys["reference"]))
        details = with_lags(details, curves["curve"], recipe)
        write_result(details, path, provenance({}, [correlation_path], correlation))
        rows = {estimate: extreme_day_rows(evidence_for(details, estimate)) for estimate in ESTIMATES}
        for name, batches in (rows | {"dropped": dropped_day_rows(curves)}).items():
            write_csv(marked(batches, bool(synthetic_label(curves))), tables[name])
