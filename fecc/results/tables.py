"""The columns of each CSV result."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import xarray as xr

from fecc.results.csv_file import Columns, coded
from fecc.stats.evidence.flags import flag_codes, high_or_low
from fecc.stats.evidence.verdicts import VERDICTS, verdicts
from fecc.stats.labels import PAIR_DIMS
from fecc.stats.pairs.lists import PairList, matrix_names, pair_batches

_ORDER = ("rho", "k", "sigma", "gamma", "rho_stable", "rho_all", "rho_last", "top_share", "rho_lower", "rho_upper")
_LAST = ("link_p", "firm")  # beside the verdict


def safe_cells(names: np.ndarray) -> np.ndarray:
    """Return names as cells that a spreadsheet keeps as text. One that starts like a formula gets an apostrophe."""
    return np.array([f"'{name}" if name[:1] in tuple("=+-@\t\r") else name for name in map(str, names)], object)


def _labelled(columns: Columns, synthetic: bool) -> Columns:
    """Add a column that marks synthetic data as such."""
    rows = len(next(iter(columns.values())))
    return {**columns, "data": np.full(rows, "synthetic")} if synthetic else columns


def _named(batch: PairList, names: np.ndarray) -> Columns:
    """Return the columns with the names of each pair's two series."""
    return {dim: coded(names, batch[side]) for dim, side in zip(PAIR_DIMS, "ab", strict=True)}


def pair_rows(result: xr.Dataset, synthetic: bool) -> Iterator[Columns]:
    """Yield the columns of correlation.csv, a batch of pairs at a time."""
    names = safe_cells(result["series_b"].values)
    variables = dict.fromkeys([*filter(result.__contains__, _ORDER), *matrix_names(result)])
    for batch in pair_batches(result):
        codes, texts = flag_codes(batch)
        numbers = {name: batch[name] for name in variables if name not in (*_LAST, "light_tail")}
        words = {"warnings": coded(texts, codes), "verdict": coded(VERDICTS, verdicts(batch))}
        last = {name: batch[name] for name in _LAST}
        yield _labelled({**_named(batch, names), **numbers, **words, **last}, synthetic)


def extreme_day_rows(details: xr.Dataset, synthetic: bool) -> Iterator[Columns]:
    """Yield the columns of a table with a row for each extreme day of each pair."""
    columns = {dim: safe_cells(details[dim].values)[details["extreme_pair"].values] for dim in PAIR_DIMS}
    columns |= {"place": details["place"].values, "day": details["extreme_day"].values.astype("M8[D]")}
    columns |= {f"side_{side}": high_or_low(details[f"level_{side}"].values) for side in "ab"}
    yield _labelled(
        columns | {name: details[name].values for name in ("level_a", "level_b", "share", "likeness")}, synthetic
    )


def change_rows(result: xr.Dataset, synthetic: bool) -> Iterator[Columns]:
    """Yield the columns of change.csv, with a row for each pair and each period after the first."""
    names, periods = safe_cells(result["series_b"].values), safe_cells(result["period"].values)
    for place in range(1, len(periods)):
        for batch in pair_batches(result.isel(period=[0, place])):
            first, period = (np.full(len(batch["a"]), name) for name in periods[[0, place]])
            before = {"period_first": first, "rho_stable_first": batch["rho_stable"][0]}
            later = {name: batch[name][1] for name in matrix_names(result)}
            yield _labelled({**_named(batch, names), **before, "period": period, **later}, synthetic)


def group_rows(groups: xr.Dataset, synthetic: bool) -> Iterator[Columns]:
    """Yield the columns of groups.csv, with a row for each series. One that is in no group has empty cells."""
    member_of = groups["member_of"].values
    by_group = {"centre": safe_cells(groups["centre"].values)}
    by_group |= {name: groups[name].values for name in ("strength", "repeats", "steady")}
    columns = {"series": safe_cells(groups["series"].values), "group": member_of}
    columns |= {name: pa.array([None, *values.tolist()]).take(member_of) for name, values in by_group.items()}
    yield _labelled(
        columns | {axis: groups[axis].values for axis in ("lat", "lon") if axis in groups.coords}, synthetic
    )
