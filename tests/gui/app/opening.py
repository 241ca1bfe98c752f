"""Open the window, send it a file as macOS does, and print the title of the lesson that opens."""

import sys

from pyqtgraph import ViewBox
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from deviz.gui.app.application import opened_window, pause

if __name__ == "__main__":
    with opened_window(remember=False) as window:
        QApplication.sendEvent(QApplication.instance(), QFileOpenEvent(sys.argv[1]))
        for _ in range(600):
            pause(100)
            if window.context.progress.lesson or window.notices.failure:
                break
        print(window.notices.failure or window.context.progress.lesson.title)
    assert all(map(isValid, ViewBox.AllViews))  # PySide6 6.8 would warn of the others at exit
