"""Remake the manual's pictures, and print the debugging guide's figures.

xvfb-run -s "-screen 0 1920x1080x24" .venv/bin/python docs/screenshots.py
"""

import contextlib
import gc
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.gui.app.main_window import MainWindow
from deviz.gui.model.playback import UNLIMITED
from deviz.gui.plots import pictures
from deviz.gui.widgets import theme
from deviz.recording.events import line
from deviz.recording.explain import explain_write
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.recording.replay import Replayer

IMAGES = Path(__file__).parent / "images"


def settle(window: MainWindow) -> None:
    window.session.playback.playing = False
    calm = 0
    while calm < 10:
        QApplication.processEvents()
        time.sleep(0.01)
        calm = calm + 1 if window.is_settled() else 0
        if window.notices.failure:
            raise SystemExit(window.notices.failure)


def opened(function: str, dim: int, look: theme.Theme, budget: str = "") -> MainWindow:
    window = MainWindow(remember=False)
    window.resize(1440, 860)
    window.use_theme(look)
    window.show()
    window.setup.restore(["jso", function, str(dim), budget, "1"])
    window.setup.start()
    settle(window)
    return window


def shoot(window: MainWindow, name: str, nfev: float) -> None:
    window.session.playback.seek(nfev)
    settle(window)
    pictures.save_png(window, IMAGES / f"{name}.png")


def close(window: MainWindow) -> None:
    window.close()
    window.session.shut_down()


def overview() -> None:
    window = opened("rastrigin", 10, theme.DARK)
    shoot(window, "window", 69_000)
    close(window)


def one_trial() -> None:
    window = opened("himmelblau", 2, theme.LIGHT, "3000")
    window.explain_member(window.session.current, 6)
    shoot(window, "trial", 125)
    close(window)


def lesson() -> None:
    window = opened("sphere", 2, theme.DARK, "100")
    window.classroom.open(list(window.classroom.course)[2])
    settle(window)
    window.transport.speed.choose(UNLIMITED)
    window.classroom.guide.go_to(1)
    window.classroom.guide.reveal(0)
    settle(window)
    shoot(window, "lesson", 30_000)
    close(window)


def formula() -> None:
    window = opened("sphere", 2, theme.LIGHT, "100")
    window.editors.ask_function()
    dialog = window.editors.function_dialog
    dialog.formula.setPlainText(dialog.formula.toPlainText())  # no longer selected
    dialog.constraints.setPlainText("x² + y² >= 4\ny <= x + 3")
    dialog.check()
    while not (dialog.preview.legend.keys and dialog.preview.landscape.is_settled):
        settle(window)
    pictures.save_png(dialog, IMAGES / "formula.png")
    dialog.reject()
    close(window)


def experiment() -> None:
    window = MainWindow(remember=False)
    window.resize(1440, 860)
    window.use_theme(theme.LIGHT)
    window.show()
    window.pages.setCurrentIndex(1)
    settle(window)
    space = window.experiments
    assert space
    space.plan.add_algorithms(["jso", "l-shade", "shade", "de"])
    space.plan.functions.setCurrentText("cec2017:5-20")
    space.plan.runs.setText("11")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        space.folder.setText("experiment-1")
        while space.plan.is_estimating or not space.start.isEnabled():
            settle(window)
        space.start.click()
        settle(window)
        while space.lab.is_reading or not space.charts.is_settled:
            settle(window)
        shoot(window, "experiments", 0)
        close(window)


def dish_against_jso() -> None:
    window = opened("cec2017:12", 50, theme.LIGHT)
    session, (jso,) = window.session, window.session.runs
    window.commands.compare_with(ALGORITHMS["dish"])
    window.docks.diagnostics["Diversity"].toggleViewAction().trigger()
    settle(window)
    window.commands.repeat(25)
    settle(window)
    shoot(window, "compare", 200_000)
    for run in session.runs:
        assert run.bands
        at = np.searchsorted(run.bands.nfev, 150_000)
        print(
            run.label, {name: q[:, at].round(3).tolist() for name, q in run.bands.quartiles.items()}
        )
        run.bands = None

    session.select(jso)
    recording, fork = jso.recording, jso.recording.generation_at(50_000)
    window.explain_slot(0)
    shoot(window, "write", 50_000)
    replayer = Replayer(recording)
    means = [
        {each.name: each.means[0] for each in story.weighings if each.means}
        for g in range(1, recording.generation_at(150_000) + 1)
        if (story := explain_write(replayer.generation(g)))
    ]
    gaps = np.array([each["distance"] - each["gain"] for each in means])
    print("distance gives the larger F:", (gaps > 0).sum(), "of", len(gaps), "by", gaps.mean())

    session.slot = None
    window.inspect(window.inspector.recipes)
    for spec in ("jso(weights=distance)", "jso(weights=equal)"):
        session.add(
            Recorder(recording.setup, recording, Branch(fork, find_algorithm(spec))), beside=True
        )
    settle(window)
    shoot(window, "branch", 300_000)
    for run in session.runs:
        each, g = run.recording, run.recording.generation_at(150_000)
        figures = [round(float(line(each, name)[g]), 3) for name in ("M_F", "diversity")]
        print(run.label, figures, each.nfev(each.first_cluster or 0), each.result().error)
    close(window)


if __name__ == "__main__":
    application = QApplication([])
    gc.disable()  # Qt objects must not be freed on a worker thread
    for scene in (overview, one_trial, lesson, formula, experiment, dish_against_jso):
        scene()
