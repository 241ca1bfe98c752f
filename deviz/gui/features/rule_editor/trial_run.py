"""Running the editor's file, then its variant beside the original, and reporting how it went."""

import re
import sys
import time
import traceback
from collections.abc import Callable

from deviz.algorithms.python_files import variant_to_run
from deviz.engine.recipe import Recipe
from deviz.gui.features.rule_editor.panel import RulePanel
from deviz.gui.model.run_list import Run
from deviz.gui.model.tasks import Task
from deviz.gui.model.window_model import Model
from deviz.gui.teaching.lesson_progress import LessonProgress
from deviz.gui.widgets.numbers import number
from deviz.lessons.feedback import check_rule_ends
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup
from deviz.support.user_code import CodeError

_STUCK_SECONDS = 2.0
_OTHER_RANDOMNESS = re.compile(r"(?m)^[^#\n]*\brandom\.\w+\(")


class TrialRun:
    def __init__(self, model: Model, panel: RulePanel, lesson: LessonProgress) -> None:
        self._model, self._panel, self._lesson = model, panel, lesson
        self.variable = ""  # of the variant to run, if the file has several
        self._task: Task | None = None  # the file's own top level, or else the variant's run
        self._runs: list[Run] = []  # the original's and the variant's
        self._former: list[Run] = []  # the last such pair, which the next takes over from
        self._path = self._source = ""
        self._progress = (0, 0.0)  # the generations done, and when the last one was
        model.frame.connect(self._on_frame)

    @property
    def is_busy(self) -> bool:
        return self._task is not None

    def load(self, then: Callable[[Recipe], object]) -> None:
        """Save the text, run it off the GUI thread, and hand its variant to `then`."""
        self._panel.save()
        self.stop()
        assert self._panel.file
        path, source = self._path, self._source = str(self._panel.file.path), self._panel.code.text
        variable, goal = self.variable, self._lesson.step and self._lesson.step.goal

        def build(_task: Task) -> Recipe:
            if goal:
                check_rule_ends(goal, path, source, variable)
            return variant_to_run(path, source, variable)

        self._runs = []
        self._watch(self._model.tasks.start("", build, then))
        self._panel.say("Running the file …")

    def start(self) -> None:
        setup = self._model.next_run.setup()
        self.load(lambda recipe: self._begin(recipe, setup))

    def stop(self) -> None:
        if self._task:
            line = self._running_line()
            for task in (self._task, *(run.task for run in self._runs if run.task)):
                task.cancel()
            self._task = None
            self._say("Stopped" + f" at line {line}" * bool(line) + ".", False, line)

    def _begin(self, recipe: Recipe, setup: Setup) -> None:
        assert recipe.original
        runs, original = self._model.runs, setup.with_recipe(recipe.original)
        recorders = Recorder(original), Recorder(setup.with_recipe(recipe))
        for run in (run for run in self._former if run in runs):
            runs.compare(run, False)
            if run.is_of(original) and not run.bands:
                runs.remove(run)
        self._model.begin(*recorders)
        self._runs = self._former = runs.shown[-2:]
        self._watch(self._runs[-1].task)
        self._panel.say(f"Running {recipe.label} beside {recipe.original.label} …")

    def _watch(self, task: Task | None) -> None:
        self._task, self._progress = task, (0, time.monotonic())

    def _on_frame(self) -> None:
        task = self._task
        if task is None:
            return
        done = self._runs[-1].recording.length if self._runs else 0
        if task.cancelled:
            self.stop()
        elif task.is_over and (task.error or not self._runs or not self._runs[0].task):
            self._task = None
            self._report(task)
        elif done != self._progress[0]:
            self._progress = done, time.monotonic()
        elif time.monotonic() - self._progress[1] > _STUCK_SECONDS:
            self._progress = done, time.monotonic()
            if line := self._running_line():
                self._panel.status.setText(f"Still at line {line}. If that is a loop, press Stop.")
            elif not self._runs:
                self._panel.status.setText("Still running. If it has an endless loop, press Stop.")

    def _report(self, task: Task) -> None:
        if error := task.error:
            own = isinstance(error, CodeError) and error.file == self._path
            kept = " The run so far is kept." * bool(self._runs and self._runs[-1].recording.length)
            self._say(task.failure + kept, True, getattr(error, "line", None) if own else None)
            if own and self._panel.isVisible():
                self._model.messages.outdated.emit()  # once is enough
        elif self._runs:
            self._panel.say(self._outcome(), bool(_OTHER_RANDOMNESS.search(self._source)))
        else:
            self._panel.say("The file ran without an error.")

    def _outcome(self) -> str:
        setup = self._runs[0].recording.setup
        results = [
            f"{each.label} {number(float(setup.problem.error_or_value(each.series('best')[-1])))}"
            for each in (run.recording for run in reversed(self._runs))
            if each.length
        ]
        warning = " Take random numbers from g.rng alone, or rewinding will show another run."
        return (
            f"Final {'value' if setup.problem.optimum is None else 'error'} on seed {setup.seed}: "
            f"{', '.join(results)}. One seed proves little; an experiment compares many."
            + warning
            * bool(_OTHER_RANDOMNESS.search(self._source))
        )

    def _say(self, text: str, is_fault: bool, line: int | None) -> None:
        """A line's number means nothing once the text has changed."""
        self._panel.say(text, is_fault, line if self._panel.code.text == self._source else None)

    def _running_line(self) -> int | None:
        for top in sys._current_frames().values():
            for frame, line in traceback.walk_stack(top):
                if frame.f_code.co_filename == self._path:
                    return line
        return None
