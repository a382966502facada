"""What is wrong with the uncertainty of a project's parameters."""

from collections.abc import Iterator

from relgui.core.problems import InputError, Problem, located, shortened, suggestion
from relgui.core.quantities import NoValueError, Scope
from relgui.model.project import Project


def checked_numbers(project: Project, name: str, scope: Scope) -> list[float]:
    """The values of the keys of a parameter's uncertainty. An InputError names the parameter."""
    with located(f"The uncertainty of '{shortened(name)}'"):
        if name not in project.parameters:
            raise InputError(f"the project has no such parameter.{suggestion(name, project.parameters)}")
        if data := project.fitted_parameters().get(name):
            raise InputError(f"it is fitted to the life data '{shortened(data)}', which give it one already.")
        return project.uncertainty[name].numbers(name, scope)


def uncertainty_problems(project: Project, scope: Scope) -> Iterator[Problem]:
    """Warnings only, since the ordinary results use the values."""
    for name, known in project.uncertainty.items():
        try:
            numbers = checked_numbers(project, name, scope)
        except NoValueError:
            continue
        except InputError as error:
            yield Problem("warning", str(error))
            continue
        if known.law == "uniform" and not numbers[0] <= (value := scope.value(name)) <= numbers[1]:
            cause = f"its value {value:.6g} lies outside its range, {numbers[0]:.6g} to {numbers[1]:.6g}."
            yield Problem("warning", f"The uncertainty of '{name}': {cause} The range does not follow the value.")
