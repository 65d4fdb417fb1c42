"""Join the parts of a series in time order, and settle repeated stamps in the open."""

import numpy as np

from fecc.errors import FeccError, listing
from fecc.notes import Note, count_dropped
from fecc.read.series.gathering import Part
from fecc.world.zones import instant_text


def merged(
    name: str, parts: list[Part], notes: list[Note], *, compare: tuple[str, ...], tolerance: float = 0.0,
    trades: bool = False,
) -> tuple[np.ndarray, dict[str, np.ndarray]]:  # fmt: skip
    """Times and values with no stamp twice.

    Final data beats provisional data. Rows that agree count once. Rows that disagree all go, since nothing
    says which is right, and many of those are an error. `trades` may share a stamp, and all stay.
    """
    time = np.concatenate([part.time for part in parts])
    values = {key: np.concatenate([part.values[key] for part in parts]) for key in parts[0].values}
    provisional = np.concatenate(
        [np.zeros(len(p.time), bool) if p.provisional is None else p.provisional for p in parts]
    )
    values["provisional"] = provisional
    if (time[1:] > time[:-1]).all():
        return time, values
    order = np.lexsort((provisional, time))
    origin = np.repeat(np.arange(len(parts)), [len(part.time) for part in parts])[order]
    time, values = time[order], {key: column[order] for key, column in values.items()}
    leads = np.r_[True, time[1:] != time[:-1]]
    group = np.cumsum(leads) - 1
    lead = np.flatnonzero(leads)[group]
    replaced = values["provisional"] & ~values["provisional"][lead]
    differs = np.zeros(len(time), bool)
    for key in compare:
        differs |= ~np.isclose(values[key], values[key][lead], rtol=1e-7, atol=tolerance, equal_nan=True)
    if trades:  # each file's trades are compared with the first file's, so that overlaps count once
        keep = origin == origin[lead]
        last = np.r_[leads[1:], True]
        final = values[compare[0]][np.flatnonzero(keep & ~np.r_[keep[1:] & ~leads[1:], False])][group]
        differs = last & ~keep & (values[compare[0]] != final)
    else:
        keep = leads
    clashing = np.isin(group, group[differs & ~replaced])
    if clashes := int((clashing & leads).sum()):
        row = np.flatnonzero(differs & ~replaced)[0]
        key = next(k for k in compare if values[k][row] != values[k][lead[row]] or k == compare[-1])
        example = f"{instant_text(time[row])} has {values[key][lead[row]]:.10g} and {values[key][row]:.10g}"
        if clashes > max(3, 0.02 * leads.sum()):
            sources = listing(dict.fromkeys(parts[i].source for i in origin[clashing]), 3)
            raise FeccError(
                f"{name}: {clashes:,} stamps have conflicting duplicates in {sources}; {example}. Keep one "
                "version in `files:`. If the rows are of several series, set `columns: {symbol: ...}`."
            )
        notes.append(Note("warning", f"Conflicting duplicates were all left out, at {clashes} stamps: {example}."))
    count_dropped(notes, "conflicting duplicate rows", clashing.sum())
    count_dropped(notes, "provisional rows that final data replaces", (replaced & ~clashing).sum())
    count_dropped(notes, "identical duplicate rows", (~keep & ~replaced & ~clashing).sum())
    keep = keep & ~clashing
    return time[keep], {key: column[keep] for key, column in values.items()}


def usual_spacing(time: np.ndarray) -> int:
    """The most common time between neighbours; 0 if there are none."""
    gaps = np.diff(time)
    gaps, counts = np.unique(gaps[gaps > 0], return_counts=True)
    return int(gaps[counts.argmax()]) if len(gaps) else 0
