"""Find one series in a table: by a symbol column, by coordinates, by its columns' labels or by the title."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from fecc.errors import UnclearColumn, listing
from fecc.names import named_in, same_symbols, squeezed, without_name
from fecc.notes import Note, count_dropped, decided, warning
from fecc.read.faults import Elsewhere
from fecc.read.options import TIME_ROLES, Options, Wanted
from fecc.read.series.parts import Part, claims_of
from fecc.read.stamps.across import with_row_per_slot
from fecc.read.stamps.assembling import table_stamps, zone_column
from fecc.read.stamps.spellings import Stamps
from fecc.read.stamps.time_columns import Way, merit, time_ways, way_beside
from fecc.read.tables.cell_kinds import usual_kind
from fecc.read.tables.numbers import read_numbers
from fecc.read.tables.roles import Labels, coordinate_columns, given_column, number_labels, symbol_columns
from fecc.read.tables.rows import Labelling, Rows, check_groups, rows_where
from fecc.read.tables.statements import likely_zone, stated_place, stated_side, stated_zone, zone_words
from fecc.read.tables.table import Table, distinct
from fecc.read.tables.tidying import tidied
from fecc.world.places import distance_km, place_name

NEAR_KM, FAR_KM = 30, 100
_MOST_LABELS = 40  # the most distinct cells in the sample of a column that labels the rows
_MOST_LABEL_COLUMNS = 20


@dataclass(frozen=True)
class Selection:
    """The rows and columns of a table that belong to one series."""

    rows: np.ndarray | slice
    labels: Labels  # the series' columns, with its name taken out of their words
    named: bool  # the table itself says that this is the series
    by_label: bool  # its columns were found by its name in their labels
    place: tuple[float, float] | None
    notes: list[Note]


def _exactly_named(name: str, columns: list[int], labels: list[str]) -> list[int]:
    """Return the columns whose labels spell the name exactly, as AAPC and not AApC; or all, if none does."""
    return [i for i in columns if name in labels[i]] or columns


class TableIndex:
    """A table with the work that its series share, each piece done once."""

    def __init__(self, table: Table, options: Options, names: Sequence[str]) -> None:
        table = tidied(with_row_per_slot(rows_where(table, options.where), options))
        self.table, self.options, self.names = table, options, names
        self._names, self._titled = set(names), named_in(table.title, names) if table.title else []
        self.ways = time_ways(table, options, names[0] if names else "")
        self.time = {i for way in self._best_ways() for i in way.values()}
        taken = self.time | {
            i for i, label in enumerate(table.labels) if label in self._names
        }  # a series' name marks no other role
        self.symbols = [
            i for i in symbol_columns(table, options.columns) if i not in taken or "symbol" in options.columns
        ]
        self.coordinates = coordinate_columns(table)
        if None in self.coordinates or taken.intersection(self.coordinates):
            self.coordinates = []
        describing = [i for i in (*self.coordinates, zone_column(table, options)) if i is not None and i not in taken]
        self.labels = number_labels(table, [*self.time, *self.symbols, *describing])
        self._stamps: dict[tuple[int, ...], Stamps] = {}
        self._numbers: dict[int, np.ndarray] = {}
        self._unnamed = 0  # rows with no symbol

    def _best_ways(self) -> list[Way]:
        """Return the best way to tell the time, then all that are as good, as in sections that stand side by side."""
        merits = [merit(self.table, way) for way in self.ways]
        best = max(merits)
        rivals = [way for way, score in zip(self.ways, merits, strict=True) if score[:2] == best[:2]]
        return [self.ways[merits.index(best)], *rivals]

    def _stamps_of(self, way: Way) -> Stamps:
        """Return the stamps that one way of telling the time gives, reading them only once."""
        if (key := tuple(way.values())) not in self._stamps:
            self._stamps[key] = table_stamps(self.table, way, self.options)
        return self._stamps[key]

    @cached_property
    def stamps(self) -> Stamps:
        """The stamps of all rows, by the best way to tell the time."""
        return self._stamps_of(self._best_ways()[0])

    def way_for(self, column: int, selection: Selection, name: str) -> Way:
        """Return the columns that tell the time of a column's values."""
        if any("{name}" in str(self.options.columns.get(role)) for role in TIME_ROLES):
            return max(time_ways(self.table, self.options, name), key=partial(merit, self.table))
        best, *rivals = self._best_ways()
        return way_beside(self.table, column, rivals, sorted(self.labels), selection.by_label) or best

    def part(self, selection: Selection, columns: dict[str, int], name: str, values: dict[str, np.ndarray]) -> Part:
        """Return the selected rows, with the stamps that go with their `columns` and what the table says of them."""
        column = columns["close" if "close" in columns else "value"]
        way = self.way_for(column, selection, name)
        stamps = self._stamps_of(way).take(selection.rows)
        notes = [*selection.notes, *stamps.notes, *dict.fromkeys(note for note in self.table.notes if note.key)]
        notes += self._group_doubts(selection, column, stamps, values)
        claims = claims_of(
            timezone=stated_zone(self.table, way.values()) or likely_zone(self.table, way.values()),
            zone_words=zone_words(self.table, way.values()),
            stamp=stated_side(self.table, way.values()) if stamps.length is None else None,
        )
        labels = {role: self.table.labels[i] for role, i in (way | columns).items()}
        return Part(self.table.source, stamps, values, notes, claims, selection.named, selection.place, labels=labels)

    @cached_property
    def labellings(self) -> dict[int, Labelling]:
        """The columns with few distinct cells, which may label the rows. Varied text comes first."""
        taken = {*self.time, *(i for columns in self._owners.values() for i in columns)}
        few = [i for i, cells in enumerate(self.table.sample) if i not in taken and len(set(cells)) <= _MOST_LABELS]
        few.sort(key=lambda i: (len(set(self.table.sample[i])) < 2, usual_kind(self.table.sample[i]) != "text"))
        found = {i: distinct(self.table.columns[i]) for i in few[:_MOST_LABEL_COLUMNS]}
        return {i: labelling for i, labelling in found.items() if len(labelling[0]) <= 10 * _MOST_LABELS}

    def _group_doubts(
        self, selection: Selection, column: int, stamps: Stamps, values: dict[str, np.ndarray]
    ) -> list[Note]:
        """Return a warning, or raise an error, if another column shows that the rows are of several series."""
        unused = {i: found for i, found in self.labellings.items() if i != column and len(found[0]) > 1}
        if not unused:
            return []
        places = np.arange(len(self.table))[selection.rows] if isinstance(selection.rows, slice) else selection.rows
        judged = values["close" if "close" in values else "value"]
        rows = Rows(places, stamps.wall, judged, are_trades="close" in values and "open" not in values)
        return check_groups(self.table, unused, rows, self.options.where)

    def numbers(self, column: int, strict: bool = True) -> np.ndarray:
        """Return a column's numbers, reading them only once. See `read_numbers` for `strict`."""
        if column not in self._numbers:
            self._numbers[column] = read_numbers(self.table, column, self.options, strict)
        return self._numbers[column]

    @cached_property
    def groups(self) -> list[dict[str, np.ndarray]]:
        """The rows of each symbol, for each symbol column. Totals and footers have no stamp, and do not count."""
        groups: list[dict[str, np.ndarray]] = []
        for column in self.symbols:
            symbols, place = distinct(self.table.columns[column])
            order = np.argsort(place, kind="stable")
            found: dict[str, np.ndarray] = {}
            for symbol, rows in zip(symbols, np.split(order, np.bincount(place).cumsum()[:-1]), strict=True):
                if stamped := (~np.isnat(self.stamps.wall[rows])).sum():
                    found[symbol] = np.union1d(found[symbol], rows) if symbol in found else rows
                    if not symbol and not groups:  # only the first symbol column counts
                        self._unnamed += stamped
            found.pop("", None)
            groups.append(found)
        return groups

    @cached_property
    def places(self) -> tuple[np.ndarray, np.ndarray | None]:
        """The distinct (lat, lon) that the table names, and each row's place among them."""
        if self.coordinates:
            both = np.column_stack([self.numbers(i, strict=False) for i in self.coordinates if i is not None])
            places, place = np.unique(np.nan_to_num(both, nan=999.0), axis=0, return_inverse=True)
            return np.where(places == 999.0, np.nan, places), place
        return np.reshape(stated_place(self.table) or [], (-1, 2)), None

    @cached_property
    def _owners(self) -> dict[str, list[int]]:
        """The columns whose labels hold a series' name, by that name."""
        owners: dict[str, list[int]] = {}
        for column in self.labels:
            label = self.table.labels[column]
            for name in [label] if label in self._names else named_in(label, self.names):
                owners.setdefault(name, []).append(column)
        return {name: _exactly_named(name, columns, self.table.labels) for name, columns in owners.items()}

    def _by_symbol(self, name: str, notes: list[Note]) -> np.ndarray | None:
        """Return the rows that have the name in a symbol column, or None. Add notes on symbols that look alike."""
        for group in self.groups:
            if not (found := same_symbols(name, list(group))):
                continue
            if len(found) > 1:
                raise UnclearColumn(
                    f"{self.table.source}: {name} may be {' or '.join(found)}. Spell it as the file does."
                )
            rows = group[found[0]]
            others = sorted(set(group).difference(found, self.names))
            if found[0] != name:
                notes.append(Note("assumed", f"Rows labelled {found[0]!r} count as {name}."))
            for symbol in others:
                other_rows = group[symbol]
                is_rare = len(other_rows) <= 3 < len(rows)
                # A rare symbol that only fills gaps in the series may be a typo.
                if is_rare and not np.isin(self.stamps.wall[other_rows], self.stamps.wall[rows]).any():
                    count_dropped(notes, "rows with a stray symbol", len(other_rows))
                elif squeezed(symbol) == squeezed(name):
                    cause = f"Rows labelled {symbol!r} were left out, as another series than {found[0]!r}."
                    notes.append(warning("alike-label", cause))
            return rows
        return None

    def _by_any_label(self, name: str, notes: list[Note]) -> np.ndarray | None:
        """Return the rows that have the name in a column of text, whatever that column is called, or None."""
        for column, (cells, place) in self.labellings.items():
            if name in cells and usual_kind(cells) == "text" and "symbol" not in self.options.columns:
                label = self.table.name_of(column)
                notes.append(decided("columns: symbol", label, f"The series are named in {label}."))
                return np.flatnonzero(place == cells.index(name))
        return None

    def _nearest(self, wanted: Wanted, rows: np.ndarray | slice) -> tuple[int, float] | None:
        """Return which of the rows' places is nearest to the series, and its distance in km; or None if unknown."""
        places, place = self.places
        if wanted.lat is None or wanted.lon is None or np.isnan(places).any(axis=1).all():
            return None
        km = distance_km(wanted.lat, wanted.lon, *places.T)
        if place is not None:
            km[np.setdiff1d(np.arange(len(places)), place[rows])] = np.nan
        return None if np.isnan(km).all() else (int(np.nanargmin(km)), float(np.nanmin(km)))

    def _holds_column_of(self, wanted: Wanted) -> bool:
        """Tell whether keys name the series' column, and neither the table nor that column is named after a series."""
        if not wanted.has_column or self._titled:
            return False
        if self.options.value_column is None:  # its `where` picks its rows
            return True
        key = "columns: value" if "value" in self.options.columns else "variable"
        column = given_column(self.table, str(self.options.value_column), key, wanted.name)
        return not any(column in columns for columns in self._owners.values())

    def select(self, wanted: Wanted, is_sole_file: bool, plain: bool) -> Selection:
        """Return the rows and columns of one series, or raise `Elsewhere` if the table does not hold it.

        `is_sole_file` says that the file holds no other series, and `plain` that its labels name quantities and not
        series.
        """
        table, name = self.table, wanted.name
        notes = [note for note in self.table.notes if not note.key]
        by_symbol = self._by_symbol(name, notes)
        rows: np.ndarray | slice = slice(None) if by_symbol is None else by_symbol
        columns = [] if plain or by_symbol is not None else self._owners.get(name, [])
        named = by_symbol is not None or bool(columns) or name in self._titled
        named |= any("{name}" in str(choice) for choice in self.options.columns.values())
        symbols = list(self.groups[0]) if self.groups and by_symbol is None else []
        places, place = self.places
        spot = None
        if nearest := self._nearest(wanted, rows):
            closest, km = nearest
            spot = (float(places[closest, 0]), float(places[closest, 1]))
            if km > (FAR_KM if is_sole_file or named else NEAR_KM):
                raise Elsewhere(
                    f"{table.source} is for {place_name(*spot)}, {km:,.0f} km from {name}. "
                    "Check its lat and lon, their signs and their order."
                )
            if km > NEAR_KM:
                notes.append(
                    warning("far-coordinates", f"The file's coordinates are over {NEAR_KM} km from the location.")
                )
            if by_symbol is None and place is not None and len(symbols) != 1:
                rows, symbols = np.flatnonzero(place == closest), []
        if len(symbols) > 1 or (symbols and not (is_sole_file or named or spot)):
            raise Elsewhere(
                f"{table.source} has no rows for {name}. {table.name_of(self.symbols[0])} holds "
                f"{listing(symbols)}. Use one of those names, or set `columns: {{symbol: ...}}`."
            )
        if not (is_sole_file or named or spot or self._holds_column_of(wanted)):
            if (labelled := self._by_any_label(name, notes)) is None:
                raise Elsewhere(
                    f"{table.source} does not say which of its data is {name}. {table.present()} Name the series "
                    "as the columns do, give each its own file with {name} in `files:`, or set `columns:`, with "
                    "{name} in a label or with a different `value` for each location."
                )
            rows, named = labelled, True
        if symbols and wanted.lat is None:
            notes.append(warning("other-label", f"The file's rows are labelled {symbols[0][:40]}."))
        labels = {i: without_name(table.labels[i], name) or () for i in columns} or self.labels
        count_dropped(notes, "rows with no symbol", 0 if by_symbol is None else self._unnamed)
        # Rows that the table as a whole lost are counted once, however many series it holds.
        table.notes = [note for note in table.notes if not note.rows]
        self._unnamed = 0
        return Selection(rows, labels, named, bool(columns), spot, notes)
