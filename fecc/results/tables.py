"""The columns of the tables of pairs, of extreme days and of dropped days, and what all CSV results share."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pyarrow as pa
import xarray as xr

from fecc.results.csv_file import Columns, coded
from fecc.stats.conventions import PAIR_DIMS
from fecc.stats.evidence.flags import flag_codes, high_or_low
from fecc.stats.evidence.verdicts import VERDICTS, verdicts
from fecc.stats.inputs.axes import plain_days
from fecc.stats.pairs.lists import PairList, matrix_names, pair_batches

PairWarnings = dict[tuple[int, int], str]  # by the positions of the pair's two series
_ORDER = ("rho", "k", "sigma", "gamma", "rho_stable", "rho_all", "rho_last", "top_share", "rho_lower", "rho_upper")
_LAST = ("link_p", "firm", "stable_days")  # after the verdict


def safe_cells(names: np.ndarray) -> np.ndarray:
    """Return names as cells that a spreadsheet keeps as text. One that starts like a formula gets an apostrophe."""
    return np.array([f"'{name}" if name[:1] in tuple("=+-@\t\r") else name for name in map(str, names)], object)


def marked(batches: Iterable[Columns], synthetic: bool) -> Iterator[Columns]:
    """Add to a table a column that marks synthetic data as such."""
    for columns in batches:
        rows = len(next(iter(columns.values())))
        yield {**columns, "data": np.full(rows, "synthetic")} if synthetic else columns


def pair_names(batch: PairList, names: np.ndarray) -> Columns:
    """Return the columns with the names of each pair's two series."""
    return {dim: coded(names, batch[side]) for dim, side in zip(PAIR_DIMS, "ab", strict=True)}


def pair_warnings(results: Mapping[str, xr.Dataset]) -> PairWarnings:
    """Return the warnings that analyses give single pairs. `results` has the curves too."""
    found: PairWarnings = {}
    for result in (each for each in results.values() if "warning" in each):
        a, b = (results["curves"].indexes["series"].get_indexer(result[dim].values).tolist() for dim in PAIR_DIMS)
        for pair, words in zip(zip(a, b, strict=True), result["warning"].values, strict=True):
            if words:
                found[pair] = "; ".join(filter(None, [found.get(pair), str(words)]))
    return found


def _warning_column(batch: PairList, further: PairWarnings) -> pa.DictionaryArray:
    """Return each pair's warnings: the `further` ones of the analyses, and then its own flags."""
    codes, texts = flag_codes(batch)
    codes = codes.astype(np.int32) if further else codes
    for (a, b), words in further.items():
        for row in np.flatnonzero((batch["a"] == a) & (batch["b"] == b)):
            texts.append("; ".join(filter(None, [words, texts[codes[row]]])))
            codes[row] = len(texts) - 1
    return coded(texts, codes)


def pair_rows(
    result: xr.Dataset, names: np.ndarray | None = None, further: PairWarnings | None = None
) -> Iterator[Columns]:
    """Yield the columns of correlation.csv, a batch of pairs at a time. By default, `names` are safe as cells."""
    names = safe_cells(result["series_b"].values) if names is None else names
    variables = dict.fromkeys([*filter(result.__contains__, _ORDER), *matrix_names(result)])
    for batch in pair_batches(result):
        numbers = {name: batch[name] for name in variables if name not in (*_LAST, "light_tail")}
        words = {"warnings": _warning_column(batch, further or {}), "verdict": coded(VERDICTS, verdicts(batch))}
        last = {name: batch[name] for name in _LAST if name in batch}
        yield {**pair_names(batch, names), **numbers, **words, **last}


def extreme_day_rows(details: xr.Dataset) -> Iterator[Columns]:
    """Yield the columns of a table with a row for each extreme day of each pair."""
    columns = {dim: safe_cells(details[dim].values)[details["extreme_pair"].values] for dim in PAIR_DIMS}
    columns |= {"place": details["place"].values, "day": plain_days(details["extreme_day"].values)}
    columns |= {f"side_{side}": high_or_low(details[f"level_{side}"].values) for side in "ab"}
    yield columns | {name: details[name].values for name in ("level_a", "level_b", "share", "likeness")}


def dropped_day_rows(curves: xr.Dataset) -> Iterator[Columns]:
    """Yield the columns of a table with a row for each day that a series lost, and why."""
    names, series = np.unique(curves["dropped_series"].values, return_inverse=True)
    yield {
        "series": coded(safe_cells(names), series),
        "day": plain_days(curves["dropped_day"].values),
        "reason": curves["dropped_reason"].values.astype(str),
    }
