"""Questions that go wrong in a worker process, which must be able to import them."""

import os
import time

from relgui.analysis.overview.figures import group_figures
from relgui.core.problems import TooDenseError
from relgui.core.progress import report


def too_dense(system):
    if not system.diagram.simulate:
        raise TooDenseError("The diagram is too dense to solve exactly.")
    return system.traits


def endless_mean(system, group, *more):
    while group == "mean_life":
        report("simulating", 0.25)
        time.sleep(0.02)
    return group_figures(system, group, *more)


def crashing_mean(system, group, *more):
    return os._exit(1) if group == "mean_life" else group_figures(system, group, *more)


def endless_first_failure(system, group, *more):
    return endless_mean(system, "mean_life") if group == "mean_first_failure" else group_figures(system, group, *more)
