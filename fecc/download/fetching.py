"""Carry out a download that is due."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path

from filelock import FileLock, Timeout

from fecc.download.cache.compaction import compact
from fecc.download.cache.holdings import Holdings
from fecc.download.cache.pieces import discard, retire, save
from fecc.download.cache.receipts import receipt_path, write_receipt
from fecc.download.days import check_period
from fecc.download.request import CACHE, MAX_DAYS_BEHIND, Download, today
from fecc.download.services import alpaca, era5, open_meteo, reanalysis
from fecc.download.services.cds_jobs import queued_spans
from fecc.download.services.reanalysis import NotYet
from fecc.download.services.web import Lasting, check_deadline, own_deadline, without_secrets
from fecc.errors import DownloadFailed, FeccError, listing
from fecc.messages import say

_SERVICES = {"era5": era5, "open-meteo": open_meteo, "alpaca": alpaca}


@contextmanager
def shelf_locked(download: Download) -> Iterator[None]:
    """Wait for the shelf's lock, which the system frees if its holder is killed."""
    file = CACHE / ".locks" / f"{download.source}_{download.shelf.name}.lock"
    file.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(file)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        say(f"waiting for another run that downloads {download.subject} from {download.source}")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def _get(download: Download, first: date, last: date) -> None:
    """Download these days, and save each reply as it comes, so that a later fault loses nothing."""
    check_deadline()
    say(f"downloading {download.subject} from {download.source}, {first} to {last}")
    for piece in _SERVICES[download.source].fetch(download, first, last):
        save(piece)


def _resume_queued(download: Download) -> None:
    """Finish the jobs of earlier runs that have any day that is due, though the period has moved since."""
    for first, last in queued_spans(download.shelf):
        if any(first <= end and start <= last for start, end in Holdings(download).to_ask()):
            with suppress(NotYet):  # it may be there by now
                _get(download, first, last)


def _ask(download: Download) -> None:
    """Download every day that is missing or stale."""
    _resume_queued(download)
    for first, last in Holdings(download).to_ask():
        try:
            _get(download, first, last)
        except NotYet:
            # If all is held, only a day of padding, or the days after the latest, were asked for.
            if not Holdings(download).is_complete:
                raise


def _require_data(holdings: Holdings) -> None:
    """Raise FeccError unless the period is held. If no day has data, the empty replies are discarded."""
    download = holdings.download
    if not holdings.hours.any():
        for piece in holdings.pieces:
            if not piece.hours_on(piece.days).any():
                discard(piece)
        what, subject = ("bars", "ticker") if download.ticker else ("values", "place")
        raise DownloadFailed(
            f"There are no {what} from {download.start} to {download.end}. Check the {subject} and the dates."
        )
    if not holdings.is_complete:
        raise NotYet(f"the data ends on {holdings.days[holdings.hours > 0][-1]}")


def require_undamaged(downloads: Iterable[Download]) -> None:
    """Raise an error if any reply in use cannot be read. Such replies are set aside, so their days are due again."""
    damaged = []
    for download in dict.fromkeys(downloads):
        is_readable = alpaca.is_readable if download.ticker else reanalysis.is_readable
        with shelf_locked(download):
            for file in Holdings(download).in_use():
                if not is_readable(file, download):
                    retire(file)
                    file.rename(file.with_name(f"{file.name}.damaged"))
                    damaged.append(file)
    if damaged:
        raise DownloadFailed(f"The cached reply {listing(damaged, 3)} is damaged. Run again, and it is fetched anew.")


def fetch(download: Download, receipt: Path, max_days_behind: int = MAX_DAYS_BEHIND) -> None:
    """Get the days that are due and write the receipt, unless another process did so meanwhile."""
    with shelf_locked(download):
        if not receipt.exists():
            _refresh(download, receipt, max_days_behind)


def _refresh(download: Download, receipt: Path, max_days_behind: int) -> None:
    """Download what is due, and write the receipt. If the service fails, a cache that is nearly up to date serves."""
    failure, is_lasting = "", False
    try:
        check_period(download)
        _ask(download)
        _require_data(Holdings(download))
    except FeccError as error:
        failure = without_secrets(f"{download.source} ({download.subject}): {error}")
        is_lasting = isinstance(error, Lasting)
    compact(download)
    holdings = Holdings(download)
    if is_lasting or (failure and not (holdings.is_complete and _is_past(download))):
        raise DownloadFailed(failure)
    if holdings.days_behind > max(max_days_behind, 0 if failure else MAX_DAYS_BEHIND):
        cause = failure or f"{download.source} ({download.subject}) did not send the latest days."
        raise DownloadFailed(
            f"{cause}\nThe cached copy is {holdings.days_behind:,} days behind, and `max_days_behind` allows "
            f"{max_days_behind:,}. What has come is kept, so the next run resumes from there."
        )
    if failure:
        say(f"{failure}\nThe cached copy is used.")
    write_receipt(holdings, receipt, bool(failure))


def _is_past(download: Download) -> bool:
    """Tell whether the period's end is `latest` or has passed.

    A fixed end in the future is a mistake, even if all days so far are held.
    """
    return download.is_rolling or download.last < today()


def fetch_due(downloads: Iterable[Download], max_days_behind: int) -> None:
    """Carry out the downloads that are due, one after another, as a call of the library does."""
    with own_deadline():
        for download in dict.fromkeys(downloads):
            if not (receipt := receipt_path(download)).exists():
                fetch(download, receipt, max_days_behind)
