"""What the workflow must know of a study before any job starts."""

import os
from collections.abc import Callable, Collection
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from itertools import combinations_with_replacement

from fecc.building.roster import Roster, roster_of
from fecc.config.curve_keys import Location
from fecc.config.model import RECIPE_KEYS, RUN_KEYS, STATISTICAL_KEYS, Config, PlaceStudy, PriceStudy, SimulationStudy
from fecc.config.unused import unused_keys
from fecc.config.values import span_of
from fecc.demo import DEMO_FILES
from fecc.download.cache.receipts import receipt_path
from fecc.download.request import Download, today
from fecc.errors import BadKey, FeccError, listing, reworded
from fecc.read.inventory import check_count
from fecc.read.options import Wanted
from fecc.scheduling.awaited import awaiting_roster, spelled_out
from fecc.scheduling.fingerprint import files_digest
from fecc.slugs import digest, slug
from fecc.stats.labels import SHORT_SERIES
from fecc.world.times import HOUR, MINUTE

_BLOCK_VALUES = 22_000_000  # 250 series of ten years by the hour, or 175 MB
_LARGEST_BLOCK = {"all": 1250, "reference": 2500}  # by the key `pairs`
_QUICK_PAIRS = 20_000_000
_FEW_SERIES = 100
_ENOUGH_BANDS = 13  # they give 91 tiles
BASE_MB = 1000  # a job's own interpreter and, on a cluster, Snakemake's two beside it


@dataclass(frozen=True)
class Plan:
    """What the workflow knows of one data study before any job starts: its series, blocks and downloads."""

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
    def blocks(self) -> int:
        """The number of blocks in which the series are read."""
        size = self.study.block_size or max(10, min(_BLOCK_VALUES // self.values, _LARGEST_BLOCK[self.study.pairs]))
        return -(-len(self.roster.series) // size)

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
        series = len(self.roster.series)
        return series * (series - 1) // 2 if self.study.pairs == "all" else series - 1

    @property
    def has_groups(self) -> bool:
        return bool(self.study.groups) and self.study.pairs == "all"

    @property
    def optional_results(self) -> list[str]:
        """The files and folders of results that depend on the study's keys."""
        results = ["correlation", "change"] if self.study.periods else ["correlation"]
        forms = ["nc", "csv"] if self.study.pair_table else ["nc"]
        files = [f"{result}.{form}" for result in results for form in forms]
        if self.has_groups:
            files += ["groups.nc", "groups.csv"]
        return files if self.study.figures == "none" else [*files, "figures"]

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

    def _series(self, block: int | None) -> list[Wanted]:
        return self.roster.series if block is None else self.roster.block(self.blocks, block)

    def made_files(self, is_made: Callable[[str], bool], block: int | None = None) -> list[str]:
        """Return the files and folders that a rule makes, and that one block reads or all blocks do."""
        names = (each.name for each in self._series(block))
        return list(filter(is_made, spelled_out(self.study.files or [], names)))

    def user_files(self, is_made: Callable[[str], bool], block: int | None = None) -> list[str]:
        """Return the files that no rule makes, and that one block reads or all blocks do."""
        lists = dict.fromkeys(each.files for each in self._series(block))
        paths = dict.fromkeys(os.path.normpath(path) for paths in lists for path in paths)
        made = tuple(path + os.sep for path in self.made_files(is_made, block))
        return [path for path in paths if not (path + os.sep).startswith(made)]

    def downloads(self, block: int | None = None) -> list[str]:
        """Return the receipts of the downloads that one block reads, or that all blocks do."""
        asked = (self.roster.downloads[each.name] for each in self._series(block) if self.roster.downloads)
        return list(dict.fromkeys(self.receipts[download] for download in asked))

    def stamps(self, is_made: Callable[[str], bool]) -> str:
        """Return a digest that changes with the user's files, and with a refreshed download."""
        files = sorted(self.user_files(is_made))
        tickers = getattr(self.study, "tickers", "all")
        if isinstance(tickers, str) and tickers != "all":  # a file that lists them
            files.insert(0, tickers)
        return files_digest(files) + digest(repr(self.downloads()))

    def reading(self) -> str:
        """Return the keys that shape the curves. A default exchange is left out, so that a job knows it for a guess."""
        unnamed = {"exchange"} - self.study.model_fields_set
        return self.study.model_dump_json(exclude=STATISTICAL_KEYS | RUN_KEYS | unnamed, exclude_none=True)

    def settings(self, keys: set[str] = RECIPE_KEYS) -> str:
        """Return the given keys of the study as JSON, for a rule's params."""
        return self.study.model_dump_json(include=keys)

    def pair_settings(self) -> str:
        """Return the keys that choose the pairs, as JSON. With all pairs, the reference is not among them."""
        return self.settings({"pairs"} if self.study.pairs == "all" else {"pairs", "reference"})


def are_small(plans: Collection[Plan]) -> bool:
    """Tell whether the studies together have few series, and no more values than one block holds."""
    series = sum(len(plan.roster.series) for plan in plans)
    return series <= _FEW_SERIES and sum(len(plan.roster.series) * plan.values for plan in plans) <= _BLOCK_VALUES


def _plan(name: str, study: PriceStudy | PlaceStudy, refresh: bool, is_module: bool) -> Plan:
    """Return a study's plan, or raise FeccError if its series or its reference cannot work."""
    roster = awaiting_roster(study) if is_module or study.files in DEMO_FILES else roster_of(study)
    if len(roster.series) < 2:
        raise BadKey(f"A study needs at least two series, and this one has only {listing(roster.names)}. Add one.")
    check_count(len(roster.series), study.pairs)
    if isinstance(study.reference, str) and study.reference not in roster.names:
        near = get_close_matches(study.reference, roster.names, 3, 0)
        raise BadKey(f"reference: there is no series {study.reference!r}. The nearest names are {listing(near)}.")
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
    """Return the plans of the data studies by their folder. `refresh` lets downloads expire, as at a run's start."""
    plans = {}
    for folder, name in folders_of(config).items():
        if not isinstance(study := config.studies[name], SimulationStudy):
            try:
                plans[folder] = _plan(name, study, refresh, is_module)
            except FeccError as error:
                raise reworded(error, f"{source}, study {name}: {error}") from None
    return plans
