"""Starting the window, or saying why it cannot start. Importing this does not load Qt."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from deviz.gui.app import system

if TYPE_CHECKING:
    from deviz.gui.app.application import Start


def launch(start: "Start", screenshot: Path | None = None, *, own_process: bool = False) -> int:
    """Show the window until it is closed, and return the exit status.

    `start` is a run to play or show, a file to open, or a function that is given the window.
    Only with `own_process` may it spawn a process to compile ahead, or end this one abruptly.
    """
    with qt_loading():
        from deviz.gui.app.application import run_application
    return run_application(start, screenshot, own_process)


@contextmanager
def qt_loading() -> Iterator[None]:
    """For the first import of the window's modules."""
    if threading.current_thread() is not threading.main_thread():
        raise ValueError("The window can be opened only from the main thread.")
    if system.lacks_display() and not _qt_is_running():
        raise OSError(system.NO_DISPLAY)
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    try:
        yield
    except ImportError as error:
        raise OSError(system.advice(str(error))) from None


def _qt_is_running() -> bool:
    core = sys.modules.get("PySide6.QtCore")
    return bool(core and core.QCoreApplication.instance())
