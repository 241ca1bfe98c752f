"""The questions behind adding an algorithm and importing results."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.variants import saved_variants
from deviz.experiments.exchange.results import Hints
from deviz.experiments.running.request import sweep
from deviz.gui.widgets.controls import Choice, column, field, label, row, scrolling
from deviz.gui.widgets.dialogs import CheckedDialog
from deviz.gui.widgets.hints_form import HintsForm
from deviz.gui.widgets.recipes.algorithm_picker import AlgorithmPicker
from deviz.gui.widgets.recipes.settings_form import SettingsForm


class AlgorithmDialog(CheckedDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Add an algorithm", "Add")
        self.algorithm = AlgorithmPicker(ALGORITHMS["jso"], saved_variants)
        self.form = SettingsForm(with_parts=True)
        self.setting, self.values = Choice("Setting to sweep"), field("Values to sweep over")
        self.values.setPlaceholderText("values, such as 0.1, 0.2, 0.3")
        self.algorithm.picked.connect(lambda: self.form.load(self.algorithm.recipe))
        self.form.edited.connect(self._offer_settings)
        self.setting.currentIndexChanged.connect(
            lambda: self.values.setEnabled(bool(self.setting.currentData()))
        )
        self.form.load(self.algorithm.recipe)
        column(
            self.algorithm,
            (scrolling(self.form), 1),
            row(label("Sweep"), self.setting, (self.values, 1)),
            self.complaint,
            self.buttons,
            on=self,
            margin=12,
        )
        self.resize(520, min(640, parent.window().height() - 40))

    def answer(self) -> list[str]:
        spec, setting = self.form.recipe().spec, self.setting.currentData()
        return sweep(spec, setting, self.values.text()) if setting else [spec]

    def _offer_settings(self) -> None:
        names = [name for name in self.form.editors if not name.endswith("_from")]
        self.setting.offer([("nothing", ""), *((name, name) for name in names)])
        self.complaint.clear()


class ImportDialog(CheckedDialog):
    def __init__(self, parent: QWidget, what: str) -> None:
        super().__init__(parent, "Import results", "Import")
        self.form = HintsForm("the files' or this experiment's")
        column(label(what, wrap=True), self.form, self.complaint, self.buttons, on=self, margin=12)

    def answer(self) -> Hints:
        return self.form.hints()


class ImportedDialog(QDialog):
    """What an import understood. It stays until it is closed, since warnings take reading."""

    def __init__(self, parent: QWidget, message: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Imported results")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.text = QPlainTextEdit(message.replace("\n", "\n\n"), readOnly=True)
        self.text.setAccessibleName("What was imported")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        column((self.text, 1), buttons, on=self, margin=12)
        self.resize(620, 300)
