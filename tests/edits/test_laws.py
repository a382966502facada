import numpy as np
import pytest

from relgui.core.quantities import Scope
from relgui.edits.laws import given_by, slowed
from relgui.laws.table import LAWS, build_life
from relgui.model.law import Law

SCOPE = Scope({"lam": 0.003, "k": 1.7})
TIMES = np.array([3.0, 200.0, 1500.0])


def unreliability(law, times=TIMES):
    return build_life(law, SCOPE).curves(times).unreliability


@pytest.mark.parametrize(
    ("law", "key"),
    [
        (Law("exponential", rate=0.003), "mean"),
        (Law("exponential", rate="2*lam"), "mean"),
        (Law("exponential", rate="1/h"), "mean"),
        (Law("exponential", mean="2 yr"), "rate"),
        (Law("fixed", reliability=0.999999999999), "unreliability"),
        (Law("weibull", shape="k", scale="1 wk"), "rate"),
        (Law("weibull", shape=2, rate=1e-6), "scale"),
    ],
    ids=repr,
)
def test_a_law_is_the_same_by_its_other_key(law, key):
    other = given_by(law, key)
    assert key in other.values
    assert unreliability(other) == pytest.approx(unreliability(law), rel=1e-13, abs=0)


@pytest.mark.parametrize(
    "law", [*(kind.example for kind in LAWS.values()), Law("weibull", shape="k", rate="lam")], ids=repr
)
def test_a_slowed_law_takes_so_many_times_as_long(law):
    assert unreliability(slowed(law, 10), 10 * TIMES) == pytest.approx(unreliability(law), rel=1e-11, abs=0)
