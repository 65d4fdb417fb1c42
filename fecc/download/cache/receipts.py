"""A download's receipt: the file that tells Snakemake that its period is held.

It is `<generation>.json` in the period's folder. When days are due, or other data serves, a run asks for the next
generation, whose absence starts the download.
"""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fecc.atomic import write_text
from fecc.download.cache.holdings import Holdings
from fecc.download.cache.pieces import FORMAT_VERSION, read_record
from fecc.download.request import CACHE, Download, today
from fecc.errors import DownloadFailed
from fecc.notes import Note, warning
from fecc.read.options import Wanted
from fecc.world.era5 import QUANTITIES, open_meteo_measure
from fecc.world.times import DATE, HOUR, ZERO, Interval
from fecc.world.zone_names import zone_named
from fecc.world.zones import first_instants


def _generations(download: Download) -> list[Path]:
    """Return the period's receipts, the oldest first."""
    return sorted(
        (path for path in download.folder.glob("*.json") if path.stem.isdecimal()), key=lambda path: int(path.stem)
    )


def _served_by(holdings: Holdings) -> list[str]:
    """Return the paths within the cache of the files that serve."""
    return sorted(file.relative_to(CACHE).as_posix() for file in holdings.in_use())


def _is_unchanged(holdings: Holdings, receipt: Path, record: dict[str, Any]) -> bool:
    """Tell whether the data that serves is still what the receipt recorded."""
    if "fingerprint" in record:
        return record["fingerprint"] == holdings.fingerprint()
    files = record.get("served_by") or sorted(
        (receipt.parent / name).relative_to(CACHE).as_posix() for name in record.get("files", ())
    )
    return files == _served_by(holdings)


def _is_current(download: Download, receipt: Path) -> bool:
    """Tell whether a receipt still holds, so that nothing need be downloaded."""
    if not (record := read_record(receipt)) or not (holdings := Holdings(download)).is_complete:
        return False
    if record.get("refresh_failed") or not _is_unchanged(holdings, receipt, record):
        return False
    if download.is_rolling:
        return record.get("checked") == today().isoformat()
    return not holdings.stale().any()


def receipt_path(download: Download, refresh: bool = True) -> Path:
    """Return the receipt that a run needs. If it does not exist, the download is due. Only `refresh` expires one."""
    if not (held := _generations(download)):
        return download.folder / "1.json"
    if not refresh or _is_current(download, held[-1]):
        return held[-1]
    return download.folder / f"{int(held[-1].stem) + 1}.json"


def write_receipt(holdings: Holdings, path: Path, refresh_failed: bool) -> None:
    """Write the receipt of what is held, and delete the earlier generations."""
    record = {
        "format_version": FORMAT_VERSION,
        "request": json.loads(holdings.download.to_json()),
        "checked": today().isoformat(),
        "served_by": _served_by(holdings),
        "fingerprint": holdings.fingerprint(),
        "refresh_failed": refresh_failed,
    }
    write_text(path, json.dumps(record, indent=1, ensure_ascii=False))
    for older in _generations(holdings.download)[:-1]:
        if older != path and read_record(older).get("format_version") != 1:  # that also describes its files
            older.unlink()


def served(download: Download) -> tuple[dict[Path, tuple[Interval, ...]], list[Note]]:
    """Return the files to read, with the stretches that each serves, and what the report must say of them."""
    if not (holdings := Holdings(download)).is_complete:
        raise DownloadFailed(f"The download in {download.shelf} is missing or damaged. Run again to fetch it.")
    notes = holdings.notes()
    if any(read_record(receipt).get("refresh_failed") for receipt in _generations(download)[-1:]):
        text = f"The {download.source} data could not be refreshed, so the cached copy was used."
        if behind := holdings.days_behind:
            text += f" It is {behind:,} {'day' if behind == 1 else 'days'} behind the source."
        notes.append(warning("not-refreshed", text)._replace(value=str(behind)))
    return holdings.in_use(), notes


def _early_end(wanted: Wanted, download: Download, until: np.datetime64) -> list[Note]:
    """Warn if the data, which runs `until` that instant, ends within the series' last day."""
    if download.is_rolling or not download.area:
        return []
    (day_ends,) = first_instants(np.array([download.last], DATE) + 1, zone_named(str(wanted.day_zone)))
    measure = open_meteo_measure(QUANTITIES[download.variable].open_meteo)
    if day_ends + (ZERO if measure == "instant" else HOUR) <= until:  # a sum is stamped at the end of its hour
        return []
    cause = f"ERA5 does not yet reach the end of {download.end} in local time, so the curves stop a day earlier."
    return [warning("last-day-not-yet", f"{cause} Run again tomorrow, or set an earlier `end:`.")]


def served_series(series: list[Wanted], downloads: dict[str, Download]) -> list[Wanted]:
    """Point each series at its downloaded files, each of which serves only its own stretches of time."""
    serving, pointed = cache(served), []  # a region's cells share one download
    for wanted in series:
        in_use, notes = serving(download := downloads[wanted.name])
        stretches = {str(file): intervals for file, intervals in in_use.items()}
        until = max(intervals[-1][1] for intervals in in_use.values())
        notes = [*wanted.notes, *notes, *_early_end(wanted, download, until)]
        wanted = replace(wanted, files=tuple(stretches), sole_files=frozenset(stretches), stretches=stretches)
        pointed.append(replace(wanted, notes=tuple(notes)))
    return pointed
