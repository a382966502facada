import pytest

from relgui.gui.results.headline import Headline


@pytest.fixture
def show(workbench, settle):
    def opened(project, panel="plot"):
        workbench.document.reset(project)
        workbench.show_panel(panel)
        settle()
        return workbench.panel(panel)

    return opened


@pytest.fixture
def headline(window):
    return window.findChild(Headline)
