"""From a study's files to each series' daily curves."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

from fecc.config.model import PlaceStudy, PriceStudy
from fecc.config.values import span_of
from fecc.curves.local_days import local_curves
from fecc.curves.returns import return_curves
from fecc.curves.series_days import Block, Period, SeriesDays
from fecc.download.cache import Receipt, latest
from fecc.download.request import Download
from fecc.errors import FeccError
from fecc.notes import Note
from fecc.pipeline.roster import Roster
from fecc.read.observations import read_observations, require_data
from fecc.read.options import Options, Wanted
from fecc.read.prices.bars import read_bars
from fecc.world.times import ALL_TIME, DAY, HOUR, ZERO
from fecc.world.zones import zone_at

QUANTITIES = {"prices": "cumulative log return", "temperature": "temperature", "series": "value"}


def _period(study: PriceStudy | PlaceStudy) -> Period:
    return Period(study.start, study.end, tuple(study.months) if study.months else None)


def _returns(study: PriceStudy, wanted: list[Wanted], names: list[str], threads: int) -> list[SeriesDays]:
    options = Options(stamp="start") if study.source == "alpaca" else study.options()
    rules = study.exchange, _period(study), span_of(study.step), span_of(study.max_gap)

    def curves_of(group: list[Wanted]) -> list[SeriesDays]:
        return [return_curves(bars, *rules) for bars in read_bars(group, names, study.exchange, options)]

    paths = [path for each in wanted for path in each.files]
    if threads == 1 or len(set(paths)) < len(paths):  # a shared file is read once for all
        return curves_of(wanted)
    first = curves_of(wanted[:1])  # loads the calendar
    with ThreadPoolExecutor(threads) as pool:
        return first + [series for (series,) in pool.map(curves_of, [[each] for each in wanted[1:]])]


def _zoned(study: PlaceStudy, each: Wanted) -> Wanted:
    if each.timezone or each.lat is None or each.lon is None:
        return replace(each, timezone=each.timezone or study.timezone)
    return replace(each, timezone=zone_at(each.lat, each.lon))


def _local_days(study: PlaceStudy, wanted: list[Wanted], names: list[str]) -> Iterator[SeriesDays]:
    temperature, period, max_gap = study.kind == "temperature", _period(study), span_of(study.max_gap)
    wanted, step = [_zoned(study, each) for each in wanted], span_of(study.step) or (HOUR if temperature else None)
    first, last = period.bounds(*ALL_TIME)
    span = first - 2 * DAY - (max_gap or ZERO), last + 3 * DAY + (max_gap or ZERO)
    for each, observed in zip(
        wanted, read_observations(wanted, names, study.options(), temperature, span), strict=True
    ):
        if study.region and not len(observed.time):
            continue
        require_data(observed)
        series = local_curves(observed, str(each.timezone), period, step, max_gap)
        if study.timezone and each.lat is not None and not observed.bare:
            text = "`timezone:` had no effect: the stamps carry their zone. On a location, it sets the days' zone."
            series.notes.append(Note("warning", text))
        yield replace(series, lat=each.lat, lon=each.lon)


def _receipt(download: Download) -> Receipt:
    if (receipt := latest(download)) is None:
        raise FeccError(f"The download in {download.folder} is missing or damaged. Run again to fetch it.")
    return receipt


def _from_download(each: Wanted, receipt: Receipt) -> Wanted:
    files = tuple(map(str, receipt.files))
    return replace(each, files=files, own=frozenset(files))


def build_block(
    study: PriceStudy | PlaceStudy, roster: Roster, blocks: int = 1, block: int = 0, threads: int = 1
) -> Block:
    wanted, receipt_of = roster.block(blocks, block), cache(_receipt)  # a region's cells share one download
    receipts = {each.name: receipt_of(roster.downloads[each.name]) for each in wanted if roster.downloads}
    if receipts:
        wanted = [_from_download(each, receipts[each.name]) for each in wanted]
    if isinstance(study, PriceStudy):
        series = _returns(study, wanted, roster.names, threads)
    else:
        series = list(_local_days(study, wanted, roster.names))
    for each in series if receipts else ():
        each.notes += receipts[each.name].notes
    files = list(dict.fromkeys(path for each in wanted for path in each.files))
    return Block(series, len(wanted) - len(series), files)
