"""What is asked of a service. Names and statistical settings are no part of it."""

import json
import math
from dataclasses import asdict, dataclass, field
from datetime import date, timedelta
from pathlib import Path

from fecc.errors import FeccError
from fecc.notes import Note
from fecc.slugs import digest, slug
from fecc.world.places import wrapped

CACHE = Path("data")
_NODES_A_DEGREE = 4
ERA5_BEGINS = date(1940, 1, 1)


@dataclass(frozen=True)
class Download:
    source: str
    start: str
    end: str
    ticker: str = ""
    area: tuple[float, ...] = ()  # a node's (lat, lon), or (north, west, south, east)

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @staticmethod
    def from_json(text: str) -> "Download":
        fields = json.loads(text)
        return Download(**fields | {"area": tuple(fields["area"])})

    @property
    def subject(self) -> str:
        return self.ticker or ", ".join(f"{degrees:g}" for degrees in self.area)

    @property
    def folder(self) -> Path:
        subject = self.ticker or "_".join(["at", *(f"{degrees:g}" for degrees in self.area)])
        return CACHE / self.source / f"{slug(subject)}_{self.start}_{self.end}_{digest(self.to_json())}"

    @property
    def days(self) -> tuple[date, date]:
        return date.fromisoformat(self.start), date.fromisoformat(self.end)

    @property
    def padded_days(self) -> tuple[date, date]:
        """Local days reach into the UTC days on each side."""
        start, end = self.days
        if start < ERA5_BEGINS:
            raise FeccError(f"ERA5 is not available before {ERA5_BEGINS}. Set a later `start:`.")
        return max(start - timedelta(1), ERA5_BEGINS), end + timedelta(1)


@dataclass
class Fetched:
    files: list[Path]
    rows: int
    notes: list[Note] = field(default_factory=list)
    provisional: bool = False  # the service will revise it
    complete: bool = True


def nearest_node(lat: float, lon: float) -> tuple[float, float]:
    lat, lon = (round(degrees * _NODES_A_DEGREE) / _NODES_A_DEGREE for degrees in (lat, lon))
    return lat, float(wrapped(lon))


def node_box(north: float, west: float, south: float, east: float) -> tuple[float, float, float, float]:
    """The corners of ERA5's nodes inside a box. Across the date line, east passes 180."""
    width = min(east - west, 359.75) if east >= west else (east - west) % 360
    west = float(wrapped(west))
    north, east = (math.floor(degrees * _NODES_A_DEGREE + 1e-6) / _NODES_A_DEGREE for degrees in (north, west + width))
    south, west = (math.ceil(degrees * _NODES_A_DEGREE - 1e-6) / _NODES_A_DEGREE for degrees in (south, west))
    if north < south or east < west:
        raise FeccError("The region holds no node of ERA5's 0.25° grid. Widen it.")
    return north, west, south, east


def nodes_in(box: tuple[float, ...]) -> list[tuple[float, float]]:
    north, west, south, east = (round(degrees * _NODES_A_DEGREE) for degrees in box)
    return [
        nearest_node(lat / _NODES_A_DEGREE, lon / _NODES_A_DEGREE)
        for lat in range(north, south - 1, -1)
        for lon in range(west, east + 1)
    ]
