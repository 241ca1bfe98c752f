"""Which files to check, and against what."""

import re
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.variants import saved_variants
from deviz.engine.recipe import Recipe
from deviz.experiments.exchange.results import Hints
from deviz.gui.widgets.controls import button, column, field, label, row
from deviz.gui.widgets.dialogs import CheckedDialog, FileChooser
from deviz.gui.widgets.hints_form import RESULT_FILES, HintsForm
from deviz.gui.widgets.recipes.algorithm_picker import AlgorithmPicker
from deviz.support.folders import as_typed

_ABOUT = (
    "Does another program do what its paper says? Give its result files, or its log: a CSV file "
    "with a row per generation, and the columns run, evaluations and best. deviz runs its own "
    "version on the same functions, and compares the two from start to end."
)


class CheckRequest(NamedTuple):
    source: Path
    reference: Recipe
    hints: Hints
    function: str | None
    budget: str | None
    only: str | None


class CheckDialog(CheckedDialog):
    """It keeps its answers, for the next try."""

    def __init__(self, parent: QWidget, files: FileChooser) -> None:
        super().__init__(parent, "Check a program", "Check", kept=True)
        self.source, self.function = field("File or folder"), field("Function")
        self.budget, self.only = field("A log's budget"), field("Algorithm to check")
        self.function.setPlaceholderText("as in the files, or such as rastrigin or cec2017:5")
        self.budget.setPlaceholderText("from its last rows")
        self.only.setPlaceholderText("if the files hold several")
        self.algorithm = AlgorithmPicker(ALGORITHMS["jso"], saved_variants)
        self.form = HintsForm("as in the files", [self.function], [self.budget, self.only])
        ask = partial(
            files.ask, "The program's runs", then=lambda it: self.source.setText(str(it)), on=self
        )
        browse = button("File …", partial(ask, RESULT_FILES)), button("Folder …", partial(ask, []))
        column(
            label(_ABOUT, wrap=True),
            label("The program's runs", "title"),
            row((self.source, 1), *browse),
            label("Compare with", "title"),
            self.algorithm,
            label("Only if the files leave it open", "title"),
            self.form,
            None,
            self.complaint,
            self.buttons,
            on=self,
            margin=12,
        )
        self.resize(560, 520)

    def complain(self, cause: str) -> None:
        """Without the flags that it names, since the form has a field for each."""
        self.complaint.setText(re.sub(r" \(--[a-z-]+\)", "", cause))

    def answer(self) -> CheckRequest:
        if not (typed := self.source.text().strip().strip('"')):
            raise ValueError("Choose the file or the folder with the program's runs.")
        choices = (each.text().strip() or None for each in (self.function, self.budget, self.only))
        source = as_typed(Path(typed).expanduser())
        return CheckRequest(source, self.algorithm.recipe, self.form.hints(), *choices)
