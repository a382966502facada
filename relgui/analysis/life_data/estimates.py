"""How well a project's fitted parameters are known."""

import math
from typing import NamedTuple

import numpy as np

from relgui.core.result import Floats
from relgui.core.units import unit_factor
from relgui.edits.life_data import set_aside
from relgui.laws.fitting.sample import Sample
from relgui.laws.table import LAWS
from relgui.model.diagram import Diagram
from relgui.model.project import Project


class Estimate(NamedTuple):
    """The parameters of one data set's fit, which are jointly normal: on its logarithm, each one that is `logged`.

    The values are bare numbers in the project's unit of time, so a draw can take a parameter's place as it is.
    """

    data: str
    parameters: tuple[str, ...]
    logged: tuple[bool, ...]
    mean: Floats
    covariance: Floats


def fitted_estimates(project: Project, diagram: Diagram | None = None) -> list[Estimate]:
    """One for each fit of the project, or for each that the diagram uses.

    A parameter that was given another value for this run is left out, and so is a rate that is only an upper bound.
    """
    if not project.life_data:
        return []
    from relgui.laws.fitting.fit import fit_law, is_logged

    estimates = []
    for name in project.life_data if diagram is None else project.data_of(diagram):
        data, others = project.life_data[name], set_aside(project, name)
        kept = [key for key, each in data.parameters.items() if each not in others]
        if not kept or data.law is None or not (sample := Sample.of(data.rows)).failures:
            continue
        fit, unit = fit_law(sample, data.law), float(unit_factor(data.time_unit or "h", project.time_unit))
        places = [list(fit.values).index(key) for key in kept]
        sizes = [unit ** (LAWS[data.law].keys[key].domain.time_power or 0) for key in kept]
        logged = tuple(map(is_logged, kept))
        factors, shifts = np.where(logged, 1, sizes), np.where(logged, list(map(math.log, sizes)), 0)
        mean, covariance = fit.estimate[places] * factors + shifts, fit.covariance[np.ix_(places, places)]
        names = tuple(data.parameters[key] for key in kept)
        estimates.append(Estimate(name, names, logged, mean, covariance * np.outer(factors, factors)))
    return estimates
