"""The Qt application's life, from start to exit."""

import gc
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NoReturn

from pyqtgraph import ViewBox
from pyqtgraph.Qt import isQObjectAlive
from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import (
    QEvent,
    QEventLoop,
    QObject,
    QTimer,
    QtMsgType,
    Signal,
    qInstallMessageHandler,
)
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from deviz.gui.app import system
from deviz.gui.app.main_window import MainWindow
from deviz.gui.app.warm_up import warm_up
from deviz.gui.model.playback import UNLIMITED
from deviz.gui.plots import pictures
from deviz.gui.widgets.notices import show_fatal
from deviz.recording.comparison_file import Comparison
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Recording
from deviz.support import folders
from deviz.support.errors import describe
from deviz.support.interrupts import TERMINATING, handling

Start = Recorder | Recording | Comparison | Path | Callable[[MainWindow], object] | None

_SWITCH_SECONDS = 0.0005  # Numba's compiler holds the GIL; the window must get it back soon


class _Application(QApplication):
    file_opened = Signal(str)  # macOS sends a double-clicked file as an event, not as an argument

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_opened.emit(event.file())
            return True
        return super().event(event)


class _WindowLoop(QEventLoop):
    """Runs until the window is closed. The application's own loop may be a calling program's."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window = window
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Close:
            QTimer.singleShot(0, self, self._end_if_closed)
        return False

    def _end_if_closed(self) -> None:
        if not self._window.isVisible():  # it may have refused
            self.quit()


def run_application(start: Start, screenshot: Path | None, own_process: bool) -> int:
    with ExitStack() as stack:
        try:
            window = stack.enter_context(opened_window(remember=screenshot is None))
        except Exception as error:
            if own_process and not screenshot and QApplication.instance():
                show_fatal(error)  # a launch from a menu has no terminal to complain in
            raise
        if own_process:
            stack.enter_context(_closing_on(TERMINATING, window))
        loop = _WindowLoop(window)
        _begin(window, start)
        if screenshot:
            _shoot_when_settled(window, screenshot, loop)
        status = loop.exec()
        ended = window.model.shut_down()
        if own_process and not ended:
            _exit_now(status)  # a compilation cannot be interrupted
    return status


@contextmanager
def opened_window(remember: bool) -> Iterator[MainWindow]:
    """The window on screen. Afterwards it is gone, and the interpreter is as it was."""
    with ExitStack() as undo:
        application = _application(undo)
        _tune_interpreter(undo)
        window = MainWindow(remember=remember)
        undo.callback(_dispose, window)
        window.setWindowIcon(QIcon(str(folders.resource("icon.svg"))))
        undo.callback(setattr, sys, "excepthook", sys.excepthook)
        sys.excepthook = lambda _type, error, _trace: window.notices.report(error)
        undo.enter_context(_closing_on([signal.SIGINT], window))
        if isinstance(application, _Application):
            opening = application.file_opened.connect(
                lambda path: window.model.requests.file.emit(Path(path))
            )
            undo.callback(QObject.disconnect, opening)
        window.show()
        yield window


def _closing_on(signals: Iterable[int], window: MainWindow) -> AbstractContextManager[None]:
    # Not at once, since Python may run the handler halfway through a paint.
    return handling(signals, lambda _: QTimer.singleShot(0, window, window.close))


def pause(milliseconds: int) -> None:
    """Let an opened window work for a while."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop, loop.quit)
    loop.exec()


def platform() -> str:
    return QApplication.platformName()


def _application(undo: ExitStack) -> QApplication:
    application = QApplication.instance() or _start_qt()
    if not isinstance(application, QApplication):
        raise ValueError("The window cannot open, since this program runs Qt without widgets.")
    if not isinstance(application, _Application):  # a theme would restyle the caller's windows
        if not application.styleSheet():
            undo.callback(application.setStyle, application.style().name())
        undo.callback(application.setPalette, application.palette())
        undo.callback(application.setStyleSheet, application.styleSheet())
    return application


def _start_qt() -> QApplication:
    """Qt aborts the process if it finds no platform, so its last words become our advice."""
    heard: list[str] = []

    def listen(kind: QtMsgType, _context: object, message: str) -> None:
        heard.append(message)
        if kind == QtMsgType.QtFatalMsg:
            print("deviz:", system.advice(heard[0]), file=sys.stderr)
            _exit_now(1)

    qInstallMessageHandler(listen)
    application = _Application(system.qt_arguments())
    qInstallMessageHandler(None)
    application.setDesktopFileName("deviz")  # by which a dock finds the menu entry and its icon
    application.setWindowIcon(QIcon(str(folders.resource("icon.svg"))))
    return application


def _tune_interpreter(undo: ExitStack) -> None:
    undo.callback(sys.setswitchinterval, sys.getswitchinterval())
    sys.setswitchinterval(_SWITCH_SECONDS)
    if gc.isenabled():
        undo.callback(gc.enable)
    if not gc.get_freeze_count():
        undo.callback(gc.unfreeze)
        gc.freeze()  # what the imports made will stay, and scanning it would stall the window
    undo.callback(gc.collect)
    collector = GarbageCollector()  # Qt objects must be freed on this thread, not on a worker
    undo.callback(lambda: collector.timer.stop())


def _begin(window: MainWindow, start: Start) -> None:
    if isinstance(start, Path):
        window.model.requests.file.emit(start)
    elif isinstance(start, Comparison):
        window.model.requests.comparison.emit(start)
    elif callable(start):
        start(window)
    elif start:
        window.model.begin(start)
    else:
        with suppress(ValueError):
            warm_up(window.model.tasks.pictures, window.model.next_run.setup())


def _dispose(window: MainWindow) -> None:
    window.hide()
    while not window.model.shut_down():
        pass  # each call waits a while
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    # At exit pyqtgraph disconnects each view that it knows, and PySide6 6.8 warns of deleted ones.
    for view in [view for view in ViewBox.AllViews if not isQObjectAlive(view)]:
        del ViewBox.AllViews[view]


def _shoot_when_settled(window: MainWindow, path: Path, loop: QEventLoop) -> None:
    def check() -> None:
        if not window.notices.failure and window.is_settled():
            try:
                pictures.save_png(window, path)
                loop.exit(0)
            except OSError as error:
                window.notices.fail(describe(error))
        if problem := window.notices.failure:
            print("deviz:", problem, file=sys.stderr)
            loop.exit(1)

    window.model.playback.set_speed(UNLIMITED)
    timer = QTimer(window, interval=100)
    timer.timeout.connect(check)
    timer.start()


def _exit_now(status: int) -> NoReturn:
    for child in multiprocessing.active_children():
        child.kill()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
