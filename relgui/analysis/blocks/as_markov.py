"""A block diagram as a Markov graph that can be drawn and edited."""

from msgspec.structs import replace

from relgui.analysis.systems import open_system
from relgui.core.problems import InputError
from relgui.edits.items import fresh_id
from relgui.kinds.placing import is_drawable, laid_out
from relgui.model.diagram import Note
from relgui.model.markov import MarkovGraph
from relgui.model.project import Project
from relgui.solvers.component_system import ComponentSystem
from relgui.solvers.solver import NotCoveredError
from relgui.solvers.state_space.graphs import markov_graph_of
from relgui.system.model import SystemModel


def as_markov_graph(project: Project, name: str) -> MarkovGraph:
    """It has the name of the block diagram, and is laid out unless it is too large to draw."""
    system = open_system(project, name)
    if not isinstance(system, ComponentSystem):
        raise InputError(f"Diagram '{name}' is a Markov graph already.")
    try:
        graph = replace(markov_graph_of(system.model, system.scope), mission_time=system.diagram.mission_time)
    except NotCoveredError as reason:
        raise InputError(f"Diagram '{name}' cannot be opened as a Markov graph: {reason}.") from None
    if not is_drawable(graph):
        return graph
    note = Note(fresh_id("note", {state.id for state in graph.states}), _explanation(name, system.model))
    return laid_out(replace(graph, notes=(note,)))


def _explanation(name: str, model: SystemModel) -> str:
    sentences = [f"Generated from '{name}'. Later changes to either do not reach the other."]
    if any(group.delay.value for _, group in model.all_groups()):
        sentences.append("Here R(t) includes repair, and ends at the first switch-over.")
    elif model.repairable:
        sentences.append("Here R(t) and the MTTF include repair.")
    return " ".join(sentences)
