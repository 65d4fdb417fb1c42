"""What a notebook shows of a study. The results may be of any release."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from fecc.analyses.groups.figures import picture_size, plot_groups
from fecc.plots.gallery import as_image, new_figure
from fecc.plots.maps import plot_map
from fecc.plots.matrix import matrix_size, plot_matrix
from fecc.report.pages import image_address, render
from fecc.results.notes import synthetic_label
from fecc.stats.conventions import MOST_DETAILED_SERIES
from fecc.stats.pairs.lists import is_square, spread_over


def _main_picture(results: Mapping[str, xr.Dataset]) -> Figure:
    """Draw the groups if they tell more than the matrix, a large reference study as a map, and else the matrix."""
    result, groups = results["correlation"], results.get("groups")
    count, is_located = result.sizes["series_b"], "lat" in results["curves"].coords
    if groups is not None and groups["steady"].any() and (count > MOST_DETAILED_SERIES or (is_located and count > 4)):
        figure = new_figure(*picture_size(groups))
        plot_groups(groups, ax=figure.subplots())
        return figure
    if is_located and count > MOST_DETAILED_SERIES and not is_square(result):
        figure = new_figure(6, 4.6)
        plot_map(result["rho_stable"], cells=True, ax=figure.subplots())
        return figure
    shown = spread_over(count, MOST_DETAILED_SERIES)
    result = result.isel(series_a=shown if is_square(result) else np.array([0]), series_b=shown)
    figure = new_figure(*matrix_size(result["rho_stable"]))
    ax = plot_matrix(result if "rho_chance" in result else result["rho_stable"], ax=figure.subplots())
    if len(shown) < count:
        ax.set_xlabel(f"{len(shown)} of {count:,} series")
    return figure


def notebook_html(
    name: str, answer: Sequence[str], warnings: Sequence[str], summary: str, results: Mapping[str, xr.Dataset]
) -> str:
    """Return a study's answer and warnings, or if those are not known its whole summary, and its main picture."""
    picture = as_image(partial(_main_picture, results), bool(synthetic_label(results["curves"])))
    values = {"answer": answer, "warnings": warnings, "summary": summary, "picture": image_address(picture)}
    return render("notebook.html", title=name, **values)
