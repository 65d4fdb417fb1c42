"""The one definition of a config. A field's description says what it takes, in the schema and in errors."""

import json
from dataclasses import fields, replace
from datetime import date
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    NonNegativeInt,
    PositiveInt,
    PrivateAttr,
    ValidationInfo,
    field_validator,
    model_validator,
)

from fecc.config.gazetteer import look_up
from fecc.config.locations import by_name
from fecc.config.values import (
    Clock,
    Day,
    Days,
    Distinct,
    FilePath,
    Filled,
    Name,
    Paths,
    SpanText,
    StampZone,
    Zone,
    checked_by,
    clock_of,
    days_of,
    listed,
    span_of,
)
from fecc.credits import GEONAMES_CREDIT
from fecc.curves.series_days import Cutting, Period
from fecc.errors import FeccError, listing
from fecc.notes import Note, decided
from fecc.read.options import Options, by_role, check_encoding, check_scale, check_time_format, conditions_of
from fecc.read.units import temperature_unit
from fecc.world.era5 import QUANTITIES
from fecc.world.exchanges import exchange_zone
from fecc.world.places import check_coordinates, place_name
from fecc.world.sessions import Hours, Market
from fecc.world.times import DAY, HOUR

Selector = Literal["mindist", "mindist-mad", "clauset"]
RECIPE_KEYS = {"center", "extremes", "target_alpha", "k", "extreme_share", "shape_only"}
STATISTICAL_KEYS = RECIPE_KEYS | {"bootstrap", "seed"}
RUN_KEYS = {"block_size", "reference", "periods", "pairs", "pair_table", "figures", "check_disk"}  # change no curve
READING_KEYS = tuple(field.name for field in fields(Options))
FILE_KEYS = tuple(name for name in READING_KEYS if name not in ("variable", "aggregate"))  # no download takes them


def key(default: Any, takes: str) -> Any:
    return Field(default, description=takes)


def _means_null(name: str, value: object) -> bool:
    """Tell whether a key's value is a word for no value. For `figures`, none is one of the choices."""
    return name != "figures" and isinstance(value, str) and value.lower() in ("null", "none", "~")


class Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _nulls(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {name: None if _means_null(name, value) else value for name, value in data.items()}


class ReadingKeys(Keys):
    """How files are read, for a whole study or for one location."""

    stamp: Literal["start", "end", "tick"] | None = key(None, "start, end or tick")
    columns: Annotated[dict[str, str | int], checked_by(by_role)] = key(
        {}, "a map from role to a column's label or number, such as {time: Date, close: 5}"
    )
    units: Annotated[str, Filled] | None = key(None, "the files' unit; for temperature K, C or F")
    variable: Annotated[str, Filled] | None = key(
        None, f"one of {', '.join(QUANTITIES)}; or the name of a file's variable or column"
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = key(None, "dmy, mdy or ymd")
    decimal: Literal[".", ","] | None = key(None, 'the decimal mark, "." or ","')
    stamp_timezone: StampZone | None = key(
        None, "the zone of bare stamps whatever the file says, such as UTC; or standard"
    )
    time_format: Annotated[str, checked_by(check_time_format)] | None = key(
        None, 'the stamps\' form, such as "%d/%m/%Y %H:%M", epoch_ms or serial'
    )
    header_row: NonNegativeInt | None = key(None, "the line of the header, from 1; or 0 for none")
    encoding: Annotated[str, checked_by(check_encoding)] | None = key(None, "the text's encoding, such as gbk")
    missing: (
        Annotated[list[str], BeforeValidator(listed, json_schema_input_type=list[str | float] | str | float)] | None
    ) = key(None, "a list of the codes for a missing value, such as [99.0, MM]")
    scale: Annotated[float, checked_by(check_scale)] | None = key(None, "a factor for the values, such as 0.1")
    accumulated: bool | None = key(None, "true if the values are running totals, else false")
    ignore_offsets: bool | None = key(None, "true to drop the stamps' offsets or Z, which are false; else false")
    aggregate: Literal["sample", "mean", "sum"] | None = key(None, "sample, mean or sum")
    where: Annotated[
        dict[str, str], BeforeValidator(conditions_of, json_schema_input_type=dict[str, str | float | None])
    ] = key({}, "a map from a column, or a grid's dimension, to the value to keep, such as {parameter: NO2}")


class Location(ReadingKeys):
    lat: float | None = key(None, "degrees north, from -90 to 90")
    lon: float | None = key(None, "degrees east, from -180 to 360")
    timezone: Zone | None = key(None, "the zone of its days, such as America/Denver")
    place: Name | None = key(None, "a town to look up in place of lat and lon, such as Portland, ME")
    _is_looked_up: bool = PrivateAttr(False)

    @property
    def is_looked_up(self) -> bool:
        return self._is_looked_up

    def at_town(self, name: str, cure: str) -> Self:
        """Give this location the coordinates of the town `name`. `cure` says what to do if there is none."""
        town = look_up(name, cure)
        found = self.model_copy(update={"lat": town.lat, "lon": town.lon, "place": town.label})
        found._is_looked_up = True
        return found

    def notes(self) -> list[Note]:
        if not (self.place and self.lat is not None and self.lon is not None):
            return []
        return [
            decided("place", self.place, f"The place is {self.place}, at {place_name(self.lat, self.lon)}."),
            GEONAMES_CREDIT,
        ]

    @model_validator(mode="after")
    def _coordinates(self) -> Self:
        if (self.lat is None) != (self.lon is None):
            raise FeccError(f"{'lat' if self.lat is None else 'lon'} is missing. Give both lat and lon.")
        if self.lat is not None and self.lon is not None:
            check_coordinates(self.lat, self.lon)
        return self


class Region(Keys):
    north: float = key(..., "a latitude")
    west: float = key(..., "a longitude")
    south: float = key(..., "a latitude")
    east: float = key(..., "a longitude")

    @model_validator(mode="after")
    def _corners(self) -> Self:
        check_coordinates(self.north, self.west)
        check_coordinates(self.south, self.east)
        if self.north < self.south:
            raise FeccError("north lies below south. Swap them.")
        if 0 < self.west - self.east < 180:
            raise FeccError("west lies east of east. Swap them.")
        return self


class Session(Keys):
    open: Clock = key(..., 'a time of day, such as "09:30"')
    close: Clock = key(..., 'a time of day, such as "16:00"')
    lunch: tuple[Clock, Clock] | None = key(None, 'the start and the end of a break, such as ["12:30", "14:30"]')
    timezone: Zone | None = key(None, "the zone of these times, such as America/New_York")

    def hours(self) -> Hours:
        return Hours(clock_of(self.open), clock_of(self.close), tuple(map(clock_of, self.lunch or ())), self.timezone)

    @model_validator(mode="after")
    def _order(self) -> Self:
        opens, closes, lunch, _ = self.hours()
        since_open = [(clock - opens) % DAY or DAY for clock in (*lunch, closes)]
        if any(one >= other for one, other in pairwise(since_open)):
            raise FeccError("lunch must begin after the open, and end before the close.")
        return self


class Dates(Keys):
    start: Day | None = key(None, "the period's first day, such as 2008-01-01")
    end: Day | None = key(None, "the period's last day, such as 2009-06-30")

    @property
    def span(self) -> tuple[date, date]:
        return self.start or date.min, self.end or date.max


def _apart(periods: dict[str, Dates]) -> None:
    """Each period is tested against the first, as a sample of its own."""
    if len(periods) < 2:
        raise FeccError("Give two or more periods, each with its `start` and `end`.")
    (first, one), *others = ((name, dates.span) for name, dates in periods.items())
    for name, (start, end) in [(first, one), *others]:
        if start > end:
            raise FeccError(f"{name} starts after its end. Swap them.")
        if name != first and start <= one[1] and one[0] <= end:
            raise FeccError(f"{name} shares days with {first}, with which it is compared. Keep them apart.")


class DataStudy(ReadingKeys):
    kind: str
    source: str = "files"
    files: Paths | Annotated[dict[Name, Paths], Filled] | None = key(
        None, "a path, a glob, a list of them, or a map from name to any of these; {name} stands for each series"
    )
    start: Day | None = key(None, "the first day, such as 2021-05-12")
    end: Literal["latest"] | Day | None = key(None, "the last day, such as 2021-08-31; or latest")
    months: Annotated[list[Annotated[int, Field(ge=1, le=12)]], Filled] | None = key(
        None, "a list of months from 1 to 12, such as [6, 7, 8]"
    )
    step: SpanText | None = key(None, "the time between a curve's points, such as 5min")
    max_gap: SpanText | None = key(None, "the longest gap that a day may have, such as 60min")
    timezone: Zone | None = key(None, "the zone of stamps that name none, such as Europe/Paris or UTC-6")
    exclude_days: Annotated[list[Days], BeforeValidator(listed, json_schema_input_type=list[str] | str)] | None = key(
        None, "a list of days to leave out, such as [2020-03-16, 2021-02-13 to 2021-02-17]"
    )
    days: Literal["shared", "pairwise"] = key(
        "shared", "shared for the days that all series have, or pairwise for those that each pair has"
    )
    suspect: Literal["keep", "drop"] = key("keep", "keep or drop")
    center: Literal["mean", "seasonal"] | None = key("mean", "mean, seasonal or null")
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
    pair_table: bool = key(True, "false to leave out the CSV files with a row for each pair, else true")
    figures: Literal["all", "main", "none"] = key(
        "all", "all, main to leave out the sheets for single pairs, or none for no figures/ folder"
    )
    check_disk: bool = key(True, "false to start a large study even if the disk seems too small, else true")
    block_size: PositiveInt | None = key(None, "the most series in one block of a large study, from 1")

    @model_validator(mode="after")
    def _source(self) -> Self:
        if self.start and self.last_day and self.start > self.last_day:
            raise FeccError(f"start ({self.start}) is after end ({self.end}). Swap them.")
        if self.source == "files" and self.files is None:
            raise FeccError("`files:` is missing. Give your files' path, or set `source:` to download the data.")
        if self.source != "files":
            if not (self.start and self.end):
                raise FeccError(f"`source: {self.source}` needs both `start:` and `end:`.")
            if unused := [name for name in ("files", *FILE_KEYS) if getattr(self, name)]:
                raise FeccError(f"With `source: {self.source}` no files of yours are read. Remove {listing(unused)}.")
        return self

    @property
    def last_day(self) -> date | None:
        """None leaves it to the data."""
        return None if self.end == "latest" else self.end

    def options(self, location: Location | None = None) -> Options:
        """A location's own keys beat the study's. Its `timezone` is that of its days, and stays apart."""
        own = location.model_dump(include=set(READING_KEYS) - {"timezone"}, exclude_none=True) if location else {}
        columns = by_role(self.columns) | by_role(own.get("columns", {}))
        where = self.where | own.get("where", {})
        return replace(Options(**self.model_dump(include=set(READING_KEYS)) | own), columns=columns, where=where)

    def cutting(self) -> Cutting:
        period = Period(self.start, self.last_day, tuple(self.months) if self.months else None)
        excluded = tuple(day for text in self.exclude_days or () for day in days_of(text))
        step = span_of(self.step) or (HOUR if self.kind == "temperature" else None)
        return Cutting(period, step, span_of(self.max_gap), excluded, self.suspect == "drop")


class PriceStudy(DataStudy):
    kind: Literal["prices"]
    source: Literal["files", "alpaca"] = key("files", "files or alpaca")
    tickers: Annotated[list[Name], Filled, Distinct] | FilePath = key(
        "all", "a list such as [XLF, XLK], the path of a file of tickers, or all"
    )
    exchange: Annotated[str, checked_by(exchange_zone)] = key("XNYS", "an exchange's code, such as XNYS or XLON")
    session: Session | None = key(
        None, 'the trading hours, such as {open: "17:00", close: "17:00", timezone: America/New_York}'
    )

    reference: Name | None = key(None, "one of the tickers")

    def market(self) -> Market:
        is_named = "exchange" in self.model_fields_set or self.source == "alpaca"
        return Market(self.exchange, self.session.hours() if self.session else None, is_named)

    @model_validator(mode="after")
    def _tickers(self) -> Self:
        if self.accumulated is not None:
            raise FeccError("`accumulated:` is not for prices. Remove it.")
        if self.source == "alpaca" and self.tickers == "all":
            raise FeccError("`source: alpaca` needs `tickers:`, as a list or a file.")
        return self


class PlaceStudy(DataStudy):
    kind: Literal["temperature", "series"]
    source: Literal["files", "era5", "open-meteo"] = key("files", "files, era5 or open-meteo")
    locations: (
        Annotated[
            dict[Name, Location],
            Filled,
            BeforeValidator(
                by_name, json_schema_input_type=dict[str, Location | tuple[float, float] | None] | list[str] | str
            ),
        ]
        | None
    ) = key(
        None, "a map such as `Austin: {lat: 30.267, lon: -97.743}`, a list of names, or the path of a table of them"
    )
    region: Region | Literal["all"] | None = key(None, "{north: 26, west: 50, south: 24, east: 52}, or all")
    reference: Name | Location | None = key(
        None, "the name of a series; or {lat: ..., lon: ...} or {place: ...} for the nearest"
    )

    @field_validator("locations")
    @classmethod
    def _looked_up(cls, locations: dict[str, Location] | None, info: ValidationInfo) -> dict[str, Location] | None:
        """A name is looked up only where the study could not run without coordinates."""
        from_files, found = info.data.get("source") == "files", {}
        for name, own in (locations or {}).items():
            has_zone = own.timezone or info.data.get("timezone", "invalid")
            if own.lat is None and (own.place or not (from_files and has_zone)):
                cure = "Give its lat and lon, or a timezone" if from_files else "Give its lat and lon"
                own = own.at_town(own.place or name, cure)
            found[name] = own
        return found or None

    @field_validator("reference")
    @classmethod
    def _reference_looked_up(cls, reference: str | Location | None, info: ValidationInfo) -> str | Location | None:
        """A `place` that is one of the locations needs no look-up, unless it has keys to warn of."""
        if not isinstance(reference, Location) or not reference.place or reference.lat is not None:
            return reference
        if reference.place in (info.data.get("locations") or {}) and reference.model_fields_set == {"place"}:
            return reference.place
        return reference.at_town(reference.place, "Give its lat and lon, or the name of a series")

    @model_validator(mode="after")
    def _places(self) -> Self:
        if (self.locations is None) == (self.region is None):
            raise FeccError("Give either `locations:` or `region:`.")
        if self.region and (self.source == "open-meteo" or (self.source, self.region) == ("era5", "all")):
            raise FeccError("To download a region, set `source: era5` and give north, west, south and east.")
        if self.region and isinstance(self.files, dict):
            raise FeccError("With `region:`, `files:` is a path, a glob or a list.")
        return self

    @model_validator(mode="after")
    def _locations(self) -> Self:
        for name, place in (self.locations or {}).items():
            if self.source != "files" and (
                unused := [key for key in FILE_KEYS if getattr(place, key) and key not in ("timezone", "units")]
            ):
                raise FeccError(
                    f"With `source: {self.source}` no files of yours are read. Remove {listing(unused)} from {name}."
                )
        if self.kind == "temperature":
            for unit in filter(None, [self.units, *(place.units for place in (self.locations or {}).values())]):
                temperature_unit(unit)
        return self

    @model_validator(mode="after")
    def _variables(self) -> Self:
        if self.source == "files":
            return self
        choices = ", ".join(QUANTITIES)
        for name, place in (self.locations or {"the region": Location()}).items():
            variable = place.variable or self.variable
            if variable is None and self.kind == "series":
                raise FeccError(f"`source: {self.source}` needs a `variable:` for {name}. Choose one of {choices}.")
            if variable and variable not in QUANTITIES:
                raise FeccError(f"`source: {self.source}` has no variable {variable!r}. Choose one of {choices}.")
            if variable and self.kind == "temperature" and QUANTITIES[variable].units != "°C":
                raise FeccError(f"{variable} is no temperature. Set `kind: series`.")
            if place.units and self.kind == "series":
                raise FeccError(f"With `source: {self.source}` the variable sets the unit. Remove units from {name}.")
        return self


class SimulationStudy(Keys):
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
    """A study from the JSON that the workflow hands to a job."""
    keys = json.loads(text)
    return (PriceStudy if keys["kind"] == "prices" else PlaceStudy).model_validate(keys)
