"""CSV results. The same numbers always give the same bytes."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv
import xarray as xr

from fecc.atomic import atomic
from fecc.stats.evidence.details import high_or_low
from fecc.stats.evidence.flags import flag_texts
from fecc.stats.labels import PAIR_DIMS

Columns = Mapping[str, Any]
_ORDER = ("rho", "k", "sigma", "gamma", "rho_stable", "rho_all", "rho_last", "top_share", "rho_lower", "rho_upper")
_BATCH = 200_000


def safe_cells(names: np.ndarray) -> np.ndarray:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe makes it text."""
    return np.array([f"'{name}" if name[:1] in tuple("=+-@\t\r") else name for name in map(str, names)], object)


def write_csv(batches: Iterable[Columns], path: str) -> None:
    with atomic(path) as part, part.open("wb") as stream:
        for number, columns in enumerate(batches):
            if not number:
                stream.write(",".join(columns).encode() + b"\n")
            table = pa.table({name: pa.array(column, from_pandas=True) for name, column in columns.items()})
            arrow_csv.write_csv(table, stream, arrow_csv.WriteOptions(include_header=False))


def _labelled(columns: Columns, synthetic: bool) -> Columns:
    return {**columns, "data": np.full(len(columns["series_a"]), "synthetic")} if synthetic else columns


def pair_rows(result: xr.Dataset, synthetic: bool) -> Iterator[Columns]:
    names, (all_a, all_b) = safe_cells(result["series"].values), np.triu_indices(result.sizes["series"], 1)
    variables = dict.fromkeys(
        [*filter(result.__contains__, _ORDER), *(str(name) for name in result if result[name].dims == PAIR_DIMS)]
    )
    for start in range(0, len(all_a), _BATCH):
        a, b = all_a[start : start + _BATCH], all_b[start : start + _BATCH]
        numbers = {name: result[name].values[a, b] for name in variables}
        yield _labelled(
            {"series_a": names[a], "series_b": names[b], **numbers, "warnings": flag_texts(result, a, b)}, synthetic
        )


def extreme_day_rows(details: xr.Dataset, synthetic: bool) -> Iterator[Columns]:
    columns = {dim: safe_cells(details[dim].values)[details["extreme_pair"].values] for dim in PAIR_DIMS}
    columns |= {"place": details["place"].values, "day": details["extreme_day"].values.astype("M8[D]")}
    columns |= {f"side_{side}": high_or_low(details[f"level_{side}"].values) for side in "ab"}
    yield _labelled(
        columns | {name: details[name].values for name in ("level_a", "level_b", "share", "likeness")}, synthetic
    )


def change_rows(result: xr.Dataset, synthetic: bool) -> Iterator[Columns]:
    """A row for each pair and each period after the first, which `period_first` and `rho_stable_first` repeat."""
    names, periods = safe_cells(result["series_a"].values), safe_cells(result["period"].values)
    a, b = np.triu_indices(len(names), 1)
    for place in range(1, len(periods)):
        own = {str(name): result[name][place].values[a, b] for name in result if result[name].ndim == 3}
        first = {"period_first": np.full(len(a), periods[0]), "rho_stable_first": result["rho_stable"][0].values[a, b]}
        yield _labelled(
            {"series_a": names[a], "series_b": names[b], **first, "period": np.full(len(a), periods[place]), **own},
            synthetic,
        )
