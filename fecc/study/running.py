"""The public function that runs a whole study in one process."""

from __future__ import annotations

import os
import tempfile
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from fecc.building.roster import roster_of
from fecc.config.keywords import curve_keys_of, plain, study_of
from fecc.config.loading import checked
from fecc.config.model import KINDS, AnalysisKeys, CurvesStudy, PlaceStudy, PriceStudy, SimulationStudy
from fecc.config.text import read_config
from fecc.config.unused import unused_analysis_keys
from fecc.demo import DEMO_FILES, write_demo_files
from fecc.errors import BadKey, FeccWarning, listing
from fecc.machine import require_memory
from fecc.report.cautions import cautions
from fecc.report.summary import answer, recent
from fecc.results.netcdf import provenance, write_result
from fecc.slugs import slug
from fecc.stats.inputs.checks import Curves
from fecc.stats.kernels.execution import thread_count
from fecc.study.finished import Opening, Study, kept_files
from fecc.study.given_curves import as_study_curves, kind_of
from fecc.study.plan import block_count, check_series, pair_count, plan_of
from fecc.study.sequence import Steps, read_into
from fecc.study.steps.report import write_summaries

_PAIR_BYTES = 500  # its cells in the matrices, and its row in the table
_VALUE_BYTES = 16  # in the curves, and in the copy of them that a user asks for
_UNNAMED = "study"
WriteCurves = Callable[[Path], None]  # writes curves.nc into a folder


def _require_room(keys: AnalysisKeys, series: int, values: int) -> None:
    """Raise FeccError unless memory can hold the results for so many series with so many values each."""
    advice = "For one series against all, set `pairs: reference`." if keys.pairs == "all" else ""
    needed = _PAIR_BYTES * pair_count(keys, series) + _VALUE_BYTES * series * values
    require_memory(needed, f"A study of {series:,} series", advice)


def _in_config(path: str | os.PathLike[str], name: str | None, keys: Mapping[str, Any]) -> tuple[str, Any]:
    """Return the name and the keys of one study of a config file, with `keys` in the place of its own."""
    config, lines = read_config(os.fspath(path))
    studies = config.get("studies") if isinstance(config, dict) else None
    if isinstance(studies, dict) and studies:  # else the model tells what is wrong
        if name is None and len(studies) > 1:
            raise BadKey(f"{path} has several studies. Name one of {listing(studies)}.")
        name = next(iter(studies)) if name is None else str(name)
        if name not in studies:
            raise BadKey(f"{path} has no study {name!r}, only {listing(studies)}.")
        own = studies[name]
        config["studies"] = {name: own | plain(keys) if isinstance(own, dict) else own}
    return next(iter(checked(config, str(path), lines).studies.items()))


def _to_read(name: str, study: PriceStudy | PlaceStudy | SimulationStudy, threads: int) -> tuple[Steps, WriteCurves]:
    """Plan a study that reads files or downloads its data."""
    if isinstance(study, SimulationStudy):
        raise BadKey("A simulation has no curves and no pairs. Run it with `fecc run`, or use simulate_pair.")
    if study.files in DEMO_FILES and not os.path.exists(study.files):
        write_demo_files()
    roster = roster_of(study)
    _require_room(study, len(roster.series), 0)
    plan = plan_of(name, study, roster)
    if plan.is_length_known:
        _require_room(study, len(roster.series), plan.values)
    steps = Steps(name, study, len(roster.series), plan.blocks, threads, plan.key_warnings)
    return steps, partial(read_into, plan=plan, threads=threads)


def _write_given(folder: Path, curves: xr.Dataset, kind: str) -> None:
    write_result(curves, folder / "curves.nc", provenance({"kind": kind}, []))


