"""A study's results as one object, and the public function that opens those of a finished run."""

from __future__ import annotations

import io
import mmap
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import xarray as xr

from fecc.analyses.catalogue import WITH_JOBS
from fecc.atomic import atomic
from fecc.errors import FeccWarning, NoFile, listing
from fecc.report.notebook import notebook_html
from fecc.results.figure_files import own_figures
from fecc.results.netcdf import MAIN_RESULTS, Content, open_result
from fecc.results.notes import synthetic_label
from fecc.results.tables import marked, pair_rows, pair_warnings
from fecc.stats.conventions import MOST_DETAILED_SERIES, PAIR_DIMS
from fecc.stats.pairs.lists import pair_batches
from fecc.study.outputs import FIGURES, possible_files, remove_outdated
from fecc.study.sequence import Steps

_RESULTS = (*MAIN_RESULTS, *(analysis.name for analysis in WITH_JOBS))
_MOST_READ = 2**24  # bytes; a larger file is mapped
_NOT_JUDGED = "not judged: run the study again"


class Opening(NamedTuple):
    """The paragraphs of a study's answer, and its warnings."""

    answer: Sequence[str]
    warnings: Sequence[str]


def _content(path: Path) -> Content:
    """Return a file's bytes. Those of a large one stay on disk, even if it is then deleted or replaced."""
    if path.stat().st_size <= _MOST_READ:
        return path.read_bytes()
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def kept_files(folder: Path) -> dict[str, Content]:
    """Return the content of each result in a study's folder, by its path there."""
    paths = [*filter(Path.is_file, (folder / name for name in possible_files())), *own_figures(folder / FIGURES)]
    return {path.relative_to(folder).as_posix(): _content(path) for path in paths}


def _as_frame(columns: Mapping[str, object]) -> pd.DataFrame:
    """Return a batch of a table's columns, with its coded words as plain text."""
    table = pa.table(dict(columns))
    plain = [field.with_type(pa.string()) if pa.types.is_dictionary(field.type) else field for field in table.schema]
    return table.cast(pa.schema(plain)).to_pandas()


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The results of one study. Each attribute gives a copy, so that the study itself never changes.

    `curves`, `margins`, `correlation` and `diagnostics` are the Datasets of the files of those names. So are those of
    the analyses, such as `groups` and `change`, which are None where the study has none.
    """

    name: str
    _files: Mapping[str, Content]
    _opening: Opening | None = None
    _steps: Steps | None = None  # if its tables of pairs, its page and its figures are still to be written

    @cached_property
    def _results(self) -> dict[str, xr.Dataset]:
        files = {name: f"{name}.nc" for name in _RESULTS}
        return {name: open_result(file, self._files[file]) for name, file in files.items() if file in self._files}

    def __getattr__(self, name: str) -> xr.Dataset | None:
        if name not in _RESULTS:
            raise AttributeError(f"A study has no {name!r}. It has {listing(self.__dir__(), 30)}.")
        if name not in self._results:
            return None
        result, is_large = self._results[name].copy(), self._results["curves"].sizes["series"] > MOST_DETAILED_SERIES
        result.set_close(None)
        if isinstance(self._files[f"{name}.nc"], mmap.mmap) or (is_large and "series_a" in result.dims):
            return result.copy(deep=True)
        return result.load().copy(deep=True)

    def __dir__(self) -> list[str]:
        return ["name", "pairs", "summary", "save", *_RESULTS]

    def __getstate__(self) -> dict[str, object]:
        files = {name: bytes(content) for name, content in self._files.items()}
        return {"name": self.name, "_files": files, "_opening": self._opening, "_steps": self._steps}

    @property
    def summary(self) -> str:
        """The text of summary.txt."""
        if "summary.txt" not in self._files:
            return "This run wrote no summary. `fecc run` writes it together with the report.\n"
        return bytes(self._files["summary.txt"]).decode("utf-8")

    @property
    def pairs(self) -> pd.DataFrame:
        """The rows and columns of correlation.csv, with the names as they are."""
        return self._pairs.copy()

    @cached_property
    def _pairs(self) -> pd.DataFrame:
        result = self._results["correlation"]
        if "link_p" not in result:
            return self._earlier_pairs()
        rows = pair_rows(result, result["series_b"].values, pair_warnings(self._results))
        batches = marked(rows, bool(synthetic_label(self._results["curves"])))
        return pd.concat(map(_as_frame, batches), ignore_index=True)

    def _earlier_pairs(self) -> pd.DataFrame:
        """Return the table of a release that tested no link, as it stored it. It may lack verdicts or warnings."""
        result = self._results["correlation"]
        numbers = pd.concat(map(pd.DataFrame, pair_batches(result)), ignore_index=True)
        names = {dim: result["series_b"].values[numbers.pop(side)] for dim, side in zip(PAIR_DIMS, "ab", strict=True)}
        if "correlation.csv" in self._files:
            stored = io.BytesIO(self._files["correlation.csv"])
            table = pd.read_csv(stored, keep_default_na=False).assign(**names, **numbers)
        else:
            table = pd.concat([pd.DataFrame(names), numbers], axis=1)
        return table.assign(warnings=table.get("warnings", ""), verdict=table.get("verdict", _NOT_JUDGED))

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write into a folder the files that a run writes into results/STUDY/, in place of any earlier study's."""
        folder = Path(folder).expanduser()
        remove_outdated(folder, ())
        for name, content in self._files.items():
            with atomic(folder / name) as part:
                part.write_bytes(content)
        if self._steps is not None:
            with warnings.catch_warnings(action="ignore", category=FeccWarning):  # run_study gave them
                self._steps.present(folder)

    def __repr__(self) -> str:
        first_line, _, _ = self.summary.partition("\n")
        return f"<fecc study {self.name!r}: {first_line}>"

    def _repr_html_(self) -> str:
        answer, doubts = self._opening or ((), ())
        return notebook_html(self.name, answer, doubts, self.summary, self._results)


def open_study(folder: str | os.PathLike[str]) -> Study:
    """Open the results of a finished run, of this release or of any earlier one. Large matrices stay on disk.

    Args:
        folder: the study's folder, such as "results/airports", or one that `save` wrote.

    Returns:
        The study, as `run_study` describes it. It stays as it is when a later run replaces the files. Its `save`
        copies them, and a notebook shows its summary and its main picture.

    Raises:
        FeccError: if the folder lacks curves.nc or correlation.nc, or if a file is damaged or of a newer release.

    Example:
        >>> import fecc, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     fecc.run_study(fecc.simulate_pair(100, 0.5).curves, bootstrap=0, figures="none").save(folder)
        ...     study = fecc.open_study(folder)
        >>> study.pairs[["series_a", "series_b"]].values.tolist()
        [['X', 'Y']]
    """
    folder = Path(folder).expanduser()
    if lacking := [name for name in ("curves.nc", "correlation.nc") if not (folder / name).is_file()]:
        within = sorted(str(path.parent) for path in folder.glob("*/correlation.nc"))
        advice = f"Open one of {listing(within)}." if within else "Give the folder of a finished study, results/STUDY."
        raise NoFile(f"{folder} has no {lacking[0]}. {advice}")
    study = Study(folder.resolve().name, kept_files(folder))
    study._results  # noqa: B018 - a damaged file is told at once
    return study
