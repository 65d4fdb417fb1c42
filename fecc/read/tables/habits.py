"""The zones that some providers keep without saying so. A key overrules them."""

from collections.abc import Iterable

from fecc.read.claims import LIKELY, Claim
from fecc.read.names import squeezed
from fecc.read.options import STANDARD
from fecc.read.tables.table import Table

# A label, as `squeezed` spells it, with the zone that its files have.
_BY_STAMP_LABEL = {
    "validtime": ("UTC", "as ERA5 has them"),
    "valid": ("UTC", "as the Iowa Environmental Mesonet has them by default"),
    "messdatum": (
        "UTC",
        "as the German Weather Service has them, but for some records before 2000, which are in UTC+1",
    ),
}
_BY_ANY_LABEL = {
    "temperaturequalitycode": ("UTC", "as NOAA's global hourly files have them"),
    "hourlydrybulbtemperature": (STANDARD, "as NOAA's Local Climatological Data has them"),
    "hourlyprecipitation": (STANDARD, "as NOAA's Local Climatological Data has them"),
}


def likely_zone(table: Table, time: Iterable[int]) -> Claim | None:
    """Return the zone that a provider keeps, if the labels show the provider. `time` lists the stamps' columns."""
    labels = set(map(squeezed, table.labels))
    found = [_BY_STAMP_LABEL.get(squeezed(table.short_name(i))) for i in time]
    found += [habit for label, habit in _BY_ANY_LABEL.items() if label in labels]
    if "t2m" in table.labels and not labels.isdisjoint(("latitude", "lat")):
        found.append(_BY_STAMP_LABEL["validtime"])
    return next((Claim(*habit, LIKELY) for habit in found if habit), None)
