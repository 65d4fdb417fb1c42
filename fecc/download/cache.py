"""The cache of downloads.

A download's folder holds `<generation>.json`, a receipt, and the files in `<generation>/`. The receipt is
written last, so only a whole download has one. Data that may change gets a new generation when it expires.
"""

import json
import shutil
import time
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from fecc.atomic import write_text
from fecc.download.request import Download, Fetched
from fecc.errors import FeccError
from fecc.notes import Note

FORMAT_VERSION = 1
_RECHECK_DAYS = {"provisional": 1, "incomplete": 0, "incomplete twice": 30}


@dataclass(frozen=True)
class Receipt:
    path: Path
    files: list[Path]
    rows: int
    notes: list[Note]
    state: str  # "final", or a key of _RECHECK_DAYS

    def expired(self) -> bool:
        return (
            self.state != "final" and time.time() - self.path.stat().st_mtime >= _RECHECK_DAYS[self.state] * 86400 - 1
        )


def read_receipt(path: Path) -> Receipt | None:
    """None if it or one of its files is missing or damaged."""
    try:
        record = json.loads(path.read_text("utf-8"))
        version = record["format_version"]
        files = {path.parent / name: size for name, size in record["files"].items()}
        whole = all(file.stat().st_size == size for file, size in files.items())
        receipt = Receipt(path, list(files), record["rows"], [Note(*note) for note in record["notes"]], record["state"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
    if version > FORMAT_VERSION:
        raise FeccError(f"{path} was written by a newer fecc. Upgrade fecc, or delete that folder.")
    return receipt if whole else None


def _generations(download: Download) -> list[int]:
    return sorted(int(path.stem) for path in download.folder.glob("*.json") if path.stem.isdecimal())


def latest(download: Download) -> Receipt | None:
    return next((read_receipt(download.folder / f"{number}.json") for number in _generations(download)[-1:]), None)


def receipt_path(download: Download, refresh: bool = True) -> Path:
    """The receipt that a run needs. If it does not exist, the download is due."""
    held = latest(download)
    if held and not (refresh and held.expired()):
        return held.path
    return download.folder / f"{max(_generations(download), default=0) + 1}.json"


def _write(download: Download, receipt: Receipt) -> None:
    record = {
        "format_version": FORMAT_VERSION,
        "request": json.loads(download.to_json()),
        "checked": date.today().isoformat(),
        "state": receipt.state,
        "rows": receipt.rows,
        "files": {file.relative_to(download.folder).as_posix(): file.stat().st_size for file in receipt.files},
        "notes": receipt.notes,
    }
    write_text(receipt.path, json.dumps(record, indent=1, ensure_ascii=False))
    for number in _generations(download)[:-1]:
        (download.folder / f"{number}.json").unlink()
    for folder in download.folder.glob("[0-9]*/"):
        if folder.is_dir() and folder not in {file.parent for file in receipt.files}:
            shutil.rmtree(folder)


def record(download: Download, path: Path, fetched: Fetched) -> None:
    state, before = "provisional" if fetched.provisional else "final", latest(download)
    if not fetched.complete:  # the same gaps twice are probably real, as before a share's first trading day
        state = "incomplete twice" if before and before.rows == fetched.rows else "incomplete"
    _write(download, Receipt(path, fetched.files, fetched.rows, fetched.notes, state))


def carry_over(download: Download, before: Receipt, path: Path) -> None:
    """Keep an expired download for another day, because it could not be refreshed."""
    note = Note(
        "warning", f"Provisional or incomplete {download.source} data could not be refreshed; the cached copy was used."
    )
    _write(download, replace(before, path=path, state="provisional", notes=list(dict.fromkeys([*before.notes, note]))))
