import gc

from relgui.gui.collecting import Collector


def test_loaded_libraries_are_passed_over_and_python_collects_again_afterwards(qtbot, qapp):
    collector = Collector(qapp)
    qtbot.waitUntil(lambda: gc.get_freeze_count() > 0)
    assert not gc.isenabled()
    collector.close()
    assert gc.isenabled()
