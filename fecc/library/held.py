"""Series in memory, from pandas and from xarray alike: their parts, and the keys that their form has no use for."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import pandas as pd
import xarray as xr

from fecc.config.curve_keys import Location, PlaceCurveKeys, ReadingKeys
from fecc.config.keywords import zone_name
from fecc.config.unused import given_among, no_effect
from fecc.errors import FeccError
from fecc.notes import warning
from fecc.read.claims import USUAL, Claim
from fecc.read.memory.arrays import Array, array_parts, layout_of
from fecc.read.memory.frames import series_in, series_part
from fecc.read.options import Wanted
from fecc.read.series.parts import Part
from fecc.read.stamps.spellings import uniform_stamps
from fecc.read.units import temperature_unit
from fecc.study.building import instants_needed
from fecc.world.zones import wall_times, zone_named

_FOR_FILES = ("columns", "variable", "header_row", "encoding", "where")
_MIDNIGHT_UTC = "The data has no coordinates, so its days begin at midnight UTC. `timezone` sets their zone."


class Held(NamedTuple):
    """Either one pandas Series, or the `layout` of a DataArray with one or more series."""

    names: list[str]
    zone: str | None  # that the stamps carry
    series: Any = None
    layout: Array | None = None


class Placed(NamedTuple):
    """A series in memory, once the zone of its days is settled."""

    wanted: Wanted
    is_utc_by_default: bool  # nothing says when its days begin


def _held_array(array: xr.DataArray, name: str | None = None) -> Held:
    """Describe the series of an array. With a `name`, it must hold just one."""
    layout = layout_of(array)
    if name is not None:
        if len(layout.names) > 1:
            raise FeccError(f"{name} holds {len(layout.names):,} series. Select one, or pass the DataArray by itself.")
        layout = layout._replace(names=[name], is_grid=False)
    return Held(layout.names, zone_name(layout.zone), layout=layout)


def held_in(data: object) -> list[Held]:
    """Find the series in anything that `daily_curves` takes."""
    if isinstance(data, xr.DataArray):
        return [_held_array(data)]
    held = []
    for name, values in series_in(data).items():
        if isinstance(values, xr.DataArray):
            held.append(_held_array(values, name))
        else:
            held.append(Held([name], zone_name(getattr(values.index, "tz", None)), series=values))
    return held


def _raw_parts(held: Held, first: Wanted, keys: PlaceCurveKeys) -> Iterator[Part]:
    """Yield the stamps and values of each series in `held`, as the data gives them."""
    if held.layout:
        unit = held.layout.data.attrs.get("units")
        yield from array_parts(held.layout, instants_needed(keys.cutting()), unit, by_bounds=not first.options.stamp)
    else:
        yield series_part(held.series, first)


def _restore_zone(part: Part, zone: str, wanted: Wanted) -> None:
    """Give an array's times, which were turned to UTC, their zone again; or with `ignore_offsets` their wall time."""
    part.claims = {name: claim for name, claim in part.claims.items() if name != "timezone"}
    if wanted.options.ignore_offsets:
        part.stamps = uniform_stamps(wall_times(part.stamps.wall, zone_named(zone)), "")
    else:
        part.stamps = uniform_stamps(part.stamps.wall, "UTC")


def parts_of(held: Sequence[Held], placed: Sequence[Placed], keys: PlaceCurveKeys) -> Iterator[Part]:
    """Yield a part for each wanted series in turn, so that a lazy array is never loaded whole."""
    waiting = iter(placed)
    for source in held:
        group = list(islice(waiting, len(source.names)))
        for series, part in zip(group, _raw_parts(source, group[0].wanted, keys), strict=True):
            if keys.kind == "temperature" and (unit := part.claims.get("units")):
                part.claims = part.claims | {"units": unit._replace(value=temperature_unit(unit.value))}
            if source.layout and source.zone and len(part.stamps.wall):
                _restore_zone(part, source.zone, series.wanted)
            if series.is_utc_by_default and source.layout:
                part.notes.append(warning("days-in-utc", _MIDNIGHT_UTC))
            elif series.is_utc_by_default and part.stamps.bare:
                part.claims["timezone"] = Claim("UTC", "so that each day begins at their own midnight", USUAL)
            yield part


def unused_in_frames(frames: Sequence[pd.DataFrame], keys: ReadingKeys) -> list[str]:
    """Tell of the keys for text and for bare stamps, if the tables hold none. Arrays count as tables with no text."""
    texts = []
    if all(frame.index.dtype.kind == "M" for frame in frames):
        texts += no_effect(given_among(keys, ("date_order", "time_format")), "on stamps that are times already")
    if all(dtype.kind in "fiub" for frame in frames for dtype in frame.dtypes):
        texts += no_effect(given_among(keys, ["decimal"]), "on values that are numbers already")
    return texts


def _unused_by(held: Sequence[Held], keys: ReadingKeys) -> list[str]:
    """Tell of those of `keys` that have nothing to act on in this data."""
    texts = no_effect(given_among(keys, _FOR_FILES), "on these series in memory. Select the data before passing it")
    texts += unused_in_frames([each.series.iloc[:0].to_frame() for each in held if not each.layout], keys)
    if all(each.layout and not each.zone for each in held):
        texts += no_effect(given_among(keys, ["ignore_offsets"]), "on times that carry no zone")
    return texts


def unused_for(held: Sequence[Held], keys: PlaceCurveKeys, places: Mapping[str, Location]) -> list[str]:
    """Tell of the reading keys, of the study and of each location, that have nothing to act on."""
    texts = _unused_by(held, keys)
    for source in held:
        for name in source.names:
            if name in places:
                texts += [f"{name}: {text}" for text in _unused_by([source], places[name])]
    return texts
