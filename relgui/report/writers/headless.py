"""Drawing without a display."""

import os
import sys

from PySide6.QtCore import QLoggingCategory
from PySide6.QtGui import QFont, QFontMetrics, QGuiApplication

from relgui.core.problems import InputError


def ensure_application() -> None:
    """Start a Qt application unless there is one, since fonts need it."""
    if (running := QGuiApplication.instance()) is None:
        # A desktop's theme plugin would look for a display.
        os.environ.pop("QT_QPA_PLATFORMTHEME", None)
        # For a script without a font, Qt would print a line about every font that it tried.
        QLoggingCategory.setFilterRules("qt.text.font.db=false")
        # On Windows and macOS only the native platform finds the fonts.
        QGuiApplication(["relgui"] if sys.platform in ("win32", "darwin") else ["relgui", "-platform", "offscreen"])
    elif not isinstance(running, QGuiApplication):
        raise InputError("Cannot draw: this program runs a Qt application without graphics.")


def letters_without_font(text: str) -> str:
    """The letters of the text that would be drawn as boxes."""
    metrics = QFontMetrics(QFont())
    return "".join(each for each in dict.fromkeys(text) if each.isalpha() and not metrics.inFontUcs4(ord(each)))
