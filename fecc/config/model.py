"""The one definition of a config. A field's description says what it takes, in the schema and in errors."""

import json
from datetime import date
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    NonNegativeInt,
    PositiveInt,
    TypeAdapter,
    ValidationInfo,
    field_validator,
    model_validator,
)

from fecc.config.curve_keys import READING_KEYS, CurveKeys, Keys, Kind, Location, PlaceCurveKeys, PriceCurveKeys, key
from fecc.config.values import (
    Day,
    Distinct,
    Filled,
    Months,
    Name,
    Paths,
    checked_by,
    listed,
    looks_up,
)
from fecc.download.request import MAX_DAYS_BEHIND
from fecc.errors import BadKey, listing
from fecc.stats.conventions import ALIKE, LEVEL_OR_RARITY, NO_CENTRING_TO_ADJUST
from fecc.world.era5 import QUANTITIES
from fecc.world.places import check_coordinates

Term = Literal["trend", "weekdays"]
Selector = Literal["mindist", "mindist-mad", "clauset"]
# A config's values are all text, which pydantic reads as a bool, but not as one fixed value of a bool.
Off = Annotated[Literal[False], BeforeValidator(TypeAdapter(bool).validate_python)]
RECIPE_KEYS = {"center", "adjust", "extremes", "target_alpha", "k", "extreme_share", "shape_only"}
STABLE_KEYS = RECIPE_KEYS - {"k", "target_alpha"}  # those on which rho_stable depends
STATISTICAL_KEYS = RECIPE_KEYS | {"bootstrap", "seed"}
# These change no curve.
RUN_KEYS = {"reference", "periods", "pairs", "groups", "events", "recent_days", "scenarios", "seasons"}
RUN_KEYS |= {"pair_table", "figures", "block_size", "check_disk", "max_days_behind"}
FILE_KEYS = tuple(name for name in READING_KEYS if name not in ("variable", "aggregate"))  # no download takes them


class Region(Keys):
    """A box on the map, by its edges in degrees."""

    north: float = key(..., "a latitude")
    west: float = key(..., "a longitude")
    south: float = key(..., "a latitude")
    east: float = key(..., "a longitude")

    @model_validator(mode="after")
    def _corners(self) -> Self:
        check_coordinates(self.north, self.west)
        check_coordinates(self.south, self.east)
        if self.north < self.south:
            raise BadKey("north lies below south. Swap them.")
        if 0 < self.west - self.east < 180:
            raise BadKey("west lies east of east. Swap them.")
        return self


class Dates(Keys):
    """A period, by its first and last days and its months."""

    start: Day | None = key(None, "the period's first day, such as 2008-01-01")
    end: Day | None = key(None, "the period's last day, such as 2009-06-30")
    months: Months | None = key(None, "the period's months from 1 to 12, such as [6, 7, 8]")

    @property
    def span(self) -> tuple[date, date]:
        """The first and the last day, with the earliest or latest possible date for an open end."""
        return self.start or date.min, self.end or date.max


def _share_a_day(one: Dates, other: Dates) -> bool:
    """Tell whether some day lies in both periods."""
    start, end = max(one.span[0], other.span[0]), min(one.span[1], other.span[1])
    count = min(12, 12 * (end.year - start.year) + end.month - start.month + 1) if start <= end else 0
    months = {(start.month + step - 1) % 12 + 1 for step in range(count)}
    return bool(months.intersection(one.months or months, other.months or months))


def _apart(periods: dict[str, Dates]) -> None:
    """Raise FeccError unless there are two or more periods, and none shares days with the first."""
    if len(periods) < 2:
        raise BadKey("Give two or more periods, each with its `start` and `end`, or its `months`.")
    first = next(iter(periods))
    for name, dates in periods.items():
        if dates.span[0] > dates.span[1]:
            raise BadKey(f"{name} starts after its end. Swap them.")
        if name != first and _share_a_day(dates, periods[first]):
            raise BadKey(f"{name} shares days with {first}, with which it is compared. Keep them apart.")


class Scenario(Keys):
    """A question of what all series do on a day when one reaches a level."""

    given: Name = key(..., "the name of a series, or total")
    side: Literal["high", "low"] | None = key(None, "high or low")
    by: Literal["peak", "mean", "last"] = key("peak", "peak, mean or last")
    once_in: Annotated[float, Field(gt=2)] | None = key(None, "a number of days above 2, such as 100")
    level: float | Annotated[str, Field(pattern=r"^[-+−]?(\d+\.?\d*|\.\d+) ?%$")] | None = key(
        None, "a number in the data's unit, or for prices a percentage such as -5%"
    )
    weights: Literal["sum", "mean"] | Annotated[dict[Name, float], Filled] | None = key(
        None, "sum, mean, or a map from series to number, such as {XLF: 0.4, XLK: 0.6}"
    )
    months: Months | None = key(None, "a list of months from 1 to 12, such as [6, 7, 8]")

    @model_validator(mode="after")
    def _one_level(self) -> Self:
        if self.once_in is not None and self.level is not None:
            raise BadKey(LEVEL_OR_RARITY)
        return self


