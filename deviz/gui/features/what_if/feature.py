"""Runs the tests that other features ask for, and opens a window on each result."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from deviz.analysis.changes.ablation import Ablation, Ranking
from deviz.analysis.changes.what_if import WhatIf, WhatIfResult
from deviz.engine.recipe import Recipe
from deviz.gui.features.feature import Feature
from deviz.gui.features.what_if.ablation_dialog import AblationDialog
from deviz.gui.features.what_if.forest import ForestCard
from deviz.gui.features.what_if.outcome import BandsCard, EndsCard
from deviz.gui.model.run_list import Run
from deviz.gui.widgets.controls import button, row, scrolling
from deviz.gui.widgets.dialogs import ResultWindow
from deviz.recording.recorder import Recorder


class WhatIfResults(Feature):
    def install(self) -> None:
        self.model.requests.test.connect(self.test)
        self.model.requests.ablation.connect(self.ask_ablation)

    def test(self, question: WhatIf, seeds: int) -> None:
        self.model.tasks.start(
            f"Testing {question.change.recipe.label}",
            lambda task: question.run(seeds, task.progress),
            self._show_outcome,
        )

    def ask_ablation(self, run: Run, first: Recipe, second: Recipe) -> None:
        setup = run.recording.setup
        self.model.tasks.start(
            "",
            lambda _: Ablation(setup.with_recipe(first), second),
            partial(self._confirm, run),
        )

    def _confirm(self, run: Run, question: Ablation) -> None:
        if not question.differences.groups:
            self.model.messages.tell(question.remark)
            return
        dialog = AblationDialog(self.window, run, question)
        dialog.answered.connect(partial(self.ablate, question))
        dialog.open()

    def ablate(self, question: Ablation, seeds: int) -> None:
        self.model.tasks.start(
            f"Testing each difference from {question.first.label} to {question.second.label}",
            lambda task: question.run(seeds, task.progress),
            self._show_ranking,
        )

    def close(self) -> None:
        ResultWindow.close_all(self.window)

    def _window(
        self, title: str, result: WhatIfResult | Ranking, body: QWidget, *buttons: QWidget
    ) -> ResultWindow:
        about = f"{result.question.description} {result.scope}"
        return ResultWindow(self.window, title, result.sentence, about, body, *buttons)

    def _show_outcome(self, outcome: WhatIfResult) -> None:
        body, question = QWidget(), outcome.question
        row((BandsCard(self.model, outcome), 3), (EndsCard(self.model, outcome), 2), on=body)
        watch = button(
            "Watch one branch",
            lambda: self.model.messages.attempt(partial(self._watch, question, window)),
            tip="Add this change to the list of runs, as a branch",
        )
        afresh = button(
            "Repeat from fresh starts",
            lambda: self.test(replace(question, fresh=True), len(outcome.kept.reached)),
            tip="Does it hold for new runs too, that switch at the same share of the budget?",
        )
        window = self._window("What if", outcome, body, watch, afresh)
        afresh.setVisible(not question.fresh)
        watch.setVisible(not question.is_made)
        window.open_at(960, 540)

    def _show_ranking(self, ranking: Ranking) -> None:
        card = ForestCard(self.model, ranking)
        window = self._window("Which difference matters", ranking, scrolling(card))
        window.open_at(1120, card.sizeHint().height() + 150)

    def _watch(self, question: WhatIf, window: ResultWindow) -> None:
        recording, playback = question.recording, self.model.playback
        self.model.runs.add(Recorder(recording.setup, recording, question.change), beside=True)
        playback.seek(question.fork)
        playback.resume()
        window.close()
