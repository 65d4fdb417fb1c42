"""The keys that build curves from data, wherever that data comes from. A study adds its source and its statistics."""

from dataclasses import fields, replace
from datetime import date
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    NonNegativeInt,
    PrivateAttr,
    ValidationInfo,
    field_validator,
    model_validator,
)

from fecc.config.locations import by_name
from fecc.config.values import (
    Clock,
    Day,
    Days,
    Distinct,
    FilePath,
    Filled,
    Months,
    Name,
    SpanText,
    StampZone,
    Zone,
    checked_by,
    clock_of,
    days_of,
    listed,
    looks_up,
    span_of,
)
from fecc.credits import GEONAMES_CREDIT
from fecc.curves.cutting import Cutting, DayRange
from fecc.errors import BadKey
from fecc.notes import Note, decided, warning
from fecc.read.options import Options, Wanted, by_role, check_encoding, check_scale, check_time_format, conditions_of
from fecc.read.units import temperature_unit
from fecc.world.era5 import QUANTITIES
from fecc.world.places import check_coordinates, place_name
from fecc.world.times import DAY, HOUR, Span
from fecc.world.towns.gazetteer import is_own_name, look_up

if TYPE_CHECKING:  # the calendars load pandas, for which the check of a config must not wait
    from fecc.world.sessions import Market

READING_KEYS = tuple(field.name for field in fields(Options))
DayList = Annotated[list[Days], BeforeValidator(listed, json_schema_input_type=list[str] | str)]


def _dates(texts: list[str] | None) -> tuple[date, ...]:
    return tuple(day for text in texts or () for day in days_of(text))


def key(default: Any, takes: str) -> Any:
    """Return a field with its default, and with the words that say what it takes."""
    return Field(default, description=takes)


def _means_null(name: str, value: object) -> bool:
    """Tell whether a key's value is a word for no value. For `figures`, none is one of the choices."""
    return name != "figures" and isinstance(value, str) and value.lower() in ("null", "none", "~")


class Keys(BaseModel):
    """A set of keys that cannot change, and that refuses unknown names."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _nulls(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {name: None if _means_null(name, value) else value for name, value in data.items()}


class Kind(Keys):
    """The key that says what a study's data is, on which both its curves and their analysis depend."""

    kind: str


class ReadingKeys(Keys):
    """The keys that say how files are read, for a whole study or for one location."""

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
    text_values: dict[str, float] = key({}, "a map from a text to the number that it stands for, such as {T: 0}")
    scale: Annotated[float, checked_by(check_scale)] | None = key(None, "a factor for the values, such as 0.1")
    accumulated: bool | None = key(None, "true if the values are running totals, else false")
    ignore_offsets: bool | None = key(None, "true to drop the stamps' offsets or Z, which are false; else false")
    aggregate: Literal["sample", "mean", "sum"] | None = key(None, "sample, mean or sum")
    where: Annotated[
        dict[str, str], BeforeValidator(conditions_of, json_schema_input_type=dict[str, str | float | None])
    ] = key({}, "a map from a column, or a grid's dimension, to the value to keep, such as {parameter: NO2}")


