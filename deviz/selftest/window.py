"""Checks in the real window."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image, ImageSequence

from deviz.gui.app import system
from deviz.gui.app.launch import qt_loading
from deviz.lessons.reading import built_in_lessons, load_lesson
from deviz.recording.recorder import Recorder
from deviz.selftest.checking import expect, short_run
from deviz.support import folders

if TYPE_CHECKING:
    from deviz.gui.app.main_window import MainWindow

_PATIENCE_SECONDS = 300
_FEWEST_COLOURS = 100  # a blank plot has only a handful


def window(folder: Path) -> str:
    with _shown() as shown:
        from deviz.gui.app import application
        from deviz.gui.features.experiments.feature import Experiments
        from deviz.gui.features.main_plots.feature import MainPlots
        from deviz.gui.model.playback import UNLIMITED
        from deviz.gui.plots import pictures

        expect(not shown.windowIcon().pixmap(32).isNull(), "The icon cannot be drawn.")
        expect(shown.fontMetrics().inFont("F"), "No font is installed.")
        shown.model.playback.set_speed(UNLIMITED)
        shown.model.begin(Recorder(short_run()))
        cards = shown.feature(MainPlots).cards
        for dock in shown.context.layout.docks:
            dock.show()
        _wait(shown, shown.is_settled)
        pictures.save_png(cards["population"], folder / "plot.png")
        with Image.open(folder / "plot.png") as image:
            expect(image.getcolors(_FEWEST_COLOURS) is None, "The population's plot is blank.")
        pictures.save_svg(cards["convergence"], folder / "plot.svg")
        expect(b"<path" in (folder / "plot.svg").read_bytes(), "The exported plot has no curve.")
        pictures.save(cards["convergence"], folder / "plot.pdf")
        expect((folder / "plot.pdf").read_bytes()[:4] == b"%PDF", "No PDF can be written.")
        shown.context.layout.pages.setCurrentIndex(1)
        _wait(shown, lambda: shown.feature(Experiments).page is not None)
        return f"a run is played and its plots exported, on Qt's platform {application.platform()}"


def sliders(_folder: Path) -> str:
    with _shown() as shown:
        from deviz.gui.features.payoff.feature import PayoffDock
        from deviz.gui.model.playback import UNLIMITED
        from deviz.gui.plots.payoff.map import PayoffCard

        model, setup = shown.model, short_run()
        model.next_run.propose_setup(setup)
        model.playback.set_speed(UNLIMITED)
        model.tuning.grab()
        model.tuning.move("p", 0.5)
        model.tuning.release()
        model.view.show_payoff(True)
        _wait(shown, lambda: not model.tuning.is_dragging)
        (run,) = model.runs
        model.playback.stop_at(1000)
        _wait(shown, shown.is_settled)
        expect(run.recording.recipe.values()["p"] == 0.5, "The run ignores its slider.")
        cards = shown.feature(PayoffDock).cards.values()
        maps = [card.payoff for card in cards if isinstance(card, PayoffCard)]
        expect(any(each and np.ptp(each.gain) for each in maps), "The payoff map is blank.")
    return "a slider makes the run again, and its payoff map is drawn"


def rules(_folder: Path) -> str:
    with _shown() as shown:
        from deviz.gui.features.rule_editor.feature import RuleEditor

        editor, setup = shown.feature(RuleEditor), short_run()
        code = editor.panel.code

        def run(text: str) -> None:
            code.replace_text(text)
            editor.start()

        shown.model.next_run.propose_setup(setup)
        editor.edit(setup.recipe, "update")
        template = code.text
        run(template)
        _wait(shown, lambda: not editor.trial.is_busy)
        expect(len(shown.model.runs) == 2, editor.panel.status.text())
        built_in, own = (each.recording.series("M_F")[:10] for each in shown.model.runs)
        expect(np.allclose(built_in, own) and np.ptp(own[:, 0]), "The template learns otherwise.")
        first_line = code.document().firstBlock().layout()
        _wait(shown, lambda: bool(first_line.formats()), "The code has no colours.")
        run(
            template.replace(
                "    if not w.any():", "    while g.number > 5:\n        pass\n    if 0:"
            )
        )
        _wait(
            shown, lambda: (4, 6) in [(it.number, it.recording.length) for it in shown.model.runs]
        )
        editor.trial.stop()
        _wait(shown, lambda: not shown.model.runs.is_computing)
    return "a rule is edited and run beside its original, and an endless one is stopped"


def lessons(_folder: Path) -> str:
    course = {path: load_lesson(path) for path in built_in_lessons()}
    expect(course, "There are no lessons.")
    path, first = next(iter(course.items()))
    with _shown() as shown:
        from deviz.gui.features.lessons.feature import Lessons

        progress = shown.context.progress
        progress.begin(first, path)
        for index in range(len(first.steps)):
            progress.go_to(index)
            _wait(shown, lambda: progress.is_settled and shown.model.runs.focus is not None)
            expect(shown.feature(Lessons).panel.isVisible(), f"Step {index + 1} is not shown.")
    return f"{len(course)} lessons are read, and the first is taken"


def animation(folder: Path) -> str:
    setup, path = short_run(), folder / "run.gif"
    with _shown() as shown:
        from deviz.gui.features.animation.export import AnimationSettings
        from deviz.gui.features.animation.feature import Animation

        shown.model.begin(Recorder(setup).run())
        _wait(shown, shown.is_settled)
        settings = AnimationSettings(
            ["population", "convergence"], (640, 360), 1, (0, setup.budget)
        )
        shown.feature(Animation).export(settings, path)
        _wait(shown, path.exists)
    with Image.open(path) as image:
        frames = {frame.convert("RGB").tobytes() for frame in ImageSequence.Iterator(image)}
    expect(len(frames) > 2, "The animation stands still.")
    return f"a GIF of {len(frames)} frames is exported"


def manual(_folder: Path) -> str:
    with _shown() as shown:
        from deviz.gui.features.help import manual
        from deviz.gui.features.help.feature import Help

        shown.feature(Help).open("tutorial.md")
        _wait(shown, lambda: True)
        expect(manual.search("archive"), "The manual cannot be searched.")
        expect(any(folders.manual_folder().glob("images/*.png")), "The manual has no pictures.")
        return f"{len(manual.pages())} pages are read and searched"


@contextmanager
def _shown() -> Iterator["MainWindow"]:
    if system.lacks_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with qt_loading():
        from deviz.gui.app.application import opened_window
    with opened_window(remember=False) as shown:
        yield shown


def _wait(
    shown: "MainWindow",
    condition: Callable[[], bool],
    complaint: str = "The window did not come to rest.",
) -> None:
    from deviz.gui.app.application import pause

    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        pause(100)
        expect(not shown.notices.failure, shown.notices.failure)
        if condition():
            return
        expect(time.monotonic() < deadline, complaint)
