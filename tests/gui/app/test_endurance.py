"""The window under long and careless use."""

import gc
import random
import re
import sys

import psutil
import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtWidgets import QApplication, QDialog

from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.gui.features.playback.feature import PlaybackControls
from deviz.gui.plots.plot import Plot
from deviz.recording import run_file
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch, Recording
from tests.recording.making import record
from tests.reference import ROOT

Key, SHIFT = Qt.Key, Qt.KeyboardModifier.ShiftModifier
FUNCTIONS = [("sphere", 1), ("himmelblau", 2), ("spring", 3), ("cec2017:11", 10), ("ackley", 30)]
REFUSALS = "At most 6|Start or open|budget of 8|Unknown .* setting|members, and only"
KEYS = [
    Key.Key_Space, Key.Key_Left, Key.Key_Right, Key.Key_Home, Key.Key_End, Key.Key_PageUp,
    Key.Key_PageDown, Key.Key_I, Key.Key_F, Key.Key_BracketLeft, Key.Key_BracketRight,
    Key.Key_Plus, Key.Key_Minus,
]  # fmt: skip


def actions(app, chance, folder):
    """What a user can do, by name. Most do not wait for the one before to finish."""
    window, model, pick = app.window, app.model, chance.choice

    def run():
        function, dim = pick(FUNCTIONS)
        algorithm = pick(list(ALGORITHMS))
        budget = 600 if algorithm == "cma-es" else pick([8, 600, 5000, 100_000])
        app.restore([algorithm, function, str(dim), str(budget), str(chance.randrange(9))])
        app.setup.start()

    def click(widget):
        spot = QPoint(chance.randrange(widget.width() + 1), chance.randrange(widget.height() + 1))
        app.click(widget, pos=spot)

    def branch():
        recording = app.model.runs.required().recording
        recipe = find_algorithm(
            recording.recipe.spec, pick([{}, {"repair": "clip"}, {"ties": "reject"}])
        )
        fork = Branch(model.generation(app.model.runs.required()), recipe)
        model.runs.add(Recorder(recording.setup, recording, fork), beside=True)

    def save():
        if app.model.runs.required().recording.ended:
            app.files.save(
                app.model.runs.required().recording, folder / f"{chance.randrange(3)}.deviz"
            )

    def on_a_run(action):
        return lambda: model.runs and action(pick(list(model.runs)))

    def on_a_plot():
        plots = [plot for plot in window.findChildren(Plot) if plot.isVisible()]
        return plots and click(pick(plots).viewport())

    def ask():
        pick(
            [
                app.runs.ask_branch,
                app.window.feature(PlaybackControls).ask_break,
                app.editors.ask_variant,
            ]
        )()
        for dialog in window.findChildren(QDialog):
            if dialog.isVisible():
                app.qtbot.keyClick(dialog, pick([Key.Key_Return, Key.Key_Escape]))
                dialog.reject()

    return {
        "run": run,
        "run again": run,
        "stop": model.runs.stop,
        "scrub": lambda: click(app.bar.timeline),
        "key": lambda: app.press(pick(KEYS)),
        "phase": lambda: app.press(pick([Key.Key_Left, Key.Key_Right]), SHIFT),
        "click a plot": on_a_plot,
        "inspect": lambda: app.model.explain_member(model.runs.current, chance.randrange(12)),
        "inspector page": lambda: app.inspector.tabs.setCurrentIndex(chance.randrange(5)),
        "switch": on_a_run(model.runs.select),
        "tick": on_a_run(lambda run: model.runs.compare(run, not run.compared)),
        "close": on_a_run(model.runs.remove),
        "compare": lambda: app.runs.compare_with(ALGORITHMS[pick(["de", "code", "l-srtde"])]),
        "branch": branch,
        "save": save,
        "open": lambda: app.open(
            pick([*sorted(folder.glob("*.deviz")), ROOT / "tests/data/format-2.deviz"])
        ),
        "dialog": ask,
        "plane": app.scatter.pca.click,
        "axes": lambda: pick(app.scatter.coordinates).setValue(chance.randint(1, 10)),
        "diagnostic": lambda: pick(list(app.diagnostics.values())).toggleViewAction().trigger(),
        "lesson": lambda: app.open(ROOT / "tests/data/lesson-1.yaml"),
        "leave the lesson": app.progress.end,
        "projector": app.projector.toggle,
        "resize": lambda: window.resize(chance.randint(900, 1500), chance.randint(600, 900)),
    }


@pytest.mark.parametrize("seed", [1, 2])
def test_random_actions_raise_nothing(new_app, tmp_path, seed):
    app, chance, crashes = new_app(), random.Random(seed), []
    run_file.save(record(), tmp_path / "0.deviz")
    app.model.messages.crashed.connect(crashes.append)
    app.model.messages.failed.connect(
        lambda text: re.search(REFUSALS, text) or crashes.append(text)
    )
    possible = actions(app, chance, tmp_path)
    for name in chance.sample(list(possible) * 10, 10 * len(possible)):
        app.model.messages.attempt(
            possible[name]
        )  # a refusal is fine; pytest-qt catches any other error
        app.qtbot.wait(chance.choice([0, 0, 25, 60]))
        assert not crashes, name
    app.until(lambda: not app.model.tasks)  # a file may still be opening
    app.model.runs.stop()
    app.progress.end()
    if app.projector.shown:
        app.projector.toggle()
    assert app.run().result().nfev == 4000 and not crashes


def test_200_runs_leave_memory_threads_and_objects_flat(app):
    def use(count):
        for number in range(count):
            algorithm = ("jso", "de", "fd-de")[number % 3]
            app.restore([algorithm, "rastrigin", "5", "3000", str(number)])
            app.setup.start()
            app.until(lambda: not app.model.runs.is_computing and app.model.runs.current.scene)
        app.run()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
        return {
            "Qt objects": len(app.window.findChildren(QObject)),
            "widgets": len(QApplication.allWidgets()),
            "recordings": sum(type(each) is Recording for each in gc.get_objects()),
        }

    # The system's count: until Python 3.13, `threading` goes on counting QThreads that have ended.
    threads_now = psutil.Process().num_threads
    counts, threads, blocks = use(42), threads_now(), sys.getallocatedblocks()  # the list holds 30
    later = use(159)
    assert {name: (counts[name], n) for name, n in later.items() if n > counts[name]} == {}
    assert sys.getallocatedblocks() < 1.01 * blocks
    app.until(lambda: threads_now() <= threads)  # a thread outlives its QThread's wait() a little
