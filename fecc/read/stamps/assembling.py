"""Put a table's stamps together from one column or several."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fecc.errors import FeccError
from fecc.read.faults import is_many
from fecc.read.options import Options
from fecc.read.stamps.spellings import Stamps, number_style, read_stamps
from fecc.read.stamps.stated_zones import stated_zones
from fecc.read.tables.cell_kinds import usual_kind
from fecc.read.tables.numbers import read_numbers
from fecc.read.tables.roles import column_labelled
from fecc.read.tables.table import Table, as_text, distinct
from fecc.world.times import DATE, EPOCH, HOUR, MINUTE, NO_TIME, past


def _clock_text(table: Table, column: int) -> pa.ChunkedArray:
    """Times of day as H:MM:SS, also from 9, 930, 93000 or a fraction of a day."""
    if usual_kind(table.sample[column]) != "number":
        return as_text(table.columns[column])
    cells, place = distinct(table.columns[column])
    numbers = [float(c.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", c) else -1.0 for c in cells]
    top = float(np.quantile(np.take(numbers, place), 0.99))

    def clock(number: float) -> str:
        if top <= 24:
            seconds = round(number * (86400 if top < 1 else 3600))
            return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        digits = f"{number * (100 if top <= 2400 else 1):06.0f}"
        return f"{digits[:-4]}:{digits[-4:-2]}:{digits[-2:]}"

    return pa.chunked_array([pa.array([clock(n) if n >= 0 else "" for n in numbers]).take(place)])


def _joined(table: Table, way: tuple[int, ...], options: Options, where: str) -> Stamps:
    """Stamps from a date and a time of day that stand in separate columns."""
    if len(way) == 2:
        dates = read_stamps(table.columns[way[0]], number_style(table.sample[way[0]]), options.date_order, where)
    else:
        text = pc.binary_join_element_wise(*(as_text(table.columns[i]) for i in way[:3]), "-")
        dates = read_stamps(text, "compact", "ymd", where)
    clock_text = _clock_text(table, way[1 if len(way) == 2 else 3])
    clocks = read_stamps(pc.binary_join_element_wise("1970-01-01", clock_text, " "), None, None, where)
    readable = pc.not_equal(clock_text, "").to_numpy()
    wall = dates.wall.astype(DATE) + (clocks.wall - EPOCH)
    minute = way[4] if len(way) == 5 else column_labelled(table, "minute", "min") if len(way) == 2 else None
    if minute is not None and minute not in way[:2] and not past(wall[readable & ~np.isnat(wall)], HOUR).any():
        minutes = read_numbers(table, minute, None)
        readable &= (minutes >= 0) & (minutes < 60)
        wall += np.nan_to_num(minutes).astype(np.int64) * MINUTE
    return Stamps(np.where(readable, wall, NO_TIME), clocks.zones, clocks.zone_of)


def table_stamps(table: Table, way: tuple[int, ...], options: Options) -> Stamps:
    where = f"{table.source}, {table.name_of(way[0])}"
    if len(way) == 1:
        stamps = read_stamps(table.columns[way[0]], number_style(table.sample[way[0]]), options.date_order, where)
    else:
        stamps = _joined(table, way, options, where)
    if (bad := np.flatnonzero(np.isnat(stamps.wall))).size:
        shown = [as_text(table.columns[i].take(bad)) for i in way]
        written = pc.utf8_trim_whitespace(pc.binary_join_element_wise(*shown, " "))
        written = written.filter(pc.not_equal(written, ""))
        if is_many(len(written), len(table) - len(bad) + len(written)) or len(bad) == len(table):
            example = written[0].as_py()[:40] if len(written) else ""
            raise FeccError(
                f"{where}: {len(bad):,} of {len(table):,} stamps cannot be read, such as {example!r}. "
                "Check `columns: {time: ...}` and `date_order:`."
            )
    if not any(stamps.zones) and (stated := stated_zones(table, way)):
        return Stamps(stamps.wall, *stated)
    return stamps
