"""Generates a block diagram's Markov graph off the interface thread, and adds it to the project."""

from msgspec.structs import replace
from PySide6.QtCore import QObject

from relgui.analysis.blocks.as_markov import markov_graph_choices
from relgui.core.display import count_text
from relgui.core.problems import InputError
from relgui.edits.projects import free_diagram_name
from relgui.gui.dialogs import CANCEL, ask
from relgui.gui.widgets.job_bar import JobBar
from relgui.gui.workbench import Workbench
from relgui.model.markov import MarkovGraph


class GraphGenerator(QObject):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench, self._document = workbench, workbench.document
        self._bare_project = self._document.bare_project
        self._channel = workbench.jobs.channel(self)
        self._channel.finished.connect(self._add)
        self._channel.failed.connect(self._refuse)
        self._document.replaced.connect(self._channel.cancel)
        self._bar = JobBar(self._channel, "Generating the Markov graph")
        workbench.window.statusBar().addPermanentWidget(self._bar)

    def start(self) -> None:
        self._bare_project = self._document.bare_project
        self._channel.submit(markov_graph_choices, self._bare_project, self._document.diagram.name)

    def _add(self, graphs: list[MarkovGraph]) -> None:
        if (graph := self._chosen(graphs)) is None:
            return
        if self._document.bare_project != self._bare_project:
            self._workbench.notify("The project changed while its Markov graph was generated. Please ask again.")
            return
        name = free_diagram_name(self._document.project, f"{graph.name} (Markov)")
        self._document.apply("Open as Markov graph", replace(graph, name=name), show=name)
        self._workbench.notify(f"'{name}' has {count_text(len(graph.states), 'state')}.")

    def _chosen(self, graphs: list[MarkovGraph]) -> MarkovGraph | None:
        if len(graphs) == 1:
            return graphs[0]
        titles = ("All together", "Spares apart")
        choices = {
            f"{title} ({count_text(len(graph.states), 'state')})": graph
            for title, graph in zip(titles, graphs, strict=True)
        }
        question = "How should the states count the units that are alike?"
        detail = (
            "Together, a state says only how many have failed. Apart, it also says whether they are main units or "
            "spares. The figures of the system are the same."
        )
        return choices.get(ask(self._workbench.window, question, [*choices, CANCEL], detail))

    def _refuse(self, error: InputError) -> None:
        self._workbench.show_error(str(error))
