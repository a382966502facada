"""The uncertain inputs of a diagram. Each turns standard normal scores into values of its parameters."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from relgui.analysis.life_data.estimates import Estimate, fitted_estimates
from relgui.core.display import count_text
from relgui.core.problems import InputError, shortened
from relgui.core.quantities import Scope
from relgui.core.result import Floats
from relgui.kinds.uncertainty_checks import checked_numbers
from relgui.laws.families import Gamma
from relgui.laws.table import SCORE_95
from relgui.model.diagram import Diagram
from relgui.model.project import Project

_ENOUGH_FAILURES = 10
"""For the large-sample rule that gives a fit its covariance."""


class Input(NamedTuple):
    """One parameter, or those that vary together. `draw` takes and gives a row for each of `names`.

    A `relative` one gives factors on the parameter's value, which may itself follow another draw.
    """

    title: str
    names: tuple[str, ...]
    law: str
    draw: Callable[[Floats], Floats]
    relative: bool = False

    def intervals(self, scope: Scope) -> dict[str, tuple[float, float]]:
        """The 5th and 95th percentiles of each of its parameters."""
        found, axes = {}, np.eye(len(self.names))
        for row, name in enumerate(self.names):
            # A fitted parameter moves with one mixture of the scores.
            slope = self.draw(1e-4 * axes)[row] - self.draw(-1e-4 * axes)[row]
            scores = np.outer(slope / (np.linalg.norm(slope) or 1.0), [-SCORE_95, SCORE_95])
            low, high = self.draw(scores)[row] * (scope.value(name) if self.relative else 1.0)
            found[name] = float(low), float(high)
        return found


def is_uncertain(project: Project, diagram: Diagram) -> bool:
    """Whether the diagram uses an uncertain parameter, or a law that is fitted to failures."""
    if project.uncertainty and not project.uncertainty.keys().isdisjoint(project.parameters_of(diagram)):
        return True
    return any(high is not None for name in project.data_of(diagram) for _, high, _ in project.life_data[name].rows)


def inputs_of(project: Project, diagrams: Sequence[Diagram]) -> list[Input]:
    """Those that these diagrams use: the parameters, then the fits. An InputError names a faulty one."""
    used, scope = {name for diagram in diagrams for name in project.parameters_of(diagram)}, project.scope()
    # A misspelt name would otherwise leave its parameter certain without a word.
    names = [name for name in project.uncertainty if name not in project.parameters]
    names += [name for name in project.parameters if name in used and name in project.uncertainty]
    fits = {each.data: each for diagram in diagrams for each in fitted_estimates(project, diagram)}
    inputs = [parameter_input(project, name, scope) for name in names]
    for name, fit in fits.items():
        law = f"{project.life_data[name].law} law fitted to the life data"
        inputs.append(Input(f"{name} (fit)", fit.parameters, law, partial(_fitted, fit)))
    return inputs


def cautions_on_fits(project: Project, diagrams: Sequence[Diagram]) -> list[str]:
    """Where the band tells less than the whole uncertainty of a fitted law."""
    texts = []
    for name in dict.fromkeys(name for diagram in diagrams for name in project.data_of(diagram)):
        failures = sum(count for _, high, count in project.life_data[name].rows if high is not None)
        if not failures:
            texts.append(f"The rate from '{shortened(name)}' is an upper bound, and is taken as certain.")
        elif failures < _ENOUGH_FAILURES:
            few = count_text(failures, "failure")
            texts.append(f"With only {few} in '{shortened(name)}', the band may be too narrow.")
    return texts


def parameter_input(project: Project, name: str, scope: Scope) -> Input:
    numbers, known = checked_numbers(project, name, scope), project.uncertainty[name]
    if name in project.counting_parameters():
        raise InputError(f"The parameter '{name}' gives a count, which must be whole, so it cannot be uncertain.")
    return Input(name, (name,), str(known), partial(_LAWS[known.law], *numbers), known.law != "uniform")


def _fitted(fit: Estimate, scores: Floats) -> Floats:
    values: Floats = fit.mean[:, None] + np.linalg.cholesky(fit.covariance) @ scores
    values[list(fit.logged)] = np.exp(values[list(fit.logged)])
    return values


def _lognormal(error_factor: float, scores: Floats) -> Floats:
    sigma = math.log(error_factor) / SCORE_95
    return np.exp(sigma * scores - sigma**2 / 2)


def _gamma(shape: float, scores: Floats) -> Floats:
    return Gamma(shape, 1 / shape).time_at(_below(-scores), _below(scores))


def _uniform(low: float, high: float, scores: Floats) -> Floats:
    return low + (high - low) * _below(scores)


def _below(scores: Floats) -> Floats:
    from scipy.special import ndtr

    return ndtr(scores)


_LAWS: dict[str, Callable[..., Floats]] = {"lognormal": _lognormal, "gamma": _gamma, "uniform": _uniform}
