"""Find the variables or columns for a plain name such as `wind_speed`, and bring them to one series in one unit."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np

from fecc.errors import Conflict, NotFound, listing, undecided
from fecc.names import squeezed
from fecc.notes import Note, count_dropped, decided, warning
from fecc.read.claims import STATED, USUAL, Claim, era5_claims, given, open_meteo_claims
from fecc.read.faults import Absent
from fecc.read.observations.record import Observations, observations_of
from fecc.read.options import Options, Wanted
from fecc.read.series.parts import Part
from fecc.read.series.selection import TableIndex
from fecc.read.stations.values import is_from_open_meteo, is_point_table, station_part
from fecc.read.tables.roles import given_column
from fecc.read.tables.table import Table
from fecc.world.era5 import ENERGY, FACTORS, QUANTITIES, VARIABLES, Quantity, names_present, spellings
from fecc.world.times import SECOND

_SPELLED = {"ms1": "m/s", "in": "inch", "knots": "kn", "jm2": ENERGY, "mofwaterequivalent": "m"}


def quantity_of(options: Options, temperature: bool) -> Quantity | None:
    """Give the quantity that `variable` names, unless a column is named or a temperature is wanted and it is none."""
    quantity = QUANTITIES.get(options.variable or "")
    if quantity is None or "value" in options.columns or (temperature and quantity.units != "°C"):
        return None
    return quantity


def marked(part: Part, name: str, quantity: Quantity) -> Part:
    """Mark a part as the variable `name` of ERA5 or of Open-Meteo, with what that is known to be."""
    if name == quantity.open_meteo:
        known = open_meteo_claims(name)
    else:
        known = era5_claims(name)
        if quantity.units != "°C":  # kelvin shows in the values
            known["units"] = Claim(VARIABLES[name].units, f"as ERA5's {name} is known to be", USUAL)
    part.claims = known | part.claims | {"spelling": Claim(name, "as the file has it")}
    return part


def _has_column(table: Table, name: str) -> bool:
    try:
        given_column(table, name, "variable")
    except Absent:
        return False
    return True


def table_parts(
    index: TableIndex, wanted: Wanted, path: str, quantity: Quantity, as_named: Callable[[], Part]
) -> list[Part]:
    """Read the quantity's columns. A column that bears the plain name is read `as_named`, unless it is Open-Meteo's."""
    options, parts = wanted.options, []
    # ERA5's point table has one name for each quantity, and a column under another would hold something else.
    barred = quantity.other_names if is_point_table(index.table) else ()
    names = names_present(str(options.variable), lambda name: name not in barred and _has_column(index.table, name))
    is_converted = names == [quantity.open_meteo] and is_from_open_meteo(index.table)
    if names == [options.variable] and (options.scale or options.units or not is_converted):
        return [as_named()]
    for name in names:
        of_column = copy(index)
        of_column.options = replace(options, variable=name)
        parts.append(marked(station_part(of_column, wanted, path, quantity.units == "°C"), name, quantity))
    return parts


def _known_unit(text: str, quantity: Quantity, source: str) -> str:
    """Return the usual spelling of a unit. Raise an error if the quantity cannot be in it."""
    units = FACTORS[quantity.units]
    unit = ({squeezed(unit): unit for unit in units} | _SPELLED).get(squeezed(text))
    if unit is None or unit not in units:
        raise Conflict(f"{source}: {text!r} is none of {listing(units)}. Check `variable:` and `units:`.")
    return unit


def _settle_unit(part: Part, options: Options, quantity: Quantity) -> None:
    """Settle the unit that a part is in. The key says so only where the file does not."""
    said, chosen = part.claims.get("units"), given("units", options.units)
    if (claim := chosen or said) is None:
        choices = {f"it is in {unit}": {"units": unit} for unit in FACTORS[quantity.units]}
        raise undecided("no-unit", f"{part.source} does not say in which unit {options.variable} is.", choices)
    unit = _known_unit(claim.value, quantity, part.source)
    differs = said is not None and _known_unit(said.value, quantity, part.source) != unit
    if said and differs and said.weight == STATED:
        raise Conflict(f"{part.source} is in {said.value}, but `units:` says {unit}. Remove or correct `units:`.")
    text = f"Values were read in {unit}, {claim.why}, and are given in {quantity.units}."
    if said and differs:
        text += f" ERA5 itself has them in {said.value}: remove `units:` unless you converted the file."
    part.notes.append(decided("units", unit, text, differs))
    part.claims = part.claims | {"units": Claim(unit, claim.why)}
    if unit == ENERGY:
        part.claims["aggregate"] = Claim("mean", "since each time slot's energy was divided by its time")


def _component(wanted: Wanted, parts: list[Part], quantity: Quantity) -> Observations:
    """Read one variable, in the quantity's unit."""
    if quantity.units == "°C":
        return observations_of(wanted, parts, temperature=True)
    for part in parts:
        _settle_unit(part, wanted.options, quantity)
    observed = observations_of(replace(wanted, options=replace(wanted.options, units=None)), parts, temperature=False)
    if not len(observed.time):
        return observed
    if observed.units == ENERGY:
        observed = replace(observed, value=observed.value / (observed.length / SECOND), conversion=None)
    factor = FACTORS[quantity.units][observed.units]
    conversion = observed.conversion and (observed.conversion[0] * factor, 0.0)
    return replace(observed, value=observed.value * factor, units=quantity.units, conversion=conversion)


def _speed(east: Observations, north: Observations, names: tuple[str, ...]) -> Observations:
    """Combine two components into a speed, at the times that both have."""
    _, rows, others = np.intersect1d(east.time, north.time, assume_unique=True, return_indices=True)
    notes = east.notes + [note for note in north.notes if note not in east.notes]
    notes.append(Note("assumed", f"The speed is √({names[0]}² + {names[1]}²).", code="speed-of-components"))
    count_dropped(notes, "times with only one component", len(east.time) + len(north.time) - 2 * len(rows))
    return replace(east.take(rows), value=np.hypot(east.value[rows], north.value[others]), notes=notes, conversion=None)


def quantity_observations(wanted: Wanted, parts: list[Part], quantity: Quantity, temperature: bool) -> Observations:
    """Join the parts of a quantity, whose components may come from different files."""
    variable = str(wanted.options.variable)
    by_name: dict[str, list[Part]] = {}
    for part in parts:
        by_name.setdefault(part.claims["spelling"].value if "spelling" in part.claims else "", []).append(part)
    names = next((names for names in [("",), *spellings(variable)] if by_name.keys() >= set(names)), None)
    if names is None:
        raise NotFound(
            f"{variable} needs both {' and '.join(quantity.cds)}, but {parts[0].source} has only {listing(by_name)}. "
            "Add a file with the other component."
        )
    read = {id(part) for name in names for part in by_name[name]}
    if unread := [part.source for part in parts if id(part) not in read]:
        cause = f"{listing(unread, 3)} holds {variable} under another name than the rest, and was passed over."
        by_name[names[0]][0].notes.append(warning("file-passed-over", cause))
    if names == ("",):  # the files' own variable or column
        return observations_of(wanted, by_name[""], temperature)
    observed, *others = (_component(wanted, by_name[name], quantity) for name in names)
    if quantity.remark:
        observed.notes.append(Note("assumed", quantity.remark, code="sources-differ"))
    return _speed(observed, others[0], names) if others else observed
