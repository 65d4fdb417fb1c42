"""Where each series in memory lies, and so when its days begin."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import tzinfo
from typing import Any

from fecc.config.keywords import plain, zone_name
from fecc.config.loading import study_of
from fecc.config.model import Location, PlaceStudy
from fecc.config.unused import no_effect
from fecc.errors import FeccError, listing
from fecc.library.held import Held, Placed
from fecc.read.options import Wanted
from fecc.world.zones import zone_named

Zones = str | tzinfo | Mapping[Any, str | tzinfo] | None


def _require_among(names: Collection[str], asked: Collection[str]) -> None:
    if unknown := sorted(set(asked) - set(names)):
        raise FeccError(f"The data has no series {listing(unknown)}, only {listing(names)}.")


def locations_of(study: PlaceStudy, names: Collection[str], locations: Any) -> dict[str, Location]:
    """Check the user's keys for some of the series. Only a `place` is looked up, and never a series' name."""
    locations = plain(locations)
    if locations is None or (isinstance(locations, list | dict) and not locations):
        return {}
    places = study_of(study.kind, files=".", timezone="UTC", locations=locations).locations
    _require_among(names, places)
    return places


def _zones(timezone: Zones) -> tuple[str | None, dict[str, str | None]]:
    """Split `timezone` into the zone for all series, and the zones by name."""
    if isinstance(timezone, Mapping):
        return None, {str(name): zone_name(zone) for name, zone in timezone.items()}
    if timezone is not None and not isinstance(timezone, str | tzinfo):
        raise FeccError("timezone must be a zone such as Europe/Paris, or a dict with a zone for each name.")
    return zone_name(timezone), {}


def _placed(source: Held, each: Wanted, spot: tuple[float, float] | None, shared: str | None) -> Placed:
    """The days follow the first of: the location, the zone for all, the array's coordinates, and the stamps' zone."""
    if not source.layout:
        each = replace(each, options=replace(each.options, timezone=shared))
    elif not each.is_placed:
        each = replace(each, timezone=shared)
    if spot and each.lat is None:
        each = replace(each, lat=spot[0], lon=spot[1])
    if each.is_placed or shared:
        return Placed(each, False)
    carried = None if each.options.ignore_offsets else source.zone
    return Placed(replace(each, timezone=carried or "UTC"), not carried)


def placed_series(
    held: Sequence[Held], study: PlaceStudy, places: Mapping[str, Location], timezone: Zones
) -> list[Placed]:
    """Describe each series by the same rules, whether pandas or xarray holds it."""
    (shared, zones), nowhere, placed = _zones(timezone), Location(), []
    _require_among([name for source in held for name in source.names], zones)
    for zone in filter(None, [shared, *zones.values()]):
        zone_named(zone)
    for_all = study.options()
    for source in held:
        spots = source.layout.places if source.layout else [None]
        for name, spot in zip(source.names, spots, strict=True):
            place = places.get(name, nowhere)
            options = study.options(place) if name in places else for_all
            if options.columns:
                options = replace(options, columns={})
            each = Wanted(
                name,
                lat=place.lat,
                lon=place.lon,
                timezone=zones.get(name) or place.timezone,
                options=options,
                is_cell=bool(source.layout and source.layout.is_grid),
            )
            placed.append(_placed(source, each, spot, shared))
    return placed


def unused_in_placing(held: Sequence[Held], places: Mapping[str, Location], timezone: Zones) -> list[str]:
    """Tell of a zone that another overrules, and of locations that say nothing."""
    (shared, zones), texts = _zones(timezone), []
    placed = {name for name, place in places.items() if place.timezone or place.lat is not None}
    if shared and all((each.layout or each.zone) and placed.issuperset(each.names) for each in held):
        texts += no_effect(["timezone"], "here, since `locations` sets every series' days. A dict by name overrules it")
    if beaten := [
        name for name, place in places.items() if place.timezone and zones.get(name) not in (None, place.timezone)
    ]:
        texts += no_effect(
            ["timezone"], f"in the locations {listing(beaten)}, since the argument `timezone` names them"
        )
    if bare := [name for name, place in places.items() if place == Location()]:
        texts += no_effect(["locations"], f"on {listing(bare)}: a name alone selects nothing, and is not looked up")
    return texts
