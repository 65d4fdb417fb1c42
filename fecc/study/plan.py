"""What must be known of a study before its first step."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from itertools import combinations_with_replacement

from fecc.building.awaited import awaiting_roster
from fecc.building.roster import Roster, roster_of
from fecc.config.curve_keys import Location
from fecc.config.model import AnalysisKeys, Config, PlaceStudy, PriceStudy, SimulationStudy
from fecc.config.unused import unused_keys
from fecc.config.values import span_of
from fecc.demo import DEMO_FILES
from fecc.download.cache.receipts import receipt_path
from fecc.download.request import Download, today
from fecc.errors import BadKey, FeccError, listing, reworded
from fecc.read.inventory import check_count
from fecc.read.options import Wanted
from fecc.slugs import slug
from fecc.stats.conventions import MOST_DETAILED_SERIES, SHORT_SERIES, TOTAL
from fecc.world.times import HOUR, MINUTE

_BLOCK_VALUES = 22_000_000  # 250 series of ten years by the hour, or 175 MB
_LARGEST_BLOCK = {"all": 1250, "reference": 2500}  # by the key `pairs`
_QUICK_PAIRS = 20_000_000
_FEW_SERIES = 100
_ENOUGH_BANDS = 13  # they give 91 tiles
BASE_MB = 1000  # a job's own interpreter and, on a cluster, Snakemake's two beside it


def block_count(keys: AnalysisKeys, series: int, values: int) -> int:
    """Return the number of blocks for so many series, whose curves have so many values each."""
    size = keys.block_size or max(10, min(_BLOCK_VALUES // values, _LARGEST_BLOCK[keys.pairs]))
    return -(-series // size)


def pair_count(keys: AnalysisKeys, series: int) -> int:
    """Return the number of pairs that are estimated among so many series."""
    return series * (series - 1) // 2 if keys.pairs == "all" else series - 1


def figure_workers(keys: AnalysisKeys, series: int) -> int:
    """Return how many processes draw the figures. Only many pair sheets repay more than one."""
    has_many_sheets = pair_count(keys, series) > 6 and series <= MOST_DETAILED_SERIES
    return 4 if has_many_sheets and keys.figures == "all" else 1


@dataclass(frozen=True)
class Plan:
    """What is known of one data study before it is read: its series, blocks and downloads."""

    name: str
    study: PriceStudy | PlaceStudy
    roster: Roster
    receipts: dict[Download, str]

    @property
    def values(self) -> int:
        """The number of values in one series' curves, as far as it can be guessed before reading."""
        study = self.study
        if isinstance(study, PriceStudy):
            per_day, usual_days = 270 * MINUTE / (span_of(study.step) or MINUTE), 800
        else:
            per_day, usual_days = 24 * HOUR / (span_of(study.step) or HOUR), 3650
        limits: list[float] = [self.roster.times] if self.roster.times else []
        if study.start and study.end:
            days = ((study.last_day or today()) - study.start).days
            limits.append((max(days, 0) + 1) * per_day)
        return int(min(limits, default=usual_days * per_day)) + 1

    @property
    def is_length_known(self) -> bool:
        """Whether `values` rests on the files or the dates, and is no mere guess."""
        return bool(self.roster.times or self.study.start)

    @property
    def blocks(self) -> int:
        """The number of blocks in which the series are read."""
        return block_count(self.study, len(self.roster.series), self.values)

    @property
    def bands(self) -> int:
        """The number of tiles along a side of the matrix. Many blocks share a band, since each job is slow to start."""
        if self.study.block_size:
            return self.blocks
        return min(self.blocks, max(_ENOUGH_BANDS, -(-len(self.roster.series) // _LARGEST_BLOCK["all"])))

    @property
    def tiles(self) -> list[tuple[int, int]]:
        """The tiles that are jobs of their own. There are none if all together are about a minute's work."""
        is_quick = self.values <= SHORT_SERIES and self.pair_count <= _QUICK_PAIRS and not self.study.block_size
        if self.blocks == 1 or self.study.pairs != "all" or is_quick:
            return []
        return list(combinations_with_replacement(range(self.bands), 2))

    @property
    def pair_count(self) -> int:
        """The number of pairs that are estimated."""
        return pair_count(self.study, len(self.roster.series))

    @cached_property
    def key_warnings(self) -> list[str]:
        """The warnings about keys that have no effect, and about places that were found by another name."""
        places = [*(getattr(self.study, "locations", None) or {}).values(), self.study.reference]
        doubts = [text for place in places if isinstance(place, Location) for text in place.doubts]
        return [*unused_keys(self.study, self.roster.series), *doubts]

    def memory_mb(self, blocks: int = 0) -> int:
        """Return the megabytes for a job that holds so many blocks of curves, and a tile or a sample of pairs."""
        series = len(self.roster.series)
        block = -(-series // self.blocks)
        band = -(-series // self.bands)
        pairs = min(self.pair_count, max(band**2, 10**6)) * max(1, len(self.study.periods or ()))
        return BASE_MB + (24 * min(series, blocks * block) * self.values + 250 * pairs + 10_000 * series) // 10**6

    def series_of(self, block: int | None) -> list[Wanted]:
        """Return the series of one block, counted from 0, or of all."""
        return self.roster.series if block is None else self.roster.block(self.blocks, block)

    def downloads(self, block: int | None = None) -> list[str]:
        """Return the receipts of the downloads that one block reads, or that all blocks do."""
        asked = (self.roster.downloads[each.name] for each in self.series_of(block) if self.roster.downloads)
        return list(dict.fromkeys(self.receipts[download] for download in asked))


def are_small(plans: Collection[Plan]) -> bool:
    """Tell whether the studies together have few series, and no more values than one block holds."""
    series = sum(len(plan.roster.series) for plan in plans)
    return series <= _FEW_SERIES and sum(len(plan.roster.series) * plan.values for plan in plans) <= _BLOCK_VALUES


def _require_among(names: Sequence[str], name: str, key: str) -> None:
    if name not in names:
        near = get_close_matches(name, names, 3, 0)
        raise BadKey(f"{key}: there is no series {name!r}. The nearest names are {listing(near)}.")


def check_series(keys: AnalysisKeys, names: Sequence[str]) -> None:
    """Raise FeccError if a study has too few or too many series, or if a key names one that it lacks."""
    if len(names) < 2:
        raise BadKey(f"A study needs at least two series, and this one has only {listing(names)}. Add one.")
    check_count(len(names), keys.pairs)
    if isinstance(keys.reference, str):
        _require_among(names, keys.reference, "reference")
    for title, scenario in (keys.scenarios or {}).items():
        named = [] if scenario.given == TOTAL else [scenario.given]
        for name in [*named, *(scenario.weights if isinstance(scenario.weights, dict) else ())]:
            _require_among(names, name, f"scenario {title}")


def plan_of(name: str, study: PriceStudy | PlaceStudy, roster: Roster, refresh: bool = True) -> Plan:
    """Return the plan for a study's series. `refresh` lets downloads expire, as at a run's start."""
    check_series(study, roster.names)
    downloads = dict.fromkeys(roster.downloads.values())
    return Plan(name, study, roster, {download: receipt_path(download, refresh).as_posix() for download in downloads})


def folders_of(config: Config) -> dict[str, str]:
    """Return each study's name by its folder in results/."""
    folders: dict[str, str] = {}
    for name in config.studies:
        for folder, other in folders.items():
            if folder.casefold() == slug(name).casefold():
                raise BadKey(f"The studies {other} and {name} would share a folder on some systems. Rename one.")
        folders[slug(name)] = name
    return folders


def plans_of(config: Config, source: str, refresh: bool, is_module: bool = False) -> dict[str, Plan]:
    """Return the plans of the data studies by their folder. In a module, a rule may yet make their files."""
    plans = {}
    for folder, name in folders_of(config).items():
        if not isinstance(study := config.studies[name], SimulationStudy):
            try:
                roster = awaiting_roster(study) if is_module or study.files in DEMO_FILES else roster_of(study)
                plans[folder] = plan_of(name, study, roster, refresh)
            except FeccError as error:
                raise reworded(error, f"{source}, study {name}: {error}") from None
    return plans
