import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from relgui.render.plots.scales import enclosing


def labels(values, **options):
    return [label for _, label in enclosing(np.array(values), 5, **options).ticks(5)]


def test_ticks_are_round_and_probabilities_stop_at_one():
    assert labels([0.03, 1.0], probability=True) == ["0", "0.2", "0.4", "0.6", "0.8", "1"]
    assert labels([1e-27, 1e-7], log=True) == ["1e-25", "1e-20", "1e-15", "1e-10"]


def test_values_near_one_get_labels_that_differ():
    assert labels([1 - 5e-9, 1.0], probability=True)[-2:] == ["0.999999999", "1"]


@given(st.lists(st.floats(), max_size=4), st.booleans())
def test_any_values_get_a_scale_that_holds_them(values, log):
    scale = enclosing(np.array(values, dtype=float), 6, log=log)
    shown = np.array([value for value in values if 1e-290 < abs(value) < 1e300 and (value > 0 or not log)])
    assert np.all(np.abs(scale.shares(shown) - 0.5) < 0.501)
    ticks = [label for _, label in scale.ticks(6)]
    assert len(set(ticks)) == len(ticks) > 0
