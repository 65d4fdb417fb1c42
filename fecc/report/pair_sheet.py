"""The figure of one pair's evidence."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fecc.analyses.lags.figures import draw_by_lag
from fecc.plots.extreme_days import draw_extreme_days
from fecc.plots.gallery import new_panels
from fecc.plots.paths import draw_by_k, draw_chi
from fecc.results.findings import Findings, chance_text, with_interval
from fecc.stats.conventions import ESTIMATES
from fecc.stats.evidence.details import evidence_for, pair_of
from fecc.stats.evidence.verdicts import MARKS, marks


def _wipe(ax: Axes) -> None:
    """Remove what the last pair drew on these axes."""
    for artist in [*ax.lines, *ax.collections, *ax.texts]:
        artist.remove()
    ax.relim()


def _draw_key(ax: Axes, lines: Sequence[Line2D], left: float, height: float, spacing: float) -> None:
    """Name some lines in a row, at fixed places in units of the axes. A legend would take three times as long."""
    for place, line in enumerate(lines):
        start = left + place * spacing
        sample = Line2D([start, start + 0.09], [height, height])
        sample.update_from(line)
        sample.set(transform=ax.transAxes, clip_on=False)
        ax.add_artist(sample)
        ax.text(start + 0.12, height, str(line.get_label()), transform=ax.transAxes, va="center")


def _headline(at: dict[str, float], estimate: str, warning: str | None) -> str:
    """Return an estimate with its interval, and for rho_stable with the chance level and the verdict."""
    if estimate == "rho":
        return with_interval(at, estimate)
    verdict = "; ".join(filter(None, [MARKS[marks(at)], warning]))
    return f"{with_interval(at, estimate)}, chance {chance_text(at)}: {verdict}"


class PairSheet:
    """One figure that all pairs use in turn, since making its axes costs more than filling them."""

    def __init__(self, found: Findings) -> None:
        self.found, self.evidence = found, {name: evidence_for(found.diagnostics, name) for name in ESTIMATES}

    @cached_property
    def _axes(self) -> np.ndarray:
        axes = new_panels(2, 4, (2.0, 1.55), (0.62, 0.45))
        for ax in axes.flat:
            ax.locator_params(nbins=4)  # text is most of the time
        return axes

    def draw(self, pair: int) -> Figure:
        """Draw a row for each estimate, with its days in both series and its path over k; and then chi and the lags."""
        found, axes, at = self.found, self._axes, self.found.at_detailed(pair)
        for ax in axes.flat:
            _wipe(ax)
        for row, name, k in zip(axes, ESTIMATES, (at["k"], found.stable_k_of(at["pair_days"])), strict=True):
            details = pair_of(self.evidence[name], pair)
            draw_extreme_days(row[:2], details, found.curves["curve"], found.settings["center"] is not None)
            row[1].set_ylabel("")
            row[0].text(
                -0.22,
                1.31,
                _headline(at, name, found.pair_warnings.get(found.detailed[pair])),
                transform=row[0].transAxes,
            )
            _draw_key(row[0], row[0].lines[1:], left=-0.22, height=1.23, spacing=0.52)
            draw_by_k(row[2], details, name, int(k), at[name])
        for ax in axes[0, :3]:  # the row below has the same axes
            ax.set_xlabel("")
            ax.tick_params(labelbottom=False)
        draw_chi(axes[0, 3], details)
        _draw_key(axes[0, 3], axes[0, 3].lines[1:], left=0.15, height=1.06, spacing=0.33)
        draw_by_lag(axes[1, 3], details)
        _draw_key(axes[1, 3], axes[1, 3].lines[-1:], left=0.3, height=1.06, spacing=0)
        return axes[0, 0].figure
