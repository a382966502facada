"""Jobs for the tests of worker processes, which must be able to import them."""

import time

from relgui.core.progress import report
from relgui.model.project import Project


def read(text):
    return Project().scope().value(text)


def in_stages():
    yield "first"
    time.sleep(0.06)
    report("Counting", 0.5)
    yield "second"
