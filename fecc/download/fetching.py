"""Carry out a download that is due."""

from pathlib import Path

from fecc.download import alpaca, era5, open_meteo
from fecc.download.cache import carry_over, latest, record
from fecc.download.request import Download
from fecc.download.secrets import without_secrets
from fecc.errors import FeccError
from fecc.messages import say

_SERVICES = {"era5": era5, "open-meteo": open_meteo, "alpaca": alpaca}


def fetch(download: Download, receipt: Path) -> None:
    service = _SERVICES[download.source]
    say(f"downloading {download.subject} from {download.source}, {download.start} to {download.end}")
    try:
        record(download, receipt, service.fetch(download, receipt.with_suffix("")))
    except FeccError as error:
        cause = without_secrets(f"{download.source} ({download.subject}): {error}")
        if (before := latest(download)) is None:
            raise FeccError(cause) from None
        say(f"{cause}\nThe cached copy is used.")
        carry_over(download, before, receipt)
