"""Build a study's curves in two steps: read each series alone, and then decide for them all."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain

import xarray as xr

from fecc.building.roster import Roster
from fecc.config.curve_keys import PlaceCurveKeys, PriceCurveKeys
from fecc.config.model import PlaceStudy, PriceStudy
from fecc.curves.cutting import Cutting
from fecc.curves.joining import joined
from fecc.curves.local_days import place_reading
from fecc.curves.returns import ticker_reading
from fecc.curves.series_days import Block, Reading, empty_reading
from fecc.curves.study_choices import Choices, choices_for
from fecc.download.cache.receipts import served_series
from fecc.download.fetching import require_undamaged
from fecc.download.request import Download
from fecc.errors import FeccError
from fecc.notes import Note
from fecc.read.observations.reading import read_observations, why_empty
from fecc.read.options import Wanted
from fecc.read.prices.bars import read_bars
from fecc.world.times import ALL_TIME, DAY, ZERO, Interval

CURVE_NAMES = {"prices": "cumulative log return", "temperature": "temperature", "series": "value"}  # by kind


def instants_needed(cutting: Cutting) -> Interval:
    """Return the first and the last instant that the study's days may need, in any zone."""
    first, last = cutting.dates.bounds(*ALL_TIME)
    gap = cutting.max_gap or ZERO
    return first - 2 * DAY - gap, last + 3 * DAY + gap


def _tickers(
    keys: PriceCurveKeys, wanted: list[Wanted], names: list[str], threads: int, empty: dict[str, str]
) -> list[Reading]:
    """Read each wanted ticker alone. Add to `empty` why any ticker has no data."""
    market, cutting = keys.market(), keys.cutting()

    def readings_of(group: list[Wanted]) -> list[Reading]:
        read = read_bars(group, names, market, instants_needed(cutting), empty)
        return [ticker_reading(bars, market, cutting) for bars in read]

    paths = [path for each in wanted for path in each.files]
    if threads == 1 or len(set(paths)) < len(paths):  # a shared file is read once for all
        return readings_of(wanted)
    first = readings_of(wanted[:1])  # loads the calendar
    with ThreadPoolExecutor(threads) as pool:
        return first + list(chain.from_iterable(pool.map(readings_of, [[each] for each in wanted[1:]])))


def _places(keys: PlaceCurveKeys, wanted: list[Wanted], names: list[str], empty: dict[str, str]) -> Iterator[Reading]:
    """Read each wanted place alone. Add to `empty` why any has no data, unless it is an empty cell of a region."""
    by_name, cutting = {each.name: each for each in wanted}, keys.cutting()
    for observed in read_observations(wanted, names, keys.kind == "temperature", instants_needed(cutting), empty):
        if len(observed.time):
            yield place_reading(observed, by_name[observed.name], cutting)
        elif not by_name[observed.name].is_cell:
            empty[observed.name] = why_empty(observed)


def read_alone(
    keys: PriceCurveKeys | PlaceCurveKeys, wanted: list[Wanted], names: list[str], threads: int = 1
) -> list[Reading]:
    """Read each wanted series by itself, and return them in their order. `names` are all the study's series."""
    empty: dict[str, str] = {}
    if isinstance(keys, PriceCurveKeys):
        readings = _tickers(keys, wanted, names, threads, empty)
    else:
        readings = list(_places(keys, wanted, names, empty))
    found = {each.cuts[0].name: each for each in readings} | {
        name: empty_reading(name, why) for name, why in empty.items()
    }
    return [found[each.name] for each in wanted if each.name in found]


def choices_of(keys: PriceCurveKeys | PlaceCurveKeys, readings: Sequence[Reading]) -> Choices:
    """Make the choices for the whole study, from the readings of all its series."""
    market = keys.market() if isinstance(keys, PriceCurveKeys) else None
    return choices_for(readings, market, keys.cutting(), keys.days == "pairwise")


def study_curves(
    keys: PriceCurveKeys | PlaceCurveKeys, readings: Sequence[Reading], empty_cells: int, notes: Sequence[Note] = ()
) -> xr.Dataset:
    """Return the curves of a whole study in memory, however few its days."""
    series = list(map(choices_of(keys, readings).applied_to, readings))
    return joined(series, CURVE_NAMES[keys.kind], empty_cells, keys.end == "latest", notes, keys.days == "pairwise")


def _read_downloads(
    study: PriceStudy | PlaceStudy, wanted: list[Wanted], downloads: list[Download], threads: int
) -> list[Reading]:
    """Read series from their downloads. At any sign of damage, the replies are checked."""
    try:
        readings = read_alone(study, wanted, [], threads)  # fecc wrote these files, so no label is a series' name
    except FeccError:
        require_undamaged(downloads)
        raise
    cuts = [each.cuts[0] for each in readings]
    if any(cut.why_empty or any(note.code == "file-passed-over" for note in cut.notes) for cut in cuts):
        require_undamaged(downloads)
    return readings


def build_block(
    study: PriceStudy | PlaceStudy, roster: Roster, blocks: int = 1, block: int = 0, threads: int = 1
) -> Block:
    """Read the series of one of a study's `blocks`, each by itself."""
    wanted = roster.block(blocks, block)
    if roster.downloads:
        wanted = served_series(wanted, roster.downloads)
        readings = _read_downloads(study, wanted, [roster.downloads[each.name] for each in wanted], threads)
    else:
        readings = read_alone(study, wanted, roster.names, threads)
    files = list(dict.fromkeys(path for each in wanted for path in each.files))
    return Block(readings, len(wanted) - len(readings), files)