class AnalysisKeys(Kind):
    """The keys that say what to do with curves, wherever they come from: the statistics and the outputs."""

    center: Literal["mean", "seasonal"] | None = key("mean", "mean, seasonal or null")
    adjust: Annotated[
        list[Term], BeforeValidator(lambda terms: listed(terms) or [], json_schema_input_type=list[Term] | Term | None)
    ] = key([], "a list of trend and weekdays, which centring then removes too")
    extremes: Literal["both", "high", "low"] = key("both", "both, high or low")
    target_alpha: Annotated[float, Field(gt=0)] | None = key(3.0, "a tail index above 0, or null for no rescaling")
    k: Selector | PositiveInt = key("mindist", "mindist, mindist-mad, clauset or a whole number from 1")
    extreme_share: Annotated[float, Field(gt=0, le=1)] | None = key(
        None, "the share of days for rho_stable, above 0 and at most 1, such as 0.05"
    )
    shape_only: bool = key(False, "true to remove each curve's own mean first, else false")
    bootstrap: Literal["auto"] | Annotated[int, Field(ge=0, le=100_000)] = key(
        "auto", "auto, or the number of resamples from 0 to 100000"
    )
    seed: NonNegativeInt = key(0, "a whole number from 0")
    periods: Annotated[dict[Name, Dates], checked_by(_apart)] | None = key(
        None, "two or more periods to compare, such as `calm: {start: 2004-01-01, end: 2006-12-31}`"
    )
    pairs: Literal["all", "reference"] = key("all", "all, or reference for that series' pairs alone")
    groups: Annotated[float, Field(gt=0, lt=1)] | Off = key(
        ALIKE, "the strength at which to cut the series into groups, between 0 and 1 such as 0.8; or false for none"
    )
    events: bool = key(True, "false to skip the search for events, else true")
    recent_days: NonNegativeInt | None = key(None, "how many of the last days the report tells about, from 0")
    scenarios: dict[Name, Scenario] | None = key(None, "names, each with its keys, such as `heat: {given: Austin}`")
    seasons: bool = key(True, "false to skip the check for links whose sign changes with the season, else true")
    pair_table: bool = key(True, "false to leave out the CSV files with a row for each pair, else true")
    figures: Literal["all", "main", "none"] = key(
        "all", "all, main to leave out the sheets for single pairs, or none for no figures/ folder"
    )
    block_size: PositiveInt | None = key(None, "the most series in one block of a large study, from 1")

    if TYPE_CHECKING:  # each kind of study has its own form of it
        reference: str | Location | None

    @model_validator(mode="after")
    def _adjusts_a_centring(self) -> Self:
        if self.adjust and self.center is None:
            raise BadKey(NO_CENTRING_TO_ADJUST)
        return self


class _PlaceAsReference(Keys):
    """The key `reference` of series that may have coordinates."""

    reference: Name | Location | None = key(
        None, "the name of a series; or {lat: ..., lon: ...} or {place: ...} for the nearest"
    )

    @field_validator("reference")
    @classmethod
    def _reference_looked_up(cls, reference: str | Location | None, info: ValidationInfo) -> str | Location | None:
        """Look up the reference's `place`, unless it is one of the locations and has no other keys to warn of."""
        if (
            not isinstance(reference, Location)
            or not reference.place
            or reference.lat is not None
            or not looks_up(info)
        ):
            return reference
        if reference.place in (info.data.get("locations") or {}) and reference.model_fields_set == {"place"}:
            return reference.place
        return reference.at_town(reference.place, "Give its lat and lon, or the name of a series")


class CurvesStudy(_PlaceAsReference, AnalysisKeys):
    """A study of curves that are built already."""


class DataStudy(AnalysisKeys, CurveKeys):
    """The keys of every study of data: its curves, its source, its statistics and its outputs."""

    source: str = "files"
    files: Paths | Annotated[dict[Name, Paths], Filled] | None = key(
        None, "a path, a glob, a list of them, or a map from name to any of these; {name} stands for each series"
    )
    check_disk: bool = key(True, "false to start a large study even if the disk seems too small, else true")
    max_days_behind: NonNegativeInt = key(
        MAX_DAYS_BEHIND, "with `end: latest`, the most days by which the cache may lag if a download fails, from 0"
    )

    @model_validator(mode="after")
    def _source(self) -> Self:
        if self.source == "files" and self.files is None:
            raise BadKey("`files:` is missing. Give your files' path, or set `source:` to download the data.")
        if self.source != "files":
            if not (self.start and self.end):
                raise BadKey(f"`source: {self.source}` needs both `start:` and `end:`.")
            if unused := [name for name in ("files", *FILE_KEYS) if getattr(self, name)]:
                raise BadKey(f"With `source: {self.source}` no files of yours are read. Remove {listing(unused)}.")
        return self


