"""Generates a block diagram's Markov graph off the interface thread, and adds it to the project."""

from msgspec.structs import replace
from PySide6.QtCore import QObject, Qt

from relgui.analysis.blocks.as_markov import is_tangle, markov_graph_choices
from relgui.core.display import count_text
from relgui.core.problems import InputError
from relgui.edits.projects import free_diagram_name
from relgui.gui.dialogs import CANCEL, ask
from relgui.gui.widgets.job_bar import JobBar
from relgui.gui.workbench import Workbench
from relgui.model.blocks import FALLIBLE
from relgui.model.markov import MarkovGraph

SELECTION, WHOLE, TABLES, DRAWING = "The selection", "The whole diagram", "As tables", "As a drawing"


class GraphGenerator(QObject):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench, self._document = workbench, workbench.document
        self._bare_project = self._document.bare_project
        self._of_selection = False
        self._channel = workbench.jobs.channel(self)
        # Queued, so that the progress bar is gone before any question is asked.
        self._channel.finished.connect(self._add, Qt.ConnectionType.QueuedConnection)
        self._channel.failed.connect(self._refuse)
        self._document.replaced.connect(self._channel.cancel)
        self._bar = JobBar(self._channel, "Generating the Markov graph")
        workbench.window.statusBar().addPermanentWidget(self._bar)

    def start(self) -> None:
        diagram, selection = self._document.diagram, self._document.selection
        # A block is often left selected after an edit, so the selection is not taken unasked.
        choosable = {each.id for each in diagram.vertices if each.word in (*FALLIBLE, "gate")}
        answer = WHOLE
        if set() < choosable & selection < choosable and getattr(diagram, "top", None) not in selection:
            question = "Which part should the Markov graph be of?"
            answer = ask(self._workbench.window, question, [SELECTION, WHOLE, CANCEL])
        if answer != CANCEL:
            self._bare_project, self._of_selection = self._document.bare_project, answer == SELECTION
            keys = selection if self._of_selection else ()
            self._channel.submit(markov_graph_choices, self._bare_project, diagram.name, keys)

    def _add(self, graphs: list[MarkovGraph]) -> None:
        if (graph := self._chosen(graphs)) is None or (form := self._form_of(graph)) == CANCEL:
            return
        if self._document.bare_project != self._bare_project:
            self._workbench.notify("The project changed while its Markov graph was generated. Please ask again.")
            return
        name = free_diagram_name(
            self._document.project, f"{graph.name}{', part' if self._of_selection else ''} (Markov)"
        )
        self._document.apply("Open as Markov graph", replace(graph, name=name), show=name)
        if (tables := self._workbench.commands["markov.as_tables"]).isChecked() != (form == TABLES):
            tables.trigger()
        self._workbench.notify(f"'{name}' has {count_text(len(graph.states), 'state')}.")

    def _form_of(self, graph: MarkovGraph) -> str:
        if not is_tangle(graph):
            return DRAWING
        size = f"{count_text(len(graph.states), 'state')} and {count_text(len(graph.transitions), 'transition')}"
        question = f"With {size}, a drawing would be hard to follow. How should the graph be shown?"
        detail = (
            "View > Markov graph as tables changes this later. For a smaller graph, select a part of the diagram first."
        )
        return ask(self._workbench.window, question, [TABLES, DRAWING, CANCEL], detail)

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
