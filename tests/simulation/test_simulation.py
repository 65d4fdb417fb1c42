import numpy as np
import pandas as pd
import plain
import pytest

import fecc
from fecc.simulation.models import linear_model
from fecc.simulation.tables import (
    agreement,
    beside_bias_tables,
    beside_phase_shift,
    bias_table,
    phase_shift_table,
    random_weights_table,
)

TENTHS = [tenths / 10 for tenths in range(-10, 11)]


def test_the_papers_cells_for_100_days():
    table = bias_table([3, 4, 5], [100], TENTHS, ["mindist", "clauset"], 1000, seed=0, threads=2)
    found = agreement(beside_bias_tables(table))
    assert (found["cells"], found["agree"] >= 124, found["k_gap"] < 0.1) == (126, True, True)


def test_the_papers_phase_shift():
    both = beside_phase_shift(phase_shift_table([-1, -0.5, 0, 0.5, 0.9], 1000, seed=0))
    np.testing.assert_allclose(both[["plain", "shifted"]], both[["plain_paper", "shifted_paper"]], atol=0.03)


def test_random_weights_meet_their_closed_form():
    table = random_weights_table(500, 200, seed=0)
    np.testing.assert_allclose(table["mean"], np.sqrt(table["p_a"] * table["p_b"]), atol=0.07)


def test_a_cell_depends_on_the_seed_alone():
    whole = bias_table([3], [100], [0.2, 0.6], ["mindist"], 50, seed=1, threads=2)
    pd.testing.assert_frame_equal(whole, bias_table([3], [100], [0.2, 0.6], ["mindist"], 50, seed=1))
    assert bias_table([3], [100], [0.6], ["mindist"], 50, seed=1)["sd"][0] == whole["sd"][1]
    assert bias_table([3], [100], [0.6], ["mindist"], 50, seed=2)["sd"][0] != whole["sd"][1]


@pytest.mark.parametrize("shift", [0, 0.3])
def test_short_curves_have_the_real_inner_products(shift):
    model = linear_model(0.6, 4, shift)
    long, short = model.sample(30, 5).curves.values, model.short_curves(np.random.default_rng(5), (30,))
    np.testing.assert_allclose((short[0] * short[1]).mean(axis=1), (long[0] * long[1]).mean(axis=1), atol=1e-9)
    np.testing.assert_allclose(plain.norms(short), plain.norms(long))


def test_orthogonal_shapes_have_chi_but_no_rho():
    curves, true = fecc.simulate_orthogonal(5000, seed=1)
    assert abs(fecc.extremal_correlation(curves).rho[0, 1] - true) < 0.1
    assert fecc.chi(*plain.norms(curves.values), q=0.99).chi > 0.8


def test_impossible_models_are_refused():
    assert fecc.simulate_random_weights(20, 0.25, 1).rho == 0.5
    for call in (lambda: fecc.simulate_pair(50, 1.2), lambda: fecc.simulate_pair(50, 0, alpha=2)):
        with pytest.raises(fecc.FeccError):
            call()
