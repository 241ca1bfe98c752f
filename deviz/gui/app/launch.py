"""Starting the window, or saying why it cannot start. Importing this does not load Qt."""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from deviz.gui.app import system
from deviz.gui.app.warm_up import filling_cache
from deviz.support import folders

if TYPE_CHECKING:
    from deviz.gui.app.application import Start


def launch(start: "Start", screenshot: Path | None = None, *, own_process: bool = False) -> int:
    """Show the window until it is closed, and return the exit status.

    `start` is a run to play or show, a file to open, or a function that is given the window.
    Only with `own_process` may it spawn a process to compile ahead, or end this one abruptly.
    """
    with ExitStack() as stack:
        with qt_loading():
            if own_process and not screenshot:  # spawning would run a calling script again
                stack.enter_context(filling_cache())
            from deviz.gui.app.application import run_application
        if not own_process and not _qt_is_running():
            _try_qt_apart()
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


def _try_qt_apart() -> None:
    """Qt ends a process that cannot reach the display, and this one may be a notebook's kernel."""
    if folders.STANDALONE or not sys.platform.startswith("linux"):
        return
    code = "from PySide6.QtGui import QGuiApplication; QGuiApplication(['deviz'])"
    paths = os.pathsep.join(map(str, sys.path))
    tried = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, errors="replace",
        stdin=subprocess.DEVNULL, env=os.environ | {"PYTHONPATH": paths},
    )  # fmt: skip
    if tried.returncode:
        raise OSError(system.advice(tried.stderr.strip().partition("\n")[0]))


def _qt_is_running() -> bool:
    core = sys.modules.get("PySide6.QtCore")
    return bool(core and core.QCoreApplication.instance())