class Location(ReadingKeys):
    """Where one series lies, and how its files are read."""

    lat: float | None = key(None, "degrees north, from -90 to 90")
    lon: float | None = key(None, "degrees east, from -180 to 360")
    timezone: Zone | None = key(None, "the zone of its days, such as America/Denver")
    place: Name | None = key(None, "a town to look up in place of lat and lon, such as Portland, ME")
    _is_looked_up: bool = PrivateAttr(False)
    _doubt: str = PrivateAttr("")

    @property
    def doubts(self) -> list[str]:
        """A warning if the town was found by another name than its own."""
        return [self._doubt] if self._doubt else []

    @property
    def is_looked_up(self) -> bool:
        return self._is_looked_up

    def at_town(self, name: str, cure: str) -> Self:
        """Give this location the coordinates of the town `name`. `cure` says what to do if there is none."""
        town = look_up(name, cure)
        found = self.model_copy(update={"lat": town.lat, "lon": town.lon, "place": town.label})
        found._is_looked_up = True
        if not is_own_name(name, town):
            found._doubt = (
                f"{name!r} was taken to be {town.full_name}, which also goes by that name. If that is right, write "
                f'`place: "{town.full_name}"`. A town of under 15,000 people needs its coordinates.'
            )
        return found

    def notes(self) -> list[Note]:
        """Return the notes that name the town and credit GeoNames, if the location has a `place`."""
        if not (self.place and self.lat is not None and self.lon is not None):
            return []
        return [
            decided("place", self.place, f"The place is {self.place}, at {place_name(self.lat, self.lon)}."),
            GEONAMES_CREDIT,
            *(warning("other-name", text) for text in self.doubts),
        ]

    @model_validator(mode="after")
    def _coordinates(self) -> Self:
        if (self.lat is None) != (self.lon is None):
            raise BadKey(f"{'lat' if self.lat is None else 'lon'} is missing. Give both lat and lon.")
        if self.lat is not None and self.lon is not None:
            check_coordinates(self.lat, self.lon)
        return self


class Session(Keys):
    """The trading hours of each day."""

    open: Clock = key(..., 'a time of day, such as "09:30"')
    close: Clock = key(..., 'a time of day, such as "16:00"')
    lunch: tuple[Clock, Clock] | None = key(None, 'the start and the end of a break, such as ["12:30", "14:30"]')
    timezone: Zone | None = key(None, "the zone of these times, such as America/New_York")

    def clocks(self) -> tuple[Span, Span, tuple[Span, ...]]:
        """Return the open, the close and the ends of any lunch break, as times since midnight."""
        return clock_of(self.open), clock_of(self.close), tuple(map(clock_of, self.lunch or ()))

    @model_validator(mode="after")
    def _order(self) -> Self:
        opens, closes, lunch = self.clocks()
        since_open = [(clock - opens) % DAY or DAY for clock in (*lunch, closes)]
        if any(one >= other for one, other in pairwise(since_open)):
            raise BadKey("lunch must begin after the open, and end before the close.")
        return self


class CurveKeys(Kind, ReadingKeys):
    """The keys that cut data into daily curves."""

    start: Day | None = key(None, "the first day, such as 2021-05-12")
    end: Literal["latest"] | Day | None = key(None, "the last day, such as 2021-08-31; or latest")
    months: Months | None = key(None, "a list of months from 1 to 12, such as [6, 7, 8]")
    step: SpanText | None = key(None, "the time between a curve's points, such as 5min")
    max_gap: SpanText | None = key(None, "the longest gap that a day may have, such as 60min")
    timezone: Zone | None = key(None, "the zone of stamps that name none, such as Europe/Paris or UTC-6")
    exclude_days: DayList | None = key(
        None, "a list of days to leave out, such as [2020-03-16, 2021-02-13 to 2021-02-17]"
    )
    days: Literal["shared", "pairwise"] = key(
        "shared", "shared for the days that all series have, or pairwise for those that each pair has"
    )
    suspect: Literal["keep", "drop"] = key("keep", "keep or drop")

    @model_validator(mode="after")
    def _start_before_end(self) -> Self:
        if self.start and self.last_day and self.start > self.last_day:
            raise BadKey(f"start ({self.start}) is after end ({self.end}). Swap them.")
        return self

    @property
    def last_day(self) -> date | None:
        """The last day that is asked for, or None if the data decides."""
        return None if self.end == "latest" else self.end

    def options(self, location: Location | None = None) -> Options:
        """Return the reading keys, with those of `location` in place of the study's.

        A location's `timezone` is that of its days and not of its stamps, so it replaces nothing.
        """
        of_study = self.model_dump(include=set(READING_KEYS))
        of_location = {}
        if location:
            of_location = location.model_dump(include=set(READING_KEYS) - {"timezone"}, exclude_none=True)
        columns = by_role(self.columns) | by_role(of_location.get("columns", {}))
        where = self.where | of_location.get("where", {})
        texts = self.text_values | of_location.get("text_values", {})
        return replace(Options(**of_study | of_location), columns=columns, where=where, text_values=texts)

    def cutting(self) -> Cutting:
        """Return the keys that choose the days and the points of their curves."""
        wanted_days = DayRange(self.start, self.last_day, tuple(self.months) if self.months else None)
        step = span_of(self.step)
        if step is None and self.kind == "temperature":
            step = HOUR
        return Cutting(wanted_days, step, span_of(self.max_gap), _dates(self.exclude_days), self.suspect == "drop")


