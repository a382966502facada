"""The functions for scripts and notebooks, which `import relgui` offers."""

from relgui.analysis.solve import Solution
from relgui.api.exporting import export
from relgui.api.fitting import fit
from relgui.api.projects import build, load, save
from relgui.api.solving import chance_of_reaching, solve, solve_for
from relgui.core.problems import InputError
from relgui.model.project import Project

__all__ = [
    "InputError",
    "Project",
    "Solution",
    "build",
    "chance_of_reaching",
    "export",
    "fit",
    "load",
    "save",
    "solve",
    "solve_for",
]
