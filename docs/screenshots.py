"""Remake the manual's pictures, and print the debugging page's figures.

xvfb-run -s "-screen 0 1920x1080x24" .venv/bin/python docs/screenshots.py [FUNCTION]...
"""

import contextlib
import gc
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtWidgets import QApplication

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.analysis.changes.ablation import Ablation
from deviz.analysis.changes.what_if import WhatIf, typed_what_if
from deviz.experiments.exchange.results import Hints
from deviz.experiments.running import request
from deviz.gui.app.main_window import MainWindow
from deviz.gui.features.animation.export import AnimationSettings
from deviz.gui.features.animation.feature import Animation
from deviz.gui.features.diagnostics.feature import Diagnostics
from deviz.gui.features.editors.feature import Editors
from deviz.gui.features.experiments.feature import Experiments
from deviz.gui.features.main_plots.feature import MainPlots
from deviz.gui.features.program_check.dialog import CheckRequest
from deviz.gui.features.program_check.feature import ProgramCheck
from deviz.gui.features.rule_editor.feature import RuleEditor
from deviz.gui.features.run_list.feature import Runs
from deviz.gui.features.run_setup.feature import RunSetup
from deviz.gui.features.themes.feature import Themes
from deviz.gui.features.what_if.feature import WhatIfResults
from deviz.gui.model import themes
from deviz.gui.plots import pictures
from deviz.gui.widgets.dialogs import ResultWindow
from deviz.recording.events import line
from deviz.recording.explain import explain_write
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.recording.replay import Replayer
from deviz.runs.setup import Setup

IMAGES = Path(__file__).parent / "images"


def settle(window: MainWindow) -> None:
    window.model.playback.pause()
    calm = 0
    while calm < 10:
        QApplication.processEvents()
        time.sleep(0.01)
        calm = calm + 1 if window.is_settled() else 0
        if window.notices.failure:
            raise SystemExit(window.notices.failure)


def opened(
    function: str, dim: int, look: themes.Theme, budget: str = "", algorithm: str = "jso"
) -> MainWindow:
    window = MainWindow(remember=False)
    window.resize(1440, 860)
    window.feature(Themes).use(look)
    window.show()
    window.feature(RunSetup).restore([algorithm, function, str(dim), budget, "1"])
    window.feature(RunSetup).panel.start()
    settle(window)
    return window


def shoot(window: MainWindow, name: str, nfev: float) -> None:
    window.model.playback.seek(nfev)
    settle(window)
    pictures.save_png(window, IMAGES / f"{name}.png")


def close(window: MainWindow) -> None:
    window.close()
    window.model.shut_down()


def overview() -> None:
    window = opened("rastrigin", 10, themes.DARK)
    shoot(window, "window", 69_000)
    close(window)


def one_trial() -> None:
    window = opened("himmelblau", 2, themes.LIGHT, "3000")
    window.model.explain_member(window.model.runs.current, 6)
    shoot(window, "trial", 125)
    close(window)


def tutorial() -> None:
    window = opened("himmelblau", 2, themes.LIGHT, "3000", "de")
    window.model.explain_member(window.model.runs.current, 3)
    shoot(window, "classic-trial", 60)
    close(window)
    window = opened("rastrigin", 10, themes.LIGHT)
    window.feature(Runs).compare_with(ALGORITHMS["de"])
    settle(window)
    window.feature(Runs).repeat(25)
    settle(window)
    shoot(window, "tutorial", 100_000)
    close(window)


def sliders() -> None:
    window = opened("rastrigin", 2, themes.DARK, algorithm="de")
    slider = window.feature(RunSetup).panel.sliders.sliders["F"]
    window.model.tuning.grab()
    slider.show_value(1.2)
    window.model.tuning.move("F", 1.2)
    shoot(window, "sliders", 400)
    close(window)


def layers() -> None:
    window = opened("rosenbrock", 2, themes.DARK, algorithm="de(pop_size=40)")
    window.model.playback.seek(1000)
    halves = []
    for name in ("cloud", "surface"):
        window.model.view.toggle_layer(name)
        settle(window)
        halves.append(Image.fromqpixmap(window.feature(MainPlots).cards["population"].grab()))
    both = Image.new("RGB", (2 * halves[0].width, halves[0].height))
    for place, half in enumerate(halves):
        both.paste(half, (place * half.width, 0))
    both.save(IMAGES / "layers.png")
    close(window)


