from copy import deepcopy

from relgui.model.law import Law


def test_a_law_survives_the_reduction_that_carries_it_to_a_job():
    law = Law("competing", parts=[Law("weibull", shape=2, scale="eta"), Law("exponential", rate=1e-3)])
    copy = deepcopy(law)
    assert copy is not law
    assert (copy.kind, copy.items) == (law.kind, law.items)
