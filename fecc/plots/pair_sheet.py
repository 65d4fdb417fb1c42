"""The figure of one pair's evidence."""

from functools import cached_property

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fecc.plots.extreme_days import draw_extreme_days
from fecc.plots.gallery import new_panels
from fecc.plots.paths import draw_by_k, draw_by_lag, draw_chi
from fecc.results.findings import Findings, with_interval
from fecc.stats.evidence.details import evidence_for, pair_of
from fecc.stats.evidence.verdicts import VERDICTS, verdicts
from fecc.stats.labels import ESTIMATES


def _wipe(ax: Axes) -> None:
    for artist in [*ax.lines, *ax.collections]:
        artist.remove()
    ax.relim()


class PairSheet:
    """All of a study's pairs use one figure in turn, since making its axes costs more than filling them."""

    def __init__(self, found: Findings) -> None:
        self.found, self.evidence = found, {name: evidence_for(found.diagnostics, name) for name in ESTIMATES}

    @cached_property
    def _axes(self) -> np.ndarray:
        axes = new_panels(2, 4, (2.0, 1.55), (0.62, 0.45))
        for ax in axes.flat:
            ax.locator_params(nbins=4)  # text is most of the time
        return axes

    def draw(self, pair: int) -> Figure:
        """A row for each estimate: its days in both series, and its path over k. Then chi, and the lags."""
        found, axes, at = self.found, self._axes, self.found.at_detailed(pair)
        for ax in axes.flat:
            _wipe(ax)
        for row, name, k in zip(axes, ESTIMATES, (at["k"], found.stable_k_of(at["pair_days"])), strict=True):
            details = pair_of(self.evidence[name], pair)
            draw_extreme_days(row[:2], details, found.curves["curve"], found.settings["center"] is not None)
            row[1].set_ylabel("")
            look = {"ncols": 5, "columnspacing": 1, "handlelength": 1.6, "alignment": "left", "borderpad": 0}
            title = with_interval(at, name)
            if name == "rho_stable":
                title += f", chance {at['rho_chance']:z.2f}: {VERDICTS[verdicts(at)]}"
            row[0].legend(loc="lower left", bbox_to_anchor=(-0.22, 1.14), title=title, **look)
            draw_by_k(row[2], details, name, int(k), at[name])
        for ax in axes[0, :3]:  # the row below has the same axes
            ax.set_xlabel("")
            ax.tick_params(labelbottom=False)
        draw_chi(axes[0, 3], details)
        draw_by_lag(axes[1, 3], details)
        return axes[0, 0].figure
