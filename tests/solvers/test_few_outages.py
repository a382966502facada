import numpy as np
import pytest

from relgui.solvers.monte_carlo.estimates import mean_limits


@pytest.mark.parametrize("expected_hits", [0.7, 2, 6, 20])
def test_a_band_from_a_few_outages_holds_the_true_mean(expected_hits):
    draw, size, held = np.random.default_rng(3), 1000, []
    for hits in filter(None, draw.poisson(expected_hits, 1000)):
        values = np.concatenate([draw.exponential(size=hits), np.zeros(size - hits)])
        _, low, high = mean_limits(values)
        held.append(low <= expected_hits / size <= high)
    assert np.mean(held) > 0.94
