import random

import pytest
from msgspec.structs import replace

from relgui.analysis.systems import open_system
from relgui.laws.integrals import mean_life
from relgui.model.law import Law
from tests.drawings import BRIDGE, drawn
from tests.spared import project_of, unit, weibull


@pytest.mark.parametrize("seed", range(8))
def test_the_mean_of_exponential_parts_is_exact_and_agrees_with_quadrature(seed):
    chance = random.Random(seed)
    blocks = {each: unit(10 ** chance.uniform(-9, 3)) for each in "ABCD"}
    blocks["B"] |= {"copies": 4, "need": chance.randint(1, 4)}
    life = open_system(project_of(BRIDGE, **blocks, E=unit(Law("fixed", reliability=chance.random())))).life()
    assert life.mean().method.kind == "exact"
    assert life.mean().value == pytest.approx(mean_life(life).value, rel=1e-10)


def test_terms_that_cancel_lose_no_digits():
    mean = open_system(project_of("in>A>out", A=unit(1, copies=100, need=1))).life().mean()
    assert (mean.value, mean.method.kind) == (pytest.approx(sum(1 / i for i in range(1, 101)), rel=1e-15), "exact")


def test_other_laws_and_long_sums_are_integrated():
    for block in (unit(weibull(2, 1), copies=2, need=1), unit(1, copies=1000, need=1)):
        assert open_system(project_of("in>A>out", A=block)).life().mean().method.kind == "numerical"


@pytest.mark.parametrize("seed", range(12))
def test_sub_diagrams_standby_and_shorts_have_an_exact_mean(seed):
    draw = random.Random(seed)

    def block(**more):
        return unit(draw.choice([1, 1, 1 + 1e-12, 2.5, 0.01]), **more)

    shorts = {"short_share": draw.choice([0.1, 0.9])} if seed % 2 else {}
    pair = replace(drawn("in>A>out in>B>out", A=block(**shorts), B=block()), name="Pair")
    inner = {"life": None, "diagram": "Pair", "copies": 2, "need": draw.randint(1, 2)}
    spares = {"A": block(), "B": block(dormant=draw.choice([None, 0.5])), "C": block(), "SW": {"success": 0.9}}
    for project in (
        project_of("in>X>Y>out in>Z>out", pair, X=inner, Y=block(**shorts), Z=block()),
        project_of("in>A>SW>Y>out in>B>SW in>C>SW in>Z>out", **spares, Y=block(**shorts), Z=block()),
    ):
        life = open_system(project).life()
        assert life.mean().method.kind == "exact"
        assert life.mean().value == pytest.approx(mean_life(life).value, rel=1e-9)
