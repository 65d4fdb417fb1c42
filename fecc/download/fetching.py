"""Carry out a download that is due."""

from pathlib import Path

from fecc.download import alpaca, era5, open_meteo
from fecc.download.days import check_period
from fecc.download.holdings import Holdings, prune
from fecc.download.pieces import discard, save
from fecc.download.reanalysis import NotYet
from fecc.download.receipts import write_receipt
from fecc.download.request import Download, today
from fecc.download.secrets import without_secrets
from fecc.errors import FeccError
from fecc.messages import say

_SERVICES = {"era5": era5, "open-meteo": open_meteo, "alpaca": alpaca}


def _ask(download: Download) -> None:
    """Each reply is kept as it comes, so that a later fault loses nothing."""
    for first, last in Holdings(download).to_ask():
        say(f"downloading {download.subject} from {download.source}, {first} to {last}")
        try:
            for piece in _SERVICES[download.source].fetch(download, first, last):
                save(piece)
        except NotYet:
            # If all is held, only a day of padding, or the days after the latest, were asked for.
            if not Holdings(download).is_complete:
                raise


def _require_data(holdings: Holdings) -> None:
    download = holdings.download
    if not holdings.hours.any():
        for piece in holdings.pieces:
            if not piece.hours_on(piece.days).any():
                discard(piece)
        what = "bars" if download.ticker else "values"
        raise FeccError(
            f"There are no {what} from {download.start} to {download.end}. "
            f"Check the {'ticker' if download.ticker else 'place'} and the dates."
        )
    if not holdings.is_complete:
        raise NotYet(f"the data ends on {holdings.days[holdings.hours > 0][-1]}")


def fetch(download: Download, receipt: Path) -> None:
    """If a refresh fails and every day is held, the cache serves."""
    prune(download)
    failure = ""
    try:
        check_period(download)
        _ask(download)
        _require_data(Holdings(download))
    except FeccError as error:
        failure = without_secrets(f"{download.source} ({download.subject}): {error}")
    holdings = Holdings(download)
    if failure and not (holdings.is_complete and _is_past(download)):
        raise FeccError(failure)
    if failure:
        say(f"{failure}\nThe cached copy is used.")
    write_receipt(holdings, receipt, bool(failure))


def _is_past(download: Download) -> bool:
    """A fixed end in the future is a mistake, even if all days so far are held."""
    return download.is_rolling or download.last < today()
