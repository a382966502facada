"""Small projects whose results are known in closed form."""

from relgui.analysis.systems import checked, open_system
from relgui.kinds.placing import with_positions
from relgui.model.law import Law
from relgui.model.markov import MarkovGraph, State, Transition
from relgui.model.project import Project
from tests.drawings import drawn

LIFE = {"life": Law("exponential", rate="lam")}
REPAIRED = {**LIFE, "repair": Law("exponential", rate="mu")}
LAM, MU = 0.001, 0.1


def project_of(*diagrams, **parameters):
    return Project(parameters={"lam": LAM, "mu": MU, **parameters}, diagrams=diagrams)


def pair(first=LIFE, second=LIFE, **parameters):
    """Two blocks in parallel."""
    return project_of(drawn("in>A>out in>B>out", A=first, B=second), **parameters)


def unit(label="Working", time="continuous", **parameters):
    """One unit that fails and is repaired, and earns 5 while it is up."""
    key = "rate" if time == "continuous" else "probability"
    states = (State("up", label, initial=1, rewards={"output": 5}), State("down", up=False))
    arrows = (Transition("up", "down", **{key: "lam"}), Transition("down", "up", **{key: "mu"}))
    return project_of(with_positions(MarkovGraph("Unit", time, states=states, transitions=arrows)), **parameters)


def ladder(count):
    """A birth-death chain whose last state is down."""
    states = tuple(State(f"S{n}", initial=int(n == 0), up=n < count - 1) for n in range(count))
    arrows = [Transition(f"S{n}", f"S{n + 1}", rate="lam") for n in range(count - 1)]
    arrows += [Transition(f"S{n + 1}", f"S{n}", rate="mu") for n in range(count - 1)]
    return project_of(with_positions(MarkovGraph("Ladder", states=states, transitions=tuple(arrows))), lam=0.08)


def freshly_opened(project):
    """Its first diagram's system, with nothing solved yet."""
    checked.cache_clear()
    return open_system(project)
