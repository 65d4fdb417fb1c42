"""A tiny study that calls every kernel. `python -m fecc.stats.warm_up` compiles them."""

import numpy as np
import xarray as xr

from fecc.stats.evidence.details import pair_details
from fecc.stats.inputs.checks import as_curves
from fecc.stats.margins import fit_margins
from fecc.stats.pairs.estimates import study_estimator
from fecc.stats.pairs.matrices import every_pair
from fecc.stats.recipe.choices import Recipe

if __name__ == "__main__":
    curves: xr.DataArray = as_curves(np.random.default_rng(0).standard_t(3, (2, 60, 4)))
    fit_margins(curves)
    study_estimator(curves, 1, {"bootstrap": 2, "seed": 0})(curves, every_pair(2))
    pair_details(curves, every_pair(2), Recipe())
