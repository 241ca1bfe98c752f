"""Describing an experiment, with an estimate of its time."""

import time
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFormLayout, QListWidget, QMenu, QSpinBox, QWidget

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.overview import GROUPS, RECOMMENDED
from deviz.algorithms.python_files import variants_in
from deviz.algorithms.variants import saved_variants
from deviz.engine.recipe import Recipe
from deviz.experiments.reports import timing
from deviz.experiments.running.own_specs import OwnSpec
from deviz.experiments.running.papers import PAPERS
from deviz.experiments.running.request import ExperimentRequest
from deviz.gui.features.experiments.dialogs import AlgorithmDialog
from deviz.gui.features.experiments.own_functions import OwnFunctions
from deviz.gui.model.tasks import Task
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import (
    Choice,
    button,
    column,
    field,
    label,
    row,
    scrolling,
    width_in_type,
)
from deviz.gui.widgets.dialogs import FileChooser
from deviz.numerics.checks import count
from deviz.problems.catalogue import SUITES
from deviz.support.names import split_list
from deviz.support.python_file import read_source
from deviz.support.worker_pool import MAX_WORKERS, usable_cores

_TYPING_SECONDS = 0.3  # the estimate waits for a pause this long
_NONE = "only my own"
_ASKS = "This plan has Python from the experiment, which runs only once you have agreed to it."