class PriceCurveKeys(CurveKeys):
    """The keys that turn prices into curves of returns."""

    kind: Literal["prices"]
    tickers: Annotated[list[Name], Filled, Distinct] | FilePath = key(
        "all", "a list such as [XLF, XLK], the path of a file of tickers, or all"
    )
    exchange: str = key("XNYS", "an exchange's code, such as XNYS or XLON")
    session: Session | None = key(
        None, 'the trading hours, such as {open: "17:00", close: "17:00", timezone: America/New_York}'
    )
    since: Literal["open", "previous-close"] = key("open", "open, or previous-close to take in the night")
    not_splits: DayList | dict[Name, DayList] | None = key(
        None, "days whose night was a real move, as a list or by ticker, such as {AAPL: [2000-09-29]}"
    )

    @property
    def knows_exchange(self) -> bool:
        """Whether the exchange is known, and not just the default."""
        return "exchange" in self.model_fields_set

    def cutting(self) -> Cutting:
        """Return the keys that choose the days, the points of their curves, and where those start."""
        listed = self.not_splits if isinstance(self.not_splits, dict) else {None: self.not_splits}
        not_splits = {ticker: _dates(days) for ticker, days in listed.items() if days}
        return replace(super().cutting(), since_previous_close=self.since == "previous-close", not_splits=not_splits)

    def market(self) -> "Market":
        """Return the exchange and the trading hours that set the sessions."""
        from fecc.world.sessions import Hours, Market

        hours = Hours(*self.session.clocks(), self.session.timezone) if self.session else None
        return Market(self.exchange, hours, self.knows_exchange)

    @field_validator("exchange")
    @classmethod
    def _has_a_calendar(cls, exchange: str, info: ValidationInfo) -> str:
        if looks_up(info):
            from fecc.world.exchanges import exchange_zone

            exchange_zone(exchange)
        return exchange

    @model_validator(mode="after")
    def _not_accumulated(self) -> Self:
        if self.accumulated is not None:
            raise BadKey("`accumulated:` is not for prices. Remove it.")
        return self


class PlaceCurveKeys(CurveKeys):
    """The keys that cut the series of places into local days."""

    kind: Literal["temperature", "series"]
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

    @field_validator("locations")
    @classmethod
    def _looked_up(cls, locations: dict[str, Location] | None, info: ValidationInfo) -> dict[str, Location] | None:
        """Give coordinates to each location that names a `place`, or that cannot do without them."""
        if not looks_up(info):
            return locations
        is_download = info.data.get("source", "files") != "files"
        cure = "Give its lat and lon" if is_download else "Give its lat and lon, or a timezone"
        found = dict(locations or {})
        for name, location in found.items():
            if location.lat is None and (location.place or cls._needs_coordinates(location, info.data)):
                found[name] = location.at_town(location.place or name, cure)
        return found or None

    def wanted(self, name: str) -> Wanted:
        """Return the series with this name, with the place and the keys of its location if it has one."""
        place = (self.locations or {}).get(name) or Location()
        where: dict[str, Any] = {"lat": place.lat, "lon": place.lon, "timezone": place.timezone}
        return Wanted(name, **where, options=self.options(place), notes=tuple(place.notes()))

    @classmethod
    def _needs_coordinates(cls, location: Location, keys: dict[str, Any]) -> bool:
        """Tell whether a location's name must be looked up. Data in memory never needs that."""
        return False

    @model_validator(mode="after")
    def _temperature_units(self) -> Self:
        if self.kind == "temperature":
            for unit in filter(None, [self.units, *(place.units for place in (self.locations or {}).values())]):
                temperature_unit(unit)
        return self
