"""Uncertainty, from the project to the percentiles, with nothing compiled or solved beforehand."""

import numpy as np
import pytest
from msgspec.structs import replace

from relgui.analysis.solve import solve
from relgui.model.law import Law
from relgui.model.project import Project
from relgui.model.uncertainty import Uncertainty
from tests.analysis.test_uncertainty import fitted
from tests.benchmarks.test_blocks import forget
from tests.drawings import drawn


def test_30_blocks_with_10_uncertain_rates(benchmark):
    ends = ["in", *(f"J{stage}" for stage in range(1, 10)), "out"]
    blocks = {f"P{stage}{place}": stage for stage in range(10) for place in "abc"}
    diagram = drawn(
        " ".join(f"{ends[stage]}>{id}>{ends[stage + 1]}" for id, stage in blocks.items()),
        **{id: {"life": Law("exponential", rate=f"lam{stage}")} for id, stage in blocks.items()},
        **{id: {"type": "junction"} for id in ends[1:-1]},
    )
    rates = {f"lam{stage}": 1 / (1000 + 111 * stage) for stage in range(10)}
    uncertainty = dict.fromkeys(rates, Uncertainty("lognormal", 2))
    project = Project(parameters=rates, diagrams=(diagram,), uncertainty=uncertainty)
    solution = benchmark.pedantic(solve, (project,), {"uncertainty": True}, setup=forget, rounds=5, warmup_rounds=1)
    assert [spread.error <= 0.01 for spread in solution.uncertainty.values()] == [True] * 3
    assert benchmark.stats["min"] < 0.5


def test_three_repaired_pumps_with_a_fitted_life(benchmark):
    project = fitted()[0]
    pump = {"life": project.life_data["Pump"].law_in("h"), "repair": Law("exponential", mean=24)}
    project = replace(project, diagrams=(drawn("in>A>out in>B>out in>C>out", A=pump, B=pump, C=pump),))
    arguments = project, None, ["unavailability"], np.array([2000.0, 5000.0, 10000.0])
    solution = benchmark.pedantic(solve, arguments, {"uncertainty": True}, setup=forget, rounds=1)
    assert solution.uncertainty["unavailability"].error == pytest.approx(0, abs=0.01)
