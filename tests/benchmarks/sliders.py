"""From a slider's move to the picture: xvfb-run python -m tests.benchmarks.sliders"""

import time

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject

from deviz.gui.app.application import opened_window, pause
from deviz.gui.features.main_plots.feature import MainPlots
from deviz.gui.features.run_setup.feature import RunSetup
from deviz.gui.plots.time_plot import TimePlot
from tests.benchmarks.measuring import finish, report


class Painted(QObject):
    """Ends the loop once every plot has been painted with the new run."""

    def __init__(self, window):
        super().__init__()
        self.model, self.loop, self.waiting = window.model, QEventLoop(), set()
        cards = window.feature(MainPlots).cards
        plots = [plot for card in cards.values() for plot in card.findChildren(TimePlot)]
        self.plots = {
            plot.viewport(): plot for plot in (*plots, *cards["population"].panes.values())
        }
        for viewport in self.plots:
            viewport.installEventFilter(self)

    def seconds(self, change):
        run, started = self.model.runs.current, time.perf_counter()
        self.version, self.waiting = run.version + 1, set(self.plots)
        change()
        self.loop.exec()
        return time.perf_counter() - started

    def eventFilter(self, viewport, event):
        if event.type() == QEvent.Type.Paint and viewport in self.waiting:
            plot, run = self.plots[viewport], self.model.runs.current
            drawn = (
                plot._inputs[0][0][0][1]
                if isinstance(plot, TimePlot)
                else run.scene.request.version
            )
            if drawn == self.version:
                self.waiting.remove(viewport)
                if not self.waiting:
                    self.loop.quit()  # after this paint
        return False


def milliseconds(algorithm, name):
    with opened_window(remember=False) as window:
        model, panel = window.model, window.feature(RunSetup).panel
        window.feature(RunSetup).restore([algorithm, "rastrigin", "2", "", "1"])
        panel.start()
        while model.runs.is_computing or not window.is_settled():
            model.playback.stop_at(400)
            pause(100)
        painted, times = Painted(window), []
        model.tuning.grab()
        for value in np.linspace(0.31, 0.99, 35):
            times.append(painted.seconds(lambda value=value: model.tuning.move(name, value)))
            pause(37)
        return 1000 * np.array(times)


if __name__ == "__main__":
    for algorithm, name in (("de", "F"), ("jso", "p")):
        times = milliseconds(algorithm, name)
        report(
            f"{algorithm} on Rastrigin at D = 2, {name}: median",
            np.median(times),
            "ms",
            at_most=100,
        )
        report("  nine in ten within", np.quantile(times, 0.9), "ms")
    finish()
