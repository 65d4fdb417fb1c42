"""Countries and their states or provinces, by the names and abbreviations that people use."""

import json
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fecc.names import squeezed


class Area(NamedTuple):
    """A country or one of its states, by GeoNames' codes."""

    country: str
    state: str = ""

    @property
    def name(self) -> str:
        """The usual name, or nothing if none is known."""
        return _names().get(self, [""])[0]


@cache
def _names() -> dict[Area, list[str]]:
    """Return each area's names, with the usual one first."""
    listed = json.loads(Path(__file__).with_name("areas.json").read_text("utf-8"))
    return {Area(country, state): names for country, states in listed.items() for state, names in states.items()}


@cache
def _by_name() -> dict[str, set[Area]]:
    """Return the areas that go by each squeezed name."""
    areas = defaultdict(set)
    for area, names in _names().items():
        if not area.state:
            areas[squeezed(area.country)].add(area)
        for name in names:
            areas[squeezed(name)].add(area)
    return areas


def areas_named(text: str) -> set[Area]:
    """Return the countries and states that go by this name or abbreviation."""
    return _by_name().get(squeezed(text)) or _by_name().get(squeezed(text).removeprefix("the"), set())
