"""Where each series in memory lies, and so when its days begin."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import tzinfo
from typing import Any

from fecc.config.curve_keys import Location, PlaceCurveKeys
from fecc.config.keywords import zone_name
from fecc.config.unused import no_effect
from fecc.errors import FeccError, listing
from fecc.library.held import Held, Placed
from fecc.read.options import Wanted
from fecc.world.zones import zone_named

Zones = str | tzinfo | Mapping[Any, str | tzinfo] | None


def _require_among(names: Collection[str], asked: Collection[str]) -> None:
    if unknown := sorted(set(asked) - set(names)):
        raise FeccError(f"The data has no series {listing(unknown)}, only {listing(names)}.")


def _names_in(held: Sequence[Held]) -> list[str]:
    return [name for source in held for name in source.names]


def locations_of(keys: PlaceCurveKeys, held: Sequence[Held]) -> dict[str, Location]:
    """Return the user's keys for single series by name, or raise FeccError if the data lacks such a series."""
    places = keys.locations or {}
    _require_among(_names_in(held), places)
    return places


def _zones(timezone: Zones) -> tuple[str | None, dict[str, str | None]]:
    """Split `timezone` into the zone for all series, and the zones by name."""
    if isinstance(timezone, Mapping):
        return None, {str(name): zone_name(zone) for name, zone in timezone.items()}
    if timezone is not None and not isinstance(timezone, str | tzinfo):
        raise FeccError("timezone must be a zone such as Europe/Paris, or a dict with a zone for each name.")
    return zone_name(timezone), {}


def _placed(source: Held, wanted: Wanted, spot: tuple[float, float] | None, shared: str | None) -> Placed:
    """Set a series' days by the first of: its location, the zone for all, the array's coordinates, the stamps' zone."""
    if not source.layout:
        wanted = replace(wanted, options=replace(wanted.options, timezone=shared))
    elif not wanted.is_placed:
        wanted = replace(wanted, timezone=shared)
    if spot and wanted.lat is None:
        wanted = replace(wanted, lat=spot[0], lon=spot[1])
    if wanted.is_placed or shared:
        return Placed(wanted, is_utc_by_default=False)
    carried = None if wanted.options.ignore_offsets else source.zone
    return Placed(replace(wanted, timezone=carried or "UTC"), is_utc_by_default=not carried)


def placed_series(
    held: Sequence[Held], keys: PlaceCurveKeys, places: Mapping[str, Location], timezone: Zones
) -> list[Placed]:
    """Describe each series by the same rules, whether pandas or xarray holds it."""
    shared, zones = _zones(timezone)
    _require_among(_names_in(held), zones)
    for zone in filter(None, [shared, *zones.values()]):
        zone_named(zone)
    for_all = keys.options()
    nowhere = Location()
    placed = []
    for source in held:
        spots = source.layout.places if source.layout else [None]
        for name, spot in zip(source.names, spots, strict=True):
            place = places.get(name, nowhere)
            options = keys.options(place) if name in places else for_all
            if options.columns:
                options = replace(options, columns={})
            wanted = Wanted(
                name,
                lat=place.lat,
                lon=place.lon,
                timezone=zones.get(name) or place.timezone,
                options=options,
                is_cell=bool(source.layout and source.layout.is_grid),
            )
            placed.append(_placed(source, wanted, spot, shared))
    return placed


def unused_in_placing(held: Sequence[Held], places: Mapping[str, Location], timezone: Zones) -> list[str]:
    """Tell of a zone that another overrules, and of locations that say nothing."""
    shared, zones = _zones(timezone)
    texts = []
    placed = {name for name, place in places.items() if place.timezone or place.lat is not None}
    if shared and all((each.layout or each.zone) and placed.issuperset(each.names) for each in held):
        texts += no_effect(["timezone"], "here, since `locations` sets every series' days. A dict by name overrules it")
    zoned = {name: place.timezone for name, place in places.items() if place.timezone}
    if beaten := [name for name, zone in zoned.items() if zones.get(name) not in (None, zone)]:
        texts += no_effect(
            ["timezone"], f"in the locations {listing(beaten)}, since the argument `timezone` names them"
        )
    if bare := [name for name, place in places.items() if place == Location()]:
        texts += no_effect(["locations"], f"on {listing(bare)}: a name alone selects nothing, and is not looked up")
    return texts
