"""The report of a simulation study."""

from functools import partial
from typing import Any

import pandas as pd

from fecc.report.methods_line import simulation_methods
from fecc.report.pages import images, render
from fecc.simulation.tables import TOLERANCE, agreement, beside_bias_tables, beside_phase_shift
from fecc.slugs import slug


def _answer(bias: pd.DataFrame, settings: dict[str, Any]) -> list[str]:
    """Return sentences on the size of the simulation, and on how well it agrees with the paper."""
    found = agreement(beside_bias_tables(bias))
    lines = [f"This simulation has {len(bias)} cells of {settings['replications']:,} replications each."]
    if found["cells"]:
        lines.append(
            f"Of the {found['cells']} cells that the paper also gives, {found['agree']} agree with it within "
            f"{TOLERANCE} in both bias and sd. Mean k differs by at most {found['k_gap']:.0%}."
        )
        if settings["replications"] < 1000 or len(settings["rhos"]) != 21:
            lines.append("The paper has 1,000 replications, and averages k over 21 true values, so expect some gaps.")
    return lines


def simulation_summary(bias: pd.DataFrame, settings: dict[str, Any]) -> str:
    """Return the text of a simulation's summary.txt."""
    return "SYNTHETIC DATA. " + "\n".join([*_answer(bias, settings), ""])


def simulation_page(
    name: str, settings: dict[str, Any], figures: str, bias: pd.DataFrame, shift: pd.DataFrame, weights: pd.DataFrame
) -> str:
    """Return the HTML of a simulation's report."""
    tables = {
        key: {
            "sizes": cells.drop_duplicates("n").to_dict("records"),
            "rows": [row.to_dict("records") for _, row in cells.groupby("rho")],
        }
        for key, cells in beside_bias_tables(bias).groupby(["selector", "alpha"], sort=False)
    }
    return render(
        "simulation.html",
        scripts=["page.js"],
        title=name,
        folder=slug(name),
        tables=["simulation.csv", "phase_shift.csv", "random_weights.csv"],
        answer=_answer(bias, settings),
        images=partial(images, figures),
        bias_tables=tables,
        shift=beside_phase_shift(shift).to_dict("records"),
        weights=weights.to_dict("records"),
        settings=settings,
        methods=simulation_methods(settings),
    )
