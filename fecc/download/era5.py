"""ERA5 from the CDS: the fast point product for a location, the gridded one for a region and as the fallback."""

from datetime import date, timedelta
from pathlib import Path

from fecc.download.cds_jobs import Refused, Store, TooLarge
from fecc.download.reanalysis import WrongPlace, count_hours, described
from fecc.download.request import Download, Fetched
from fecc.download.web import Limited, Passing, Unreachable
from fecc.messages import say
from fecc.notes import Note

POINT = "reanalysis-era5-single-levels-timeseries"
GRID = "reanalysis-era5-single-levels"
_CITATIONS = {
    POINT: "ERA5 hourly time-series data on single levels, DOI 10.24381/1cf1ad76",
    GRID: "ERA5 hourly data on single levels (Hersbach et al. 2023), DOI 10.24381/cds.adbb2d47",
}
_MOST_DAYS = 730  # as NetCDF an hour costs 6, against a limit of 121,000


def _cited(download: Download, dataset: str, hours: dict[Path, int]) -> Fetched:
    note = Note("credit", f"{_CITATIONS[dataset]}, from the Copernicus Climate Data Store, accessed {date.today()}.")
    return described(download, list(hours), sum(hours.values()), [note])


def _point(store: Store, download: Download, folder: Path) -> dict[Path, int]:
    (first, last), (lat, lon), file = download.padded_days, download.area, folder / "point.zip"
    request = {
        "variable": ["2m_temperature"],
        "location": {"latitude": lat, "longitude": lon},
        "date": [f"{first}/{last}"],
        "data_format": "csv",
    }
    return {file: store.retrieve(POINT, request, file, lambda reply: count_hours(reply, download, first, last))}


def _gridded(store: Store, download: Download, folder: Path, first: date, last: date) -> dict[Path, int]:
    days, file = (last - first).days + 1, folder / f"{first}_{last}.nc"
    request = {
        "product_type": ["reanalysis"],
        "variable": ["2m_temperature"],
        "date": f"{first}/{last}",
        "time": [f"{hour:02}:00" for hour in range(24)],
        "area": [*download.area[:2], *download.area[-2:]],
        "data_format": "netcdf",
        "download_format": "unarchived",
    }
    if days <= _MOST_DAYS:
        try:
            return {file: store.retrieve(GRID, request, file, lambda reply: count_hours(reply, download, first, last))}
        except TooLarge:
            if days < 14:
                raise
    second = first + timedelta(days // max(2, -(-days // _MOST_DAYS)))
    return _gridded(store, download, folder, first, second - timedelta(1)) | _gridded(
        store, download, folder, second, last
    )


def fetch(download: Download, folder: Path) -> Fetched:
    days, store, fell_back = download.padded_days, Store(), folder / "fallback"
    if len(download.area) == 2 and not fell_back.exists():
        try:
            return _cited(download, POINT, _point(store, download, folder))
        except (Unreachable, Limited):
            raise
        except (Refused, WrongPlace, Passing):
            say("the point product failed, so the slower gridded product is asked")
            folder.mkdir(parents=True, exist_ok=True)
            fell_back.touch()  # a resumed run must find the gridded job again
    try:
        return _cited(download, GRID, _gridded(store, download, folder, *days))
    finally:
        if not any(folder.glob("*.job")) and not any(folder.glob("*.nc")):
            fell_back.unlink(missing_ok=True)
