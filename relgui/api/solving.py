"""The measures of a diagram."""

from collections.abc import Iterable, Mapping

from relgui.analysis import reaching
from relgui.analysis import solve as solving
from relgui.analysis.choose.target import Target, solved_for
from relgui.analysis.solve import Solution
from relgui.api.arguments import measures_in, times_in, with_parameters
from relgui.core.expressions import Quantity
from relgui.core.problems import InputError
from relgui.model.project import Project


def solve(
    project: Project,
    show: str | Iterable[str] | None = None,
    *,
    at: Quantity | Iterable[Quantity] | None = None,
    diagram: str | None = None,
    parameters: Mapping[str, Quantity] | None = None,
    against: str | None = None,
    uncertainty: bool = False,
) -> Solution:
    """The measures named in `show`, as `relgui solve` gives them. An InputError says what stops the solution."""
    project = with_parameters(project, parameters)
    return solving.solve(project, diagram, measures_in(show), times_in(project, at), against, uncertainty=uncertainty)


def solve_for(
    project: Project,
    parameter: str,
    measure: str,
    *,
    at_most: float | None = None,
    at_least: float | None = None,
    between: tuple[float, float] | None = None,
    at: Quantity | None = None,
    diagram: str | None = None,
) -> list[tuple[float, float]]:
    """The stretches of a parameter in which a measure meets a target, as `relgui solve-for` gives them."""
    if len(values := [each for each in (at_most, at_least) if each is not None]) != 1:
        raise InputError("Give either at_most or at_least.")
    target = Target(float(values[0]), at_most is not None)
    return solved_for(project, parameter, measure, target, between=between, at=at, diagram=diagram).ranges


def chance_of_reaching(project: Project, first: str, second: str, *, diagram: str | None = None) -> float:
    """The chance that a Markov graph is in the state `first` before it is ever in `second`. Both are ids."""
    return reaching.chance_of_reaching(project, diagram, first, second).value
