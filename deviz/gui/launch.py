"""Starting the window, or saying why it cannot start. Importing this does not load Qt."""

import os
from pathlib import Path

from deviz.gui import system
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Recording

# What a first launch offers: every slice of it shows the grid of minima that the population finds.
FIRST_FUNCTION = "rastrigin"
FIRST_SEED = 1


def launch(start: Recorder | Recording | None, screenshot: Path | None) -> int:
    if system.lacks_display():
        raise OSError(system.NO_DISPLAY)
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    try:
        from deviz.gui.application import run_application
    except ImportError as error:
        raise OSError(system.advice(str(error))) from None
    return run_application(start, screenshot)
