"""A program that opens the window twice, and checks that it is left as it was."""

import gc
import signal
import sys

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QLabel

from deviz.gui.app.launch import launch
from deviz.recording.recorder import Recorder
from deviz.selftest.checking import short_run


def state():
    handlers = sys.excepthook, signal.getsignal(signal.SIGINT)
    return *handlers, sys.getswitchinterval(), gc.isenabled(), gc.get_freeze_count()


def run_hide_and_close(window):
    def close():
        closed.append(window.model.runs.current.number)
        window.close()

    window.model.begin(Recorder(short_run()))
    QTimer.singleShot(0, window.hide)  # as for a projector, which must not end the call
    QTimer.singleShot(50, window.show)
    QTimer.singleShot(100, close)


def open_twice():
    before = state()
    for count in (1, 2):
        assert launch(run_hide_and_close) == 0
        assert len(closed) == count and state() == before
        assert not [w for w in QApplication.topLevelWidgets() if w.inherits("QMainWindow")]
    print("returned")


def as_host():
    def looks():
        return host.styleSheet(), host.style().name(), host.palette().window().color()

    def work():
        try:
            before = looks()
            open_twice()
            assert looks() == before and own.isVisible()
        finally:
            QTimer.singleShot(0, lambda: host.exit(7))

    host = QApplication([])
    host.setStyle("Windows")
    own = QLabel("the caller's window")
    own.show()
    QTimer.singleShot(0, work)
    assert host.exec() == 7


def interrupt():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits SIG_IGN

    def press_ctrl_c(window):
        signal.raise_signal(signal.SIGINT)
        assert window.isVisible()  # whatever was interrupted may still be using it

    assert launch(press_ctrl_c) == 0
    print("returned")


closed = []
if __name__ == "__main__":
    {"script": open_twice, "host": as_host, "interrupt": interrupt}[sys.argv[1]]()
