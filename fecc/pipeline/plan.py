"""What the workflow must know of a study before any job starts."""

import os
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from itertools import combinations_with_replacement

from fecc.config.model import RECIPE_KEYS, RUN_KEYS, STATISTICAL_KEYS, Config, PlaceStudy, PriceStudy, SimulationStudy
from fecc.config.unused import unused_keys
from fecc.config.values import span_of
from fecc.demo import DEMO_FILES
from fecc.download.receipts import receipt_path
from fecc.download.request import Download, today
from fecc.errors import FeccError, listing, reworded
from fecc.pipeline.fingerprint import files_digest
from fecc.read.inventory import check_count
from fecc.read.options import Wanted
from fecc.slugs import digest, slug
from fecc.stats.limits import SHORT_SERIES
from fecc.study.roster import Roster, roster_of
from fecc.study.unused_in_files import unused_in_files
from fecc.world.times import HOUR, MINUTE

_BLOCK_VALUES = 22_000_000  # 250 series of ten years by the hour, or 175 MB
_LARGEST_BLOCK = {"all": 1250, "reference": 2500}  # by the key `pairs`
_QUICK_PAIRS = 20_000_000
BASE_MB = 1000  # a job's own interpreter and, on a cluster, Snakemake's two beside it


@dataclass(frozen=True)
class Plan:
    name: str
    study: PriceStudy | PlaceStudy
    roster: Roster
    receipts: dict[Download, str]

    @property
    def values(self) -> int:
        """A guess at the number of values in one series' curves."""
        study, prices = self.study, isinstance(self.study, PriceStudy)
        a_day = (270 * MINUTE if prices else 24 * HOUR) / (span_of(study.step) or (MINUTE if prices else HOUR))
        last = study.last_day or (today() if study.end else None)
        asked = [(max((last - study.start).days, 0) + 1) * a_day] if study.start and last else []
        return int(min([*asked, *filter(None, [self.roster.times])], default=(800 if prices else 3650) * a_day)) + 1

    @property
    def blocks(self) -> int:
        size = self.study.block_size or max(10, min(_BLOCK_VALUES // self.values, _LARGEST_BLOCK[self.study.pairs]))
        return -(-len(self.roster.series) // size)

    @property
    def tiles(self) -> list[tuple[int, int]]:
        """Those that are jobs of their own. For a minute's work, starting them and joining them costs too much."""
        is_quick = self.values <= SHORT_SERIES and self.pair_count <= _QUICK_PAIRS and not self.study.block_size
        apart = self.blocks > 1 and self.study.pairs == "all" and not is_quick
        return list(combinations_with_replacement(range(self.blocks), 2)) * apart

    @property
    def pair_count(self) -> int:
        series = len(self.roster.series)
        return series * (series - 1) // 2 if self.study.pairs == "all" else series - 1

    @property
    def pair_files(self) -> list[str]:
        results = ["correlation", "change"] if self.study.periods else ["correlation"]
        forms = ["nc", "csv"] if self.study.pair_table else ["nc"]
        return [f"{result}.{form}" for result in results for form in forms]

    @cached_property
    def unused_keys(self) -> list[str]:
        """A sentence for each key that has no effect."""
        return unused_keys(self.study) + unused_in_files(self.roster.series)

    def memory_mb(self, blocks: int = 0) -> int:
        """For a job that holds so many blocks of curves, a tile or a sample of pairs, and a little of every series."""
        series = len(self.roster.series)
        block = -(-series // self.blocks)
        pairs = min(self.pair_count, max(block**2, 10**6)) * max(1, len(self.study.periods or ()))
        return BASE_MB + (24 * min(series, blocks * block) * self.values + 250 * pairs + 10_000 * series) // 10**6

    def _series(self, block: int | None) -> list[Wanted]:
        return self.roster.series if block is None else self.roster.block(self.blocks, block)

    def user_files(self, block: int | None = None) -> list[str]:
        lists = dict.fromkeys(each.files for each in self._series(block))
        return list(dict.fromkeys(os.path.normpath(path) for paths in lists for path in paths))

    def downloads(self, block: int | None = None) -> list[str]:
        asked = (self.roster.downloads[each.name] for each in self._series(block) if self.roster.downloads)
        return list(dict.fromkeys(self.receipts[download] for download in asked))

    def stamps(self) -> str:
        """Changes with the user's files, and with a refreshed download, which temporary blocks would hide."""
        listed = [name for name in [getattr(self.study, "tickers", "all")] if isinstance(name, str) and name != "all"]
        files = [*listed, *(path for path in self.user_files() if path not in DEMO_FILES)]
        return files_digest(files) + digest(repr(self.downloads()))

    def reading(self) -> str:
        """Return the keys that shape the curves. A default exchange is left out, so that a job knows it for a guess."""
        unnamed = {"exchange"} - self.study.model_fields_set
        return self.study.model_dump_json(exclude=STATISTICAL_KEYS | RUN_KEYS | unnamed, exclude_none=True)

    def settings(self, keys: set[str] = RECIPE_KEYS) -> str:
        return self.study.model_dump_json(include=keys)

    def pair_settings(self) -> str:
        """With all pairs, another reference changes no estimate."""
        return self.settings({"pairs"} if self.study.pairs == "all" else {"pairs", "reference"})


def _roster(study: PriceStudy | PlaceStudy) -> Roster:
    if isinstance(study.files, str) and study.files in DEMO_FILES:  # a job writes it later
        names = study.locations if isinstance(study, PlaceStudy) else study.tickers
        if isinstance(names, list | dict):
            return Roster([Wanted(name, (study.files,)) for name in names], {}, 0)
    return roster_of(study)


def _plan(name: str, study: PriceStudy | PlaceStudy, refresh: bool) -> Plan:
    roster = _roster(study)
    if len(roster.series) < 2:
        raise FeccError(f"A study needs at least two series, and this one has only {listing(roster.names)}. Add one.")
    check_count(len(roster.series), study.pairs)
    if isinstance(study.reference, str) and study.reference not in roster.names:
        near = get_close_matches(study.reference, roster.names, 3, 0)
        raise FeccError(f"reference: there is no series {study.reference!r}. The nearest names are {listing(near)}.")
    downloads = dict.fromkeys(roster.downloads.values())
    return Plan(name, study, roster, {download: receipt_path(download, refresh).as_posix() for download in downloads})


def folders_of(config: Config) -> dict[str, str]:
    """Each study's name by its folder in results/."""
    folders: dict[str, str] = {}
    for name in config.studies:
        for folder, other in folders.items():
            if folder.casefold() == slug(name).casefold():
                raise FeccError(f"The studies {other} and {name} would share a folder on some systems. Rename one.")
        folders[slug(name)] = name
    return folders


def plans_of(config: Config, source: str, refresh: bool) -> dict[str, Plan]:
    """The data studies by their folder. `refresh` lets downloads expire, which only a run's start may do."""
    plans = {}
    for folder, name in folders_of(config).items():
        if not isinstance(study := config.studies[name], SimulationStudy):
            try:
                plans[folder] = _plan(name, study, refresh)
            except FeccError as error:
                raise reworded(error, f"{source}, study {name}: {error}") from None
    return plans