def _to_analyse(name: str, given: Curves, keys: Mapping[str, Any], threads: int) -> tuple[Steps, WriteCurves]:
    """Plan a study of curves that are built already."""
    for_reading = {key for model in KINDS.values() for key in model.model_fields} - set(CurvesStudy.model_fields)
    if unused := sorted(for_reading & set(keys)):
        raise BadKey(f"These curves are built already, so {listing(unused)} can have no effect. Leave it out.")
    curves = as_study_curves(given)
    checked_keys = curve_keys_of(CurvesStudy, **{"kind": kind_of(curves), **keys})
    if checked_keys.periods and curves["day"].dtype.kind != "M":
        raise BadKey("`periods` needs dates in the curves' coordinate `day`. For undated curves, use compare.")
    series, days, points = curves["curve"].shape
    _require_room(checked_keys, series, days * points)
    check_series(checked_keys, curves["series"].values.tolist())
    blocks = block_count(checked_keys, series, days * points)
    steps = Steps(name, checked_keys, series, blocks, threads, unused_analysis_keys(checked_keys))
    return steps, partial(_write_given, curves=curves, kind=checked_keys.kind)


def _carry_out(steps: Steps, write_curves: WriteCurves) -> Study:
    """Take the steps up to the summary in a temporary folder, and give the report's warnings."""
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore", category=FeccWarning):
        folder = Path(scratch, "results", slug(steps.name))
        write_curves(folder)
        steps.estimate(folder)
        with steps.findings(folder) as found:
            write_summaries(found, folder / "summary.txt", folder / "brief.txt", folder / "headlines.json")
            doubts = cautions(found)
            opening = Opening([*answer(found, with_mark=True), *recent(found)], [each.text for each in doubts])
        study = Study(steps.name, kept_files(folder), opening, steps)
    for doubt in doubts:
        doubt.warn()
    return study


def run_study(
    study: str | os.PathLike[str] | Curves | None = None,
    name: str | None = None,
    *,
    threads: int | None = None,
    **keys: Any,
) -> Study:
    """Run a whole study in this process, by the steps of `fecc run`, and return its results.

    Each warning that the report gives under "Warnings" also comes as a FeccWarning.

    Args:
        study: the path of a config; or curves, in any form that `extremal_correlation` takes; or nothing, if `keys`
            describe the whole study. Relative paths start at the working folder, and downloads go into data/.
        name: which of the config's studies to run, unless it has only one. Otherwise it is the report's title.
        threads: how many threads to use, or None for all cores. They change no result.
        keys: a study's keys, as in docs/configuration.md. They take the place of those in a config. Curves take only
            the keys that say how to estimate and what to write.

    Returns:
        The study, which does not change once it is made. A notebook shows its answer, warnings and main picture.

        pairs: a DataFrame with the rows and columns of correlation.csv, among them `verdict` and `warnings`.
        curves, margins, correlation, diagnostics: the Datasets of the NetCDF files of those names.
        groups, events, scenarios, change, seasons: likewise, or None where the study has none.
        summary: the text of summary.txt.
        save(folder): writes the files that a run writes into results/STUDY/, the report among them.

    Raises:
        FeccError: for any mistake in the keys or the data that would stop `fecc run`; or if the study is a
            simulation, or too large for memory.

    Example:
        >>> import fecc, numpy as np
        >>> x, y, noise = np.random.default_rng(0).standard_t(3, size=(3, 400, 24))
        >>> study = fecc.run_study({"a": x, "b": y, "c": x + noise / 9}, bootstrap=0)
        >>> study.pairs.verdict.tolist()
        ['no link beyond chance', 'linked', 'no link beyond chance']
    """
    threads = thread_count(threads)
    if isinstance(study, str | os.PathLike):
        return _carry_out(*_to_read(*_in_config(study, name, keys), threads))
    title = _UNNAMED if name is None else str(name)
    if study is not None:
        return _carry_out(*_to_analyse(title, study, keys, threads))
    if "kind" not in keys:
        raise BadKey("run_study needs the path of a config, or curves, or a study's keys with its `kind`.")
    return _carry_out(*_to_read(title, study_of(**keys), threads))
