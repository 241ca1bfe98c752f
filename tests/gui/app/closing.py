"""Start a long run, and close the window at a given moment. It prints when it closed."""

import sys
import time

from PySide6.QtCore import QTimer

from deviz.cli import main
from deviz.gui.app import application
from deviz.gui.widgets.playback_bar import PlaybackBar

MOMENTS = {
    "compiling": lambda window: "Compiling" in window.findChild(PlaybackBar).status.text(),
    "running": lambda window: window.model.runs.focus and window.model.runs.is_computing,
    "paused": lambda window: window.model.runs.focus and not window.model.playback.toggle(),
}


class Closing(application.MainWindow):
    def show(self):
        super().show()
        self.model.frame.connect(self.consider)

    def consider(self):
        if self.isVisible() and MOMENTS[sys.argv[1]](self):
            print(time.time())
            QTimer.singleShot(0, self.close)


if __name__ == "__main__":
    application.MainWindow = Closing
    sys.exit(main(["gui", "--dim", "100", "--max-evals", "3e7"]))