def lesson() -> None:
    window = opened("sphere", 2, themes.DARK, "100")
    progress = window.context.progress
    progress.open(next(path for path in progress.course if path.stem == "02-scale-factor"), 5)
    settle(window)
    window.model.tuning.grab()
    window.model.tuning.move("F", 0.6)
    window.model.tuning.release()
    settle(window)
    progress.work.toggle_check()
    settle(window)
    shoot(window, "lesson", 20_000)
    close(window)


def own_rule() -> None:
    window = opened("cec2017:5", 10, themes.DARK)
    editor = window.feature(RuleEditor)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mine.py")
        page = (IMAGES.parent / "own-rule.md").read_text("utf-8")
        path.write_text(page.split("```python\n")[1].partition("```")[0], "utf-8")
        window.model.runs.remove(window.model.runs.required())
        editor.open(path)
        editor.panel.code.go_to(8)
        editor.start()
        settle(window)
        shoot(window, "own-rule", 30_000)
        window.feature(Themes).use(themes.LIGHT)
        editor.panel.code.replace_text(editor.panel.code.text.replace(", axis=1", ", axis=0"))
        editor.start()
        settle(window)
        pictures.save_png(editor.panel, IMAGES / "own-rule-error.png")
        close(window)


def formula() -> None:
    window = opened("sphere", 2, themes.LIGHT, "100")
    window.feature(Editors).ask_function()
    dialog = window.feature(Editors).function_dialog
    dialog.formula.setPlainText(dialog.formula.toPlainText())  # no longer selected
    dialog.constraints.setPlainText("x² + y² >= 4\ny <= x + 3")
    dialog.check()
    while not (dialog.preview.legend.keys and dialog.preview.landscape.is_settled):
        settle(window)
    pictures.save_png(dialog, IMAGES / "formula.png")
    dialog.reject()
    close(window)


def experiment() -> None:
    plan = request.ExperimentRequest(
        algorithms="jso,l-shade,shade,de", functions="cec2017:5-20", dims="10", runs=11
    )
    shoot_experiment("experiments", plan, "means")


def bbob() -> None:
    plan = request.ExperimentRequest(
        algorithms="jso,shade,de", functions="bbob@1-3", dims="5", runs=1
    )
    shoot_experiment("bbob", plan, "ecdf")


def shoot_experiment(name: str, plan: request.ExperimentRequest, table: str) -> None:
    window = MainWindow(remember=False)
    window.resize(1440, 860)
    window.feature(Themes).use(themes.LIGHT)
    window.show()
    window.context.layout.pages.setCurrentIndex(1)
    settle(window)
    space = window.feature(Experiments).page
    assert space
    space.plan.show_request(plan)
    space.results.analysis.choose(table)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        space.folder.setText("experiment-1")
        while space.plan.is_estimating or not space.start.isEnabled():
            settle(window)
        space.start.click()
        settle(window)
        while space.experiment.is_reading or not space.charts.is_settled:
            settle(window)
        shoot(window, name, 0)
        close(window)


def dish_against_jso() -> None:
    window = opened("cec2017:12", 50, themes.LIGHT)
    model, (jso,) = window.model, window.model.runs
    window.feature(Runs).compare_with(ALGORITHMS["dish"])
    window.feature(Diagnostics).docks["Diversity"].toggleViewAction().trigger()
    settle(window)
    window.feature(Runs).repeat(25)
    settle(window)
    shoot(window, "compare", 200_000)
    for run in model.runs:
        assert run.bands
        at = np.searchsorted(run.bands.nfev, 150_000)
        print(
            run.label, {name: q[:, at].round(3).tolist() for name, q in run.bands.quartiles.items()}
        )
        run.bands = None

    model.runs.select(jso)
    recording, fork = jso.recording, jso.recording.generation_at(50_000)
    window.model.explain_slot(0)
    shoot(window, "write", 50_000)
    replayer = Replayer(recording)
    means = [
        {each.name: each.means[0] for each in explanation.weighings if each.means}
        for g in range(1, recording.generation_at(150_000) + 1)
        if (explanation := explain_write(replayer.generation(g)))
    ]
    gaps = np.array([each["distance"] - each["gain"] for each in means])
    print("distance gives the larger F:", (gaps > 0).sum(), "of", len(gaps), "by", gaps.mean())

    model.selection.choose_slot(None)
    model.requests.view.emit("recipes")
    for spec in ("jso(weights=distance)", "jso(weights=equal)"):
        model.runs.add(
            Recorder(recording.setup, recording, Branch(fork, find_algorithm(spec))), beside=True
        )
    settle(window)
    shoot(window, "branch", 300_000)
    for run in model.runs:
        each, g = run.recording, run.recording.generation_at(150_000)
        figures = [round(float(line(each, name)[g]), 3) for name in ("M_F", "diversity")]
        print(run.label, figures, each.nfev(each.first_cluster or 0), each.result().error)
    close(window)


