"""A study's series, and where the data of each lies."""

import re
from dataclasses import dataclass, replace

from fecc.config.model import DataStudy, PlaceStudy, PriceStudy, Region
from fecc.download.days import session_before
from fecc.download.request import Download, nearest_node, node_box, nodes_in
from fecc.read.files.patterns import Finder, all_paths, matching_files, paths_by_series
from fecc.read.inventory import Box, all_tickers, check_count, listed_tickers, region_cells
from fecc.read.options import Options, Wanted, told_apart
from fecc.world.era5 import TEMPERATURE
from fecc.world.places import place_name


@dataclass(frozen=True)
class Roster:
    """The series of a study, with the downloads that they need."""

    series: list[Wanted]
    downloads: dict[str, Download]  # by series; empty for the user's own files
    times: int  # in a region's files; 0 where it is not known

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.series]

    def block(self, blocks: int, block: int) -> list[Wanted]:
        """Return the series in one of `blocks` parts of nearly equal size, counted from 0."""
        return self.series[block * len(self.series) // blocks : (block + 1) * len(self.series) // blocks]


def _box(region: Region) -> Box:
    return region.north, region.west, region.south, region.east


def tickers_of(study: PriceStudy) -> list[str]:
    """Return the tickers that a study lists, that its file of tickers lists, or that its price files hold."""
    if isinstance(study.tickers, list):
        return study.tickers
    if study.tickers == "all":
        return all_tickers(study.files or [], study.options())
    return listed_tickers(study.tickers)


def _cells(study: PlaceStudy) -> tuple[list[Wanted], int]:
    """Return a region's cells, and how many times its files hold, which is 0 for a download."""
    box = _box(study.region) if isinstance(study.region, Region) else None
    if box and study.source != "files":
        north, west, south, east = nodes = node_box(*box)
        check_count(round((4 * (north - south) + 1) * (4 * (east - west) + 1)))
        cells = nodes_in(nodes)
        times = 0
        paths = []
    else:
        paths = all_paths(study.files)  # type: ignore[arg-type]
        cells, times = region_cells(paths, box, study.options(), study.kind == "temperature")
    files, options = tuple(paths), study.options()
    series = [
        Wanted(place_name(lat, lon), files, lat=lat, lon=lon, options=options, is_cell=True) for lat, lon in cells
    ]
    return series, times


def _download(study: DataStudy, series: Wanted) -> Download:
    """Return the download that holds one series: that of its ticker, its nearest grid node or its whole region."""
    download = Download(study.source, str(study.start), str(study.end))
    if series.lat is None or series.lon is None:
        if isinstance(study, PriceStudy) and study.since == "previous-close":
            download = replace(download, start=str(session_before(download.first)))
        return replace(download, ticker=re.sub(r"[/ -](?=[A-Z]$)", ".", series.name.upper()))
    region = getattr(study, "region", None)
    area = node_box(*_box(region)) if region else nearest_node(series.lat, series.lon)
    return replace(download, area=area, variable=series.options.variable or TEMPERATURE)


def roster_of(study: PriceStudy | PlaceStudy, find: Finder = matching_files) -> Roster:
    """List a study's series, each with its download or with the files that `find` gives for it."""
    is_region = isinstance(study, PlaceStudy) and study.region is not None
    times = 0
    if isinstance(study, PriceStudy):
        options = Options(stamp="start") if study.source == "alpaca" else study.options()
        series = [Wanted(name, options=options) for name in tickers_of(study)]
    elif study.locations:
        series = [study.wanted(name) for name in study.locations]
    else:
        series, times = _cells(study)
    check_count(len(series))
    if study.files is None:
        if study.kind == "series":  # the sources' sums are hourly, whatever a lone shower looks like
            series = [replace(each, options=replace(each.options, accumulated=False)) for each in series]
        return Roster(series, {each.name: _download(study, each) for each in series}, times)
    if not is_region:
        paths = paths_by_series(study.files, [each.name for each in series], find)
        series = [
            replace(each, files=paths[each.name][0], sole_files=paths[each.name][1]) for each in told_apart(series)
        ]
    return Roster(series, {}, times)
