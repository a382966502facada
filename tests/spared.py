"""Small systems with switches and repair, and a check of any answer against the simulator."""

import numpy as np
from msgspec.structs import replace

from relgui.analysis.systems import open_system
from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import drawn


def exponential(rate):
    return Law("exponential", rate=rate)


def weibull(shape, scale, **more):
    return Law("weibull", shape=shape, scale=scale, **more)


def gamma(shape, scale=1):
    return Law("gamma", shape=shape, scale=scale)


def unit(life, repair=None, dormant=None, **more):
    """The fields of a block. A bare rate stands for an exponential law."""
    laws = {"life": life, "repair": repair, "dormant": dormant}
    return {key: law if isinstance(law, Law | None) else exponential(law) for key, law in laws.items()} | more


def project_of(text, *others, crews=None, parameters=None, **fields):
    return Project(parameters=parameters or {}, diagrams=(replace(drawn(text, **fields), crews=crews), *others))


def side_by_side(units, gate="SW", crews=None, parameters=None, **settings):
    """A project in which these blocks, B0, B1 and so on, all lead into one switch or voter."""
    text = " ".join(f"in>B{index}>{gate}" for index in range(len(units))) + f" {gate}>out"
    fields = {f"B{index}": each for index, each in enumerate(units)} | {gate: settings}
    return project_of(text, crews=crews, parameters=parameters, **fields)


def simulated(project):
    return open_system(replace(project, diagrams=(replace(project.diagrams[0], simulate=True), *project.diagrams[1:])))


def within_band(value, estimate, low, high):
    """Within twice the 95 % band, which a right answer all but never misses."""
    value, estimate, low, high = map(np.asarray, (value, estimate, low, high))
    return bool(np.all((2 * low - estimate - 1e-9 <= value) & (value <= 2 * high - estimate + 1e-9)))
