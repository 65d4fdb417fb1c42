"""What is asked of a service. Names and statistical settings are no part of it."""

import json
import math
from dataclasses import asdict, dataclass, replace
from datetime import UTC, date, datetime
from pathlib import Path

from fecc.errors import BadKey
from fecc.slugs import digest, slug
from fecc.world.era5 import TEMPERATURE
from fecc.world.places import wrapped

CACHE = Path("data")
_NODES_A_DEGREE = 4
LATEST = "latest"
MAX_DAYS_BEHIND = 14  # by default, a rolling study fails if its cache is older


@dataclass(frozen=True)
class Download:
    """A period of one place, region or ticker at one source."""

    source: str
    start: str
    end: str  # a date, or LATEST
    ticker: str = ""
    area: tuple[float, ...] = ()  # a node's (lat, lon), or (north, west, south, east)
    variable: str = TEMPERATURE  # of ERA5, by its plain name

    def to_json(self) -> str:
        """Return the download as JSON, whose digest names its folders."""
        fields = asdict(self)
        if self.variable == TEMPERATURE:  # the folders of released caches are named after a text without it
            del fields["variable"]
        return json.dumps(fields)

    @staticmethod
    def from_json(text: str) -> "Download":
        """Return the download that `to_json` gave this text for."""
        fields = json.loads(text)
        return Download(**fields | {"area": tuple(fields["area"])})

    @property
    def subject(self) -> str:
        """The place or ticker, as messages name it."""
        where = self.ticker or ", ".join(f"{degrees:g}" for degrees in self.area)
        return where if self.variable == TEMPERATURE else f"{self.variable} at {where}"

    @property
    def stem(self) -> str:
        """The place or ticker, as the names of folders begin."""
        where = slug(self.ticker or "_".join(["at", *(f"{degrees:g}" for degrees in self.area)]))
        return where if self.variable == TEMPERATURE else f"{self.variable}_{where}"

    @property
    def folder(self) -> Path:
        """The folder of this period's receipts."""
        return CACHE / self.source / f"{self.stem}_{self.start}_{self.end}_{digest(self.to_json())}"

    @property
    def shelf(self) -> Path:
        """The folder of all that is held of this place or ticker, whatever the period."""
        return CACHE / self.source / f"{self.stem}_{digest(replace(self, start='', end='').to_json())}"

    @property
    def is_rolling(self) -> bool:
        return self.end == LATEST

    @property
    def first(self) -> date:
        return date.fromisoformat(self.start)

    @property
    def last(self) -> date:
        """The period's last day. For a rolling download it is today, the last that any source could have."""
        return today() if self.is_rolling else date.fromisoformat(self.end)


def today() -> date:
    """Return today's date in UTC."""
    return datetime.now(UTC).date()


def nearest_node(lat: float, lon: float) -> tuple[float, float]:
    """Return the latitude and longitude of the nearest node of ERA5's grid."""
    lat, lon = (round(degrees * _NODES_A_DEGREE) / _NODES_A_DEGREE for degrees in (lat, lon))
    return lat, float(wrapped(lon))


def node_box(north: float, west: float, south: float, east: float) -> tuple[float, float, float, float]:
    """Return the corners of ERA5's nodes inside a box. Across the date line, east passes 180."""
    width = min(east - west, 359.75) if east >= west else (east - west) % 360
    west = float(wrapped(west))
    north, east = (math.floor(degrees * _NODES_A_DEGREE + 1e-6) / _NODES_A_DEGREE for degrees in (north, west + width))
    south, west = (math.ceil(degrees * _NODES_A_DEGREE - 1e-6) / _NODES_A_DEGREE for degrees in (south, west))
    if north < south or east < west:
        raise BadKey("The region holds no node of ERA5's 0.25° grid. Widen it.")
    return north, west, south, east


def nodes_in(box: tuple[float, ...]) -> list[tuple[float, float]]:
    """Return the nodes of a box from `node_box`, row by row from the north-west."""
    north, west, south, east = (round(degrees * _NODES_A_DEGREE) for degrees in box)
    return [
        nearest_node(lat / _NODES_A_DEGREE, lon / _NODES_A_DEGREE)
        for lat in range(north, south - 1, -1)
        for lon in range(west, east + 1)
    ]
