"""What both routes to ERA5 share: count the hours that came, and say what the data is."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np

from fecc.credits import era5_credit
from fecc.download.request import Download, Fetched
from fecc.download.web import Passing
from fecc.errors import FeccError
from fecc.notes import Note
from fecc.read.faults import Absent, Elsewhere
from fecc.read.observations.reading import read_observations
from fecc.read.options import Wanted
from fecc.world.places import place_name, wrapped

_LAG = timedelta(10)  # ERA5 runs about five days behind
_PROVISIONAL = timedelta(100)


class WrongPlace(FeccError):
    pass


class NotYet(FeccError):
    def __init__(self, detail: str) -> None:
        cure = "ERA5 runs about 5 days behind: set an earlier `end:`."
        super().__init__(f"The period is not yet available ({detail}). {cure}")


def count_hours(file: Path, download: Download, first: date, last: date) -> int:
    """Check that a reply holds every hour of its days. Only a day of padding may still be to come."""
    corners = dict.fromkeys([download.area[:2], download.area[-2:]])
    wanted = [
        Wanted(place_name(lat, lon), (str(file),), frozenset([str(file)]), lat, lon, is_cell=True)
        for lat, lon in corners
    ]
    try:
        found = list(read_observations(wanted, [], temperature=True))
    except FeccError as error:
        cause = str(error).replace(str(file), "it").split(". ")[0]
        if isinstance(error, Elsewhere):
            raise WrongPlace(f"The reply is for another place: {cause}.") from None
        if isinstance(error, Absent) and first > date.today() - _LAG:
            raise NotYet("the reply holds no values") from None
        raise Passing(f"The reply is not usable: {cause}. Nothing was cached. Run again later.") from None
    hours = np.arange(str(first), str(last + timedelta(1)), dtype="M8[h]").astype("M8[ns]")
    for corner, observed in zip(corners, found, strict=True):
        if observed.place and np.abs(wrapped(np.subtract(observed.place, corner))).max() > 0.13:
            raise WrongPlace(f"The reply is for {place_name(*observed.place)}, not {observed.name}.")
        missing = hours[~np.isin(hours, observed.time)]
        if len(missing):
            day = missing[0].astype("M8[D]").item()
            count = f"{len(hours) - len(missing):,} of {len(hours):,} hours came, and the first missing is on {day}"
            if day < date.today() - _LAG:
                cure = "Run again later; if it recurs, that period is not yet available, so set an earlier `end:`."
                raise FeccError(f"The reply is short: {count}. Nothing was cached. {cure}")
            if day <= download.days[1]:
                raise NotYet(count)
    return len(hours) - len(missing)


def described(download: Download, files: list[Path], hours: int, notes: list[Note]) -> Fetched:
    provisional = download.padded_days[1] > date.today() - _PROVISIONAL
    if provisional:
        notes = [
            *notes,
            Note("warning", "The last three months of ERA5 are provisional, and the final values may differ."),
        ]
    return Fetched(files, hours, [era5_credit(), *notes], provisional)