def what_if() -> None:
    window = opened("rastrigin", 10, themes.LIGHT)
    results, recording = window.feature(WhatIfResults), window.model.runs.required().recording
    results.test(typed_what_if(recording, "10%", "stage_limits=off"), 25)
    first = Setup.checked(recording.setup.problem, ALGORITHMS["l-shade"], seed=1)
    results.ablate(Ablation(first, ALGORITHMS["jso"]), 25)
    settle(window)
    for shown in window.findChildren(ResultWindow):
        name = "what-if" if shown.windowTitle() == "What if" else "ablation"
        pictures.save_png(shown, IMAGES / f"{name}.png")
        print(shown.verdict.text())
    close(window)


def check() -> None:
    window = opened("sphere", 2, themes.LIGHT, "100")
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "mine.csv")
        writer = [sys.executable, "-m", "tests.analysis.plain_shade", str(log), "arithmetic"]
        subprocess.run(writer, cwd=IMAGES.parents[1], check=True)
        request = CheckRequest(log, ALGORITHMS["shade"], Hints(dim=10), "rastrigin", None, None)
        window.feature(ProgramCheck).check(request)
        settle(window)
    settle(window)
    pictures.save_png(window.findChildren(ResultWindow)[0], IMAGES / "check.png")
    close(window)


def findings() -> None:
    for name, function, dim, nfev, view in (
        ("payoff", "rastrigin", 10, 45_000, "payoff"),
        ("stall", "cec2017:10", 30, 300_000, "findings"),
        ("stall-payoff", "cec2017:10", 30, 120_000, "payoff"),
    ):
        window = opened(function, dim, themes.LIGHT)
        window.resize(1560, 900)
        window.model.playback.show_whole_budget(True)
        window.model.requests.view.emit(view)
        if view == "findings":
            window.feature(Diagnostics).docks["Success rate"].toggleViewAction().trigger()
        shoot(window, name, nfev)
        close(window)


def stall_what_if() -> None:
    window = opened("cec2017:10", 30, themes.LIGHT)
    recording = window.model.runs.required().recording
    low = deviz.variant("jso", "Low CR", limits=lambda g: (g.F, g.CR.clip(max=0.1)))
    change = Branch(recording.generation_at(30_000), low)
    window.feature(WhatIfResults).test(WhatIf(recording, change, False), 25)
    settle(window)
    pictures.save_png(window.findChildren(ResultWindow)[0], IMAGES / "stall-what-if.png")
    close(window)


def animation() -> None:
    window = opened("himmelblau", 2, themes.DARK, "3000", "l-shade")
    settings = AnimationSettings(
        ["population", "convergence", "memories"], (880, 480), 14, (36, 3000)
    )
    window.feature(Animation).export(settings, IMAGES / "animation.gif")
    settle(window)
    close(window)


if __name__ == "__main__":
    application = QApplication([])
    gc.disable()  # Qt objects must not be freed on a worker thread
    for scene in (
        animation,
        overview,
        one_trial,
        tutorial,
        sliders,
        layers,
        lesson,
        formula,
        experiment,
        bbob,
        dish_against_jso,
        what_if,
        check,
        findings,
        stall_what_if,
        own_rule,
    ):
        if scene.__name__ in sys.argv[1:] or not sys.argv[1:]:
            scene()
