"""The real window's start, frame rate and memory: xvfb-run python -m tests.benchmarks.window

Each figure comes from a new process, which starts the window as the `deviz` command does.
"""

import json
import sys
import tempfile
import time

import psutil

from tests.benchmarks.measuring import finish, in_new_process, peak_megabytes, report

MEMORY_CAP = 1500  # MB, as docs/performance.md states


def drive(started, function, dim, budget, algorithms, watch_seconds, scenario):
    from PySide6.QtCore import QEvent, QObject, QTimer
    from PySide6.QtWidgets import QApplication

    from deviz.algorithms import ALGORITHMS
    from deviz.cli import main
    from deviz.gui.app import application
    from deviz.gui.features.main_plots.feature import MainPlots
    from deviz.gui.features.playback.feature import PlaybackControls
    from deviz.gui.features.projector.feature import Projector
    from deviz.gui.features.run_list.feature import Runs
    from deviz.gui.features.run_setup.feature import RunSetup

    figures, paints = {"compiling": 0}, []

    class Watcher(QObject):
        def eventFilter(self, _, event):
            if event.type() == QEvent.Type.Paint:
                paints.append(time.time())
            return False

    def script(window):
        watcher = Watcher()
        window.feature(RunSetup).panel.run.installEventFilter(watcher)
        while not paints:
            yield
        window.feature(RunSetup).panel.run.removeEventFilter(watcher)
        figures["up"] = paints[0] - started
        window.feature(RunSetup).restore([algorithms[0], function, str(dim), str(budget), "1"])
        pressed = time.time()
        window.feature(RunSetup).panel.run.click()
        model = window.model
        while not (model.runs.focus and model.runs.focus.scene):
            figures["compiling"] |= (
                "Compiling" in window.feature(PlaybackControls).bar.status.text()
            )
            yield
        figures["first"] = time.time() - pressed
        while model.runs.focus.recording.length < 2:
            yield
        figures["moving"] = time.time() - pressed
        for other in algorithms[1:]:
            window.feature(Runs).compare_with(ALGORITHMS[other])
            while not model.runs.focus:
                yield
        while len(algorithms) > 1 and model.runs.is_computing:
            yield
        yield
        scatter = window.feature(MainPlots).cards["population"]
        if scenario == "projector":
            window.feature(Projector).toggle()
            scatter = window.feature(Projector).shown.grid.cards["population"]
            while not scatter.panes:
                yield
        for view in ("coordinates", "parallel", "payoff", "share", "findings") * (
            scenario == "views"
        ):
            model.requests.view.emit(view)
            yield
        for layer in ("trails", "steps", "cloud") * (scenario == "views"):
            model.view.toggle_layer(layer)
        paints.clear()
        scatter.panes[model.runs.focus].viewport().installEventFilter(watcher)
        model.playback.seek(0)
        beats = [time.time()]
        while beats[-1] < beats[0] + watch_seconds:
            yield
            beats.append(time.time())
        figures["rate"] = len(paints) / max(watch_seconds, 1)
        figures["stall"] = max((b - a for a, b in zip(beats, beats[1:], strict=False)), default=0)  # noqa: RUF007
        while model.runs.is_computing:
            yield
        model.playback.seek(model.playback.reach)
        while not window.is_settled():
            yield
        resident = []
        for seed in range(200 * (scenario == "repeat")):
            window.feature(RunSetup).panel.seed.setText(str(seed))
            window.feature(RunSetup).panel.run.click()
            while model.runs.is_computing or not model.runs.current.scene:
                yield
            resident.append(psutil.Process().memory_info().rss / 2**20)
        if resident:
            print(resident[49], resident[-1])
            QApplication.exit(0)
            return
        assert not window.notices.failure, window.notices.failure
        print(
            *(figures[name] for name in ("up", "first", "moving", "compiling", "rate", "stall")),
            peak_megabytes(),
        )
        QApplication.exit(0)

    class Driven(application.MainWindow):
        def show(self):
            super().show()
            sys.excepthook = lambda *error: (sys.__excepthook__(*error), QApplication.exit(1))
            steps, timer = script(self), QTimer(self, interval=8)
            timer.timeout.connect(lambda: next(steps, None))
            timer.start()

    application.MainWindow = Driven
    return main([])


def measure(
    function, dim, budget="", algorithms=("jso",), watch_seconds=0, scenario="", **environment
):
    with tempfile.TemporaryDirectory() as settings:
        job = json.dumps([time.time(), function, dim, budget, algorithms, watch_seconds, scenario])
        return in_new_process(
            "tests.benchmarks.window", job, DEVIZ_CONFIG_DIR=settings, **environment
        )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        sys.exit(drive(*json.loads(sys.argv[1])))
    with tempfile.TemporaryDirectory() as cache:
        _, cold, moving, compiling, *_ = measure("rastrigin", 10, DEVIZ_CACHE_DIR=cache)
        up, warm, *_ = measure("rastrigin", 10, DEVIZ_CACHE_DIR=cache)
    report("window up", up, "s", at_most=2)
    report("first plot, cold cache", cold, "s", at_most=8)
    report("first generation after it, cold cache", moving, "s")
    report('"Compiling" shown meanwhile (1 is yes)', compiling, "", at_least=1)
    report("first plot, warm cache", warm, "s", at_most=1)

    for moment in ("compiling", "running", "paused"):
        with tempfile.TemporaryDirectory() as folder:
            cache = {"DEVIZ_CACHE_DIR": folder} if moment == "compiling" else {}
            (closed,) = in_new_process(
                "tests.gui.app.closing", moment, DEVIZ_CONFIG_DIR=folder, **cache
            )
            report(f"exit after closing while {moment}", time.time() - closed, "s", at_most=2)

    measure("cec2017:5", 10, 5000)  # compiles
    *_, rate, stall, memory = measure("cec2017:5", 100, watch_seconds=10)
    report("jSO at D = 100: frames a second", rate, "", at_least=58)
    report("jSO at D = 100: longest stall", 1000 * stall, "ms")
    report("jSO at D = 100, a million evaluations: memory", memory, "MB", at_most=600)
    report("ten million: memory", measure("cec2017:5", 100, 10**7)[-1], "MB", at_most=MEMORY_CAP)
    *_, memory = measure("cec2017:5", 100, 10**7, watch_seconds=10, scenario="views")
    report("the same with all views and layers", memory, "MB", at_most=MEMORY_CAP)
    report(
        "jSO on CEC2010 F5, D = 1000: memory",
        measure("cec2010:5", 1000)[-1],
        "MB",
        at_most=MEMORY_CAP,
    )
    six = ("jso", "dish", "l-shade", "ilshade-rsp", "eblshade", "fd-de")
    *_, rate, stall, _ = measure("cec2017:5", 100, algorithms=six, watch_seconds=10)
    report("six runs at D = 100: frames a second", rate, "", at_least=45)
    report("six runs at D = 100: longest stall", 1000 * stall, "ms", at_most=100)
    *_, rate, stall, _ = measure("cec2017:5", 30, watch_seconds=10, scenario="projector")
    report("projector, four plots at D = 30: frames a second", rate, "", at_least=30)
    report("projector: longest stall", 1000 * stall, "ms")
    early, late = measure("rastrigin", 10, scenario="repeat")
    report("memory after 50 runs", early, "MB")
    report("memory after 200 runs", late, "MB", at_most=round(1.05 * early))
    finish()
