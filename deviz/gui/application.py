"""The Qt application's life, from start to exit."""

import gc
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from deviz import folders
from deviz.gui import pictures, system
from deviz.gui.playback import UNLIMITED
from deviz.gui.warming import warm_up
from deviz.gui.window import Window
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Recording

_SWITCH_SECONDS = 0.0005  # Numba's compiler holds the GIL; the window must get it back soon


def run_application(start: Recorder | Recording | None, screenshot: Path | None) -> int:
    application = _start_qt()
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.freeze()  # what the imports made will stay, and scanning it would stall the window
    collector = GarbageCollector()  # Qt objects must be freed on this thread, not on a worker
    collector.timer.setParent(application)

    window = Window(remember=screenshot is None)
    sys.excepthook = lambda _type, error, _trace: window.notices.report(error)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    window.show()
    if start:
        window.begin(start)
    else:
        with suppress(ValueError):
            warm_up(window.session, window.setup.setup())
    if screenshot:
        _shoot_when_settled(window, screenshot)
    status = application.exec()
    if not window.session.shut_down():
        _exit_now(status)  # a compilation cannot be interrupted
    return status


def _start_qt() -> QApplication:
    """Qt aborts the process if it finds no platform, so its last words become our advice."""
    heard: list[str] = []

    def listen(kind: QtMsgType, _context: object, message: str) -> None:
        heard.append(message)
        if kind == QtMsgType.QtFatalMsg:
            print("deviz:", system.advice(heard[0]), file=sys.stderr)
            _exit_now(1)

    qInstallMessageHandler(listen)
    application = QApplication(["deviz"])
    qInstallMessageHandler(None)
    application.setWindowIcon(QIcon(str(folders.resource("icon.svg"))))
    return application


def _shoot_when_settled(window: Window, path: Path) -> None:
    def check() -> None:
        if problem := window.notices.failure:
            print("deviz:", problem, file=sys.stderr)
            QApplication.exit(1)
        elif window.is_settled():
            pictures.save_png(window, path)
            QApplication.exit(0)

    window.transport.speed.choose(UNLIMITED)
    timer = QTimer(window, interval=100)
    timer.timeout.connect(check)
    timer.start()


def _exit_now(status: int) -> NoReturn:
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