class PlanPanel(QWidget):
    def __init__(self, model: Model, files: FileChooser) -> None:
        super().__init__()
        self._model, self._files = model, files
        self._stored: dict[str, OwnSpec] = {}  # the listed algorithms that came from an experiment
        self.own_functions = OwnFunctions(model)
        presets = [(paper.title, id_) for id_, paper in PAPERS.items()]
        self.paper = Choice("Preset", [("My own plan", ""), *presets]).shrinkable()
        self.algorithms = QListWidget()
        self.algorithms.setAccessibleName("Algorithms")
        self.algorithms.setTextElideMode(Qt.TextElideMode.ElideLeft)  # a path ends in its name
        self.algorithms.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.algorithms.setFixedHeight(6 * self.fontMetrics().height())
        self.add = button("Add", lambda: None)
        self.add.setMenu(self._algorithm_menu())
        self.remove = button(
            "Remove", lambda: self.algorithms.takeItem(max(self.algorithms.currentRow(), 0))
        )
        self.functions = Choice(
            "Functions", [(id_, id_) for id_ in (*SUITES, "classics")]
        ).shrinkable()
        self.functions.setEditable(True)
        self.functions.addItem(_NONE, _NONE)
        self.functions.setToolTip(
            "A suite, or a list such as: cec2017:1,3-10, ackley, bbob:1-5@1-15"
        )
        self.dims, self.runs, self.budget = (
            field("Dimensions", "10"),
            field("Runs"),
            field("Budget"),
        )
        for edit in (self.dims, self.runs, self.budget):
            edit.setPlaceholderText("the suite's own")
        self.seed, self.scheduler = field("Seed", "1"), field("Scheduler")
        self.scheduler.setPlaceholderText("none")
        self.scheduler.setToolTip("The address of a Dask scheduler, to run on its workers instead")
        self.clusters = QCheckBox("Note first clusters")
        self.workers = QSpinBox(minimum=1, maximum=MAX_WORKERS, value=usable_cores())
        self.workers.setAccessibleName("Workers")
        self.estimate = label(kind="note", wrap=True)
        self.is_valid = False
        self._seen: object = None
        self._edited_at: float | None = 0.0
        self._estimator: Task | None = None

        form = QFormLayout()
        form.setVerticalSpacing(4)
        for widget in (
            self.functions,
            self.dims,
            self.runs,
            self.budget,
            self.seed,
            self.workers,
            self.scheduler,
        ):
            form.addRow(widget.accessibleName(), widget)
        form.insertRow(1, self.own_functions)
        page = QWidget()
        column(
            label("Plan", "title"),
            self.paper,
            row(label("Algorithms"), None, self.add, self.remove),
            self.algorithms,
            form,
            self.clusters,
            None,
            on=page,
        ).setContentsMargins(0, 0, 4, 0)
        column((scrolling(page), 1), self.estimate, on=self)
        self.setMinimumWidth(width_in_type(self, 22))
        self.paper.activated.connect(self._use_preset)
        model.frame.connect(self._on_frame)

    @property
    def is_estimating(self) -> bool:
        return self._edited_at is not None or bool(self._estimator and not self._estimator.is_over)

    def request(self) -> ExperimentRequest:
        specs = [self.algorithms.item(k).text() for k in range(self.algorithms.count())]
        if not specs:
            raise ValueError("Add an algorithm, or choose a paper's preset.")
        runs, functions = self.runs.text().strip(), self.functions.currentText().strip()
        return ExperimentRequest(
            self.paper.currentData() or None,
            typed if split_list(typed := ",".join(specs)) == specs else tuple(specs),
            None if functions in ("", _NONE) else functions,
            self.dims.text().strip() or None,
            count(runs, self.runs.accessibleName()) if runs else None,
            self.budget.text().strip() or None,
            count(self.seed.text(), "The seed"),
            self.clusters.isChecked(),
            (*self.own_functions.sources, *(self._stored[s] for s in specs if s in self._stored)),
        )

    def show_request(self, request: ExperimentRequest) -> None:
        self.paper.choose(request.paper or "")
        self.algorithms.clear()
        self.add_algorithms((request.algorithms and request.specs) or [])
        self._stored = {each.name: each for each in request.own if not each.function_spec}
        self.own_functions.show_sources([each for each in request.own if each.function_spec])
        self.functions.setCurrentText(request.functions or _NONE)
        self.dims.setText(request.dims or "")
        self.runs.setText(str(request.runs or ""))
        self.budget.setText(str(request.max_evals or ""))
        self.seed.setText(str(request.seed))
        self.clusters.setChecked(request.clusters)

    def add_file(self, path: Path) -> None:
        """Add each variant in the file, in place of any text of it that an experiment stored."""

        def add(variables: list[str]) -> None:
            for k in reversed(range(self.algorithms.count())):
                stored = self._stored.get(self.algorithms.item(k).text())
                code = stored and not stored.as_edition(1).name.endswith(")") and stored.spec.code
                if code and code.path == str(path):
                    self.algorithms.takeItem(k)
            self.add_algorithms([f"{path}:{variable}" for variable in variables])

        self._model.tasks.start(
            f"Running {path.name}", lambda _: list(variants_in(str(path), read_source(path))), add
        )

    def add_algorithms(self, specs: list[str]) -> None:
        present = {self.algorithms.item(k).text() for k in range(self.algorithms.count())}
        self._stored = {name: each for name, each in self._stored.items() if name in present}
        self.algorithms.addItems([spec for spec in specs if spec not in present])

    def ask_algorithm(self) -> None:
        dialog = AlgorithmDialog(self)
        dialog.answered.connect(self.add_algorithms)
        dialog.open()

    def _algorithm_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.addAction("With settings, or a sweep …", self.ask_algorithm)
        menu.addAction(
            "From a Python file …",
            lambda: self._files.ask("Choose a file to run", ["Python (*.py)"], self.add_file),
        )
        menu.addSeparator()
        self._offer(menu, [ALGORITHMS[id_] for id_ in RECOMMENDED])
        menu.addSeparator()
        own = menu.addMenu("Your variants")
        for group, ids in GROUPS.items():
            self._offer(menu.addMenu(group), [ALGORITHMS[id_] for id_ in ids])

        def offer_variants() -> None:
            own.clear()
            self._offer(own, saved_variants())
            own.menuAction().setVisible(not own.isEmpty())

        menu.aboutToShow.connect(offer_variants)
        return menu

    def _offer(self, menu: QMenu, recipes: list[Recipe]) -> None:
        for recipe in recipes:
            menu.addAction(recipe.label, partial(self.add_algorithms, [recipe.spec]))

    def _use_preset(self) -> None:
        """The fields show the paper's choices, and editing them narrows it."""
        if paper := PAPERS.get(self.paper.currentData()):
            self.algorithms.clear()
            for block in paper.blocks:
                self.add_algorithms(list(block.columns))
            self.functions.setCurrentText(", ".join(block.functions for block in paper.blocks))
            self.dims.setText(
                ", ".join(map(str, sorted({d for b in paper.blocks for d in b.dims})))
            )
            self.clusters.setChecked(paper.clusters)
            self.runs.clear()
            self.budget.clear()

    def estimate_again(self) -> None:
        self._seen = None

    def _on_frame(self) -> None:
        if not self.isVisible():
            return
        try:
            described: ExperimentRequest | str = self.request()
        except ValueError as error:
            described = str(error)
        workers = None if self.scheduler.text().strip() else self.workers.value()
        if (described, workers) != self._seen:
            self._seen, self._edited_at = (described, workers), time.monotonic()
            self.is_valid = isinstance(described, ExperimentRequest)
            self.estimate.setText("Estimating the time …" if self.is_valid else str(described))
            if self._estimator:
                self._estimator.cancel()
        if self._edited_at is not None and time.monotonic() - self._edited_at > _TYPING_SECONDS:
            self._edited_at = None
            if isinstance(described, ExperimentRequest):
                self._estimator = self._model.tasks.start(
                    "", partial(_estimate, described, workers), self._show
                )

    def _show(self, verdict: tuple[bool, str]) -> None:
        self.is_valid, text = verdict
        self.estimate.setText(text)


def _estimate(request: ExperimentRequest, workers: int | None, task: Task) -> tuple[bool, str]:
    if any(source.spec.code for source in request.own):
        return True, _ASKS
    try:
        plan, remarks = request.plan()
        seconds = timing.estimate_seconds(plan, task.progress)
    except ValueError as error:  # a file may be mended without a change to the form
        scripts = [own.function_spec.script for own in request.own if own.function_spec]
        return ".py" in str(request.algorithms) or any(scripts), str(error)
    share = min(workers, usable_cores()) if workers else 1
    where = "" if workers else " on one core like this machine's"
    return True, " ".join(
        [f"{plan.size:,} runs, in about {timing.duration(seconds / share)}{where}.", *remarks]
    )