class PriceStudy(PriceCurveKeys, DataStudy):
    """A study of the intraday returns of some tickers."""

    source: Literal["files", "alpaca"] = key("files", "files or alpaca")
    reference: Name | None = key(None, "one of the tickers")

    @property
    def knows_exchange(self) -> bool:
        """Whether the user or the source settles the exchange."""
        return super().knows_exchange or self.source == "alpaca"

    @model_validator(mode="after")
    def _tickers(self) -> Self:
        if self.source == "alpaca" and self.tickers == "all":
            raise BadKey("`source: alpaca` needs `tickers:`, as a list or a file.")
        return self


class PlaceStudy(_PlaceAsReference, PlaceCurveKeys, DataStudy):
    """A study of temperatures or other series at some locations, or in a region."""

    source: Literal["files", "era5", "open-meteo"] = key("files", "files, era5 or open-meteo")
    region: Region | Literal["all"] | None = key(None, "{north: 26, west: 50, south: 24, east: 52}, or all")

    @classmethod
    def _needs_coordinates(cls, location: Location, keys: dict[str, Any]) -> bool:
        """Tell whether the study could not run without the location's coordinates, given its valid `keys`."""
        if keys.get("source") != "files":
            return True
        if "timezone" not in keys:  # it is invalid, and gets its own error
            return False
        return not (location.timezone or keys["timezone"])

    @model_validator(mode="after")
    def _places(self) -> Self:
        if (self.locations is None) == (self.region is None):
            raise BadKey("Give either `locations:` or `region:`.")
        if self.region and (self.source == "open-meteo" or (self.source, self.region) == ("era5", "all")):
            raise BadKey("To download a region, set `source: era5` and give north, west, south and east.")
        if self.region and isinstance(self.files, dict):
            raise BadKey("With `region:`, `files:` is a path, a glob or a list.")
        return self

    @model_validator(mode="after")
    def _locations(self) -> Self:
        if self.source == "files":
            return self
        for name, place in (self.locations or {}).items():
            unused = [key for key in FILE_KEYS if getattr(place, key) and key not in ("timezone", "units")]
            if unused:
                raise BadKey(
                    f"With `source: {self.source}` no files of yours are read. Remove {listing(unused)} from {name}."
                )
        return self

    @model_validator(mode="after")
    def _variables(self) -> Self:
        if self.source == "files":
            return self
        choices = ", ".join(QUANTITIES)
        for name, place in (self.locations or {"the region": Location()}).items():
            variable = place.variable or self.variable
            if variable is None and self.kind == "series":
                raise BadKey(f"`source: {self.source}` needs a `variable:` for {name}. Choose one of {choices}.")
            if variable and variable not in QUANTITIES:
                raise BadKey(f"`source: {self.source}` has no variable {variable!r}. Choose one of {choices}.")
            if variable and self.kind == "temperature" and QUANTITIES[variable].units != "°C":
                raise BadKey(f"{variable} is no temperature. Set `kind: series`.")
            if place.units and self.kind == "series":
                raise BadKey(f"With `source: {self.source}` the variable sets the unit. Remove units from {name}.")
        return self


class SimulationStudy(Keys):
    """A Monte Carlo study of the paper's models."""

    kind: Literal["simulation"]
    alphas: Annotated[list[Annotated[float, Field(gt=2)]], Filled, Distinct] = key(
        [3.0, 4.0, 5.0], "a list of tail indexes above 2"
    )
    sizes: Annotated[list[Annotated[int, Field(ge=20, le=10**6)]], Filled, Distinct] = key(
        [100, 500, 2000], "a list of numbers of days, from 20"
    )
    rhos: Annotated[list[Annotated[float, Field(ge=-1, le=1)]], Filled, Distinct] = key(
        [tenths / 10 for tenths in range(-10, 11)], "a list of true values from -1 to 1"
    )
    selectors: Annotated[list[Selector], Filled, Distinct] = key(
        ["mindist", "clauset"], "a list of mindist, mindist-mad and clauset"
    )
    replications: Annotated[int, Field(ge=2)] = key(1000, "the number of samples in a cell, from 2")
    seed: NonNegativeInt = key(0, "a whole number from 0")


Study = Annotated[PriceStudy | PlaceStudy | SimulationStudy, Field(discriminator="kind")]
KINDS: dict[str, type[Keys]] = {
    "temperature": PlaceStudy,
    "prices": PriceStudy,
    "series": PlaceStudy,
    "simulation": SimulationStudy,
}


class Config(Keys):
    """A fecc config."""

    studies: Annotated[dict[Name, Study], Filled] = key(..., "a map from each study's name to its keys")


def data_study(text: str) -> PriceStudy | PlaceStudy:
    """Return the study in the JSON that the workflow hands to a job."""
    keys = json.loads(text)
    return (PriceStudy if keys["kind"] == "prices" else PlaceStudy).model_validate(keys)


def reading_keys(study: DataStudy) -> str:
    """Return as JSON the keys that shape the curves. A default exchange is left out, so that it stays a guess."""
    unnamed = {"exchange"} - study.model_fields_set
    return study.model_dump_json(exclude=STATISTICAL_KEYS | RUN_KEYS | unnamed, exclude_none=True)
