"""Why a diagram cannot be shown as one of the other kind."""

from relgui.analysis.systems import find_problems
from relgui.core.problems import InputError
from relgui.kinds.checked import raise_first_error
from relgui.model.project import Project


def raise_unless_sound(project: Project, name: str, what: str) -> None:
    try:
        raise_first_error(find_problems(project, name))
    except InputError as error:
        raise refusal(name, what, str(error)) from None


def refusal(name: str, what: str, cause: str) -> InputError:
    return InputError(f"Diagram '{name}' cannot be shown as a {what}. {cause}")
