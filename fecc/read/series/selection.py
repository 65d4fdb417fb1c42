"""Find one series in a table: by a symbol column, by coordinates, by its columns' labels or by the title."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fecc.errors import listing
from fecc.notes import Note, count_dropped
from fecc.read.faults import Elsewhere
from fecc.read.names import named_in, same_symbols, squeezed, without_name
from fecc.read.options import Options, Wanted
from fecc.read.stamps.assembling import table_stamps
from fecc.read.stamps.finding import time_columns
from fecc.read.stamps.spellings import Stamps
from fecc.read.tables.numbers import read_numbers
from fecc.read.tables.roles import Labels, column_labelled, number_labels, symbol_columns
from fecc.read.tables.table import Table, distinct
from fecc.world.places import distance_km, place_name

NEAR_KM, FAR_KM = 30, 100


@dataclass(frozen=True)
class Selection:
    rows: np.ndarray | slice
    labels: Labels  # the series' columns, with its name taken out of their words
    named: bool  # the table itself says that this is the series
    by_label: bool
    place: tuple[float, float] | None
    notes: list[Note]


class TableIndex:
    """A table with the work that its series share, each piece done once."""

    def __init__(self, table: Table, options: Options, names: Sequence[str]) -> None:
        self.table, self.options, self.names = table, options, names
        self.time = time_columns(table, options)
        self.symbols = [i for i in symbol_columns(table, options.columns) if i not in self.time]
        self.coordinates = [
            column_labelled(table, "latitude", "lat"),
            column_labelled(table, "longitude", "lon", "lng", "long"),
        ]
        if None in self.coordinates:
            self.coordinates = []
        self.labels = number_labels(table, [*self.time, *self.symbols, *filter(None, self.coordinates)])
        self._numbers: dict[int, np.ndarray] = {}
        self._unnamed = 0  # rows with no symbol

    @cached_property
    def stamps(self) -> Stamps:
        return table_stamps(self.table, self.time, self.options)

    def numbers(self, column: int, strict: bool = True) -> np.ndarray:
        if column not in self._numbers:
            self._numbers[column] = read_numbers(self.table, column, self.options.decimal, strict)
        return self._numbers[column]

    @cached_property
    def groups(self) -> list[dict[str, np.ndarray]]:
        """For each symbol column, the rows of each symbol. Totals and footers have no stamp, and do not count."""
        groups: list[dict[str, np.ndarray]] = []
        for column in self.symbols:
            symbols, place = distinct(self.table.columns[column])
            order = np.argsort(place, kind="stable")
            found: dict[str, np.ndarray] = {}
            for symbol, rows in zip(symbols, np.split(order, np.bincount(place).cumsum()[:-1]), strict=True):
                if stamped := (~np.isnat(self.stamps.wall[rows])).sum():
                    found[symbol] = np.union1d(found[symbol], rows) if symbol in found else rows
                    self._unnamed += 0 if symbol or groups else stamped
            found.pop("", None)
            groups.append(found)
        return groups

    @cached_property
    def _places(self) -> tuple[np.ndarray, np.ndarray | None]:
        """The distinct (lat, lon) that the table names, and each row's place among them."""
        if self.coordinates:
            both = np.column_stack([self.numbers(i, strict=False) for i in self.coordinates if i is not None])
            places, place = np.unique(np.nan_to_num(both, nan=999.0), axis=0, return_inverse=True)
            return np.where(places == 999.0, np.nan, places), place
        try:
            return np.array([[float(self.table.facts[k].replace(",", ".")) for k in ("latitude", "longitude")]]), None
        except (KeyError, ValueError):
            return np.empty((0, 2)), None

    @cached_property
    def _owners(self) -> dict[str, list[int]]:
        owners: dict[str, list[int]] = {}
        for column in self.labels:
            for name in named_in(self.table.labels[column], self.names):
                owners.setdefault(name, []).append(column)
        return owners

    def _by_symbol(self, name: str, notes: list[Note]) -> np.ndarray | None:
        for group in self.groups:
            symbols = list(group)
            if not (found := [symbols[i] for i in same_symbols(name, symbols)]):
                continue
            rows = np.sort(np.concatenate([group[symbol] for symbol in found]))
            # Another spelling is the same series if it only fills gaps. A rare symbol in a gap may be a typo.
            for symbol in sorted(set(symbols).difference(found, self.names)):
                alike, other = squeezed(symbol) == squeezed(name), group[symbol]
                if (alike or len(other) <= 3 < len(rows)) and not np.isin(
                    self.stamps.wall[other], self.stamps.wall[rows]
                ).any():
                    rows = np.union1d(rows, other) if alike else rows
                    notes += [Note("assumed", f"Rows labelled {symbol!r} count as {name}.")] if alike else []
                    count_dropped(notes, "rows with a stray symbol", 0 if alike else len(other))
            return rows
        return None

    def _nearest(self, wanted: Wanted, rows: np.ndarray | slice) -> tuple[int, float] | None:
        places, place = self._places
        if wanted.lat is None or wanted.lon is None or np.isnan(places).any(axis=1).all():
            return None
        km = distance_km(wanted.lat, wanted.lon, *places.T)
        if place is not None:
            km[np.setdiff1d(np.arange(len(places)), place[rows])] = np.nan
        return None if np.isnan(km).all() else (int(np.nanargmin(km)), float(np.nanmin(km)))

    def select(self, wanted: Wanted, own: bool, plain: bool) -> Selection:
        """`own` says that the file holds nothing else; `plain` that its labels name quantities, not series."""
        table, name, notes = self.table, wanted.name, list(self.table.notes)
        by_symbol = self._by_symbol(name, notes)
        rows: np.ndarray | slice = slice(None) if by_symbol is None else by_symbol
        columns = [] if plain or by_symbol is not None else self._owners.get(name, [])
        named = by_symbol is not None or bool(columns) or name in named_in(table.title, self.names)
        named |= any("{name}" in str(choice) for choice in self.options.columns.values())
        symbols = list(self.groups[0]) if self.groups and by_symbol is None else []
        places, place = self._places
        spot = None
        if nearest := self._nearest(wanted, rows):
            spot, km = (float(places[nearest[0], 0]), float(places[nearest[0], 1])), nearest[1]
            if km > (FAR_KM if own or named else NEAR_KM):
                raise Elsewhere(
                    f"{table.source} is for {place_name(*spot)}, {km:,.0f} km from {name}. "
                    "Check its lat and lon, their signs and their order."
                )
            if km > NEAR_KM:
                notes.append(Note("warning", f"The file's coordinates are over {NEAR_KM} km from the location."))
            if by_symbol is None and place is not None and len(symbols) != 1:
                rows, symbols = np.flatnonzero(place == nearest[0]), []
        if len(symbols) > 1 or (symbols and not (own or named or spot)):
            raise Elsewhere(
                f"{table.source} has no rows for {name}. {table.name_of(self.symbols[0])} holds "
                f"{listing(symbols)}. Use one of those names, or set `columns: {{symbol: ...}}`."
            )
        if not (own or named or spot):
            raise Elsewhere(
                f"{table.source} does not say which of its data is {name}. {table.present()} Name the series "
                "as the columns do, give each its own file with {name} in `files:`, or set `columns:`."
            )
        if symbols and wanted.lat is None:
            notes.append(Note("warning", f"The file's rows are labelled {symbols[0][:40]}."))
        labels = {i: without_name(table.labels[i], name) or () for i in columns} or self.labels
        count_dropped(notes, "rows with no symbol", 0 if by_symbol is None else self._unnamed)
        # The table's own losses count once, however many series it holds.
        table.notes, self._unnamed = [note for note in table.notes if not note.rows], 0
        return Selection(rows, labels, named, bool(columns), spot, notes)
