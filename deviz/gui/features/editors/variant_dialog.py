"""The variant builder: any recipe, with parts swapped, saved under a name."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.specs import unchanged
from deviz.algorithms.variants import delete_variant, save_variant, saved_variants, variant_faults
from deviz.engine.recipe import Recipe
from deviz.gui.model.themes import Theme
from deviz.gui.widgets.controls import button, column, field, label, row, scrolling
from deviz.gui.widgets.dialogs import CheckedDialog
from deviz.gui.widgets.recipes.algorithm_picker import AlgorithmPicker
from deviz.gui.widgets.recipes.differences import changes
from deviz.gui.widgets.recipes.settings_form import SettingsForm
from deviz.gui.widgets.rich_text import RichText, paragraph
from deviz.support import names
from deviz.support.errors import describe


class VariantDialog(CheckedDialog):
    deleted = Signal(object)
    rule_wanted = Signal(object, str)  # the recipe as built so far, and a role

    def __init__(self, parent: QWidget, recipe: Recipe, theme: Theme) -> None:
        super().__init__(parent, "Your own variant", "Save")
        self._theme = theme
        self.base = AlgorithmPicker(recipe, saved_variants)
        self.form = SettingsForm(with_parts=True, edit_rule=self._edit_rule)
        self.name = field("Name of the variant")
        self.name.setPlaceholderText("Name, such as: my jSO")
        self.summary = RichText("What the variant changes")
        self.delete = button("Delete", self._delete, tip="Delete the saved variant of this name")
        self.buttons.addButton(self.delete, QDialogButtonBox.ButtonRole.ResetRole)
        note = label("The name works in runs, experiments and commands.", "note", wrap=True)
        left = column(row(label("Start from"), (self.base, 1)), (scrolling(self.form), 1))
        right = column(row(label("Name"), self.name), note, (self.summary, 1))
        for fault in variant_faults()[:3]:
            right.addWidget(label(fault, "alert", wrap=True))
        column(
            (row((left, 4), (right, 3), gap=12), 1),
            self.complaint,
            self.buttons,
            on=self,
            margin=12,
        )
        self.resize(980, min(660, parent.window().height() - 40))
        self.base.picked.connect(self._on_base)
        self.form.edited.connect(self._on_parts)
        self.name.textChanged.connect(self._on_name)
        self._on_base()
        self._on_name()

    def answer(self) -> Recipe:
        if not self.name.text().strip():
            self.name.setFocus()
            raise ValueError("Give the variant a name.")
        try:
            return save_variant(self.form.recipe(), self.name.text())
        except OSError as error:
            raise ValueError(f"The variant was not saved. {describe(error)}") from None

    def _edit_rule(self, recipe: Recipe, role: str) -> None:
        self.reject()
        self.rule_wanted.emit(recipe, role)

    def _namesake(self) -> Recipe | None:
        typed = names.fold(self.name.text())
        return next((each for each in saved_variants() if names.fold(each.alias) == typed), None)

    def _on_base(self) -> None:
        self.form.load(self.base.recipe)
        self.name.setText(self.base.recipe.alias or self.name.text())

    def _on_name(self) -> None:
        taken = self._namesake() is not None
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText(
            "Replace" if taken else "Save"
        )
        self.delete.setVisible(taken)
        self.delete.setText("Delete")
        self.complaint.clear()

    def _delete(self) -> None:
        if self.delete.text() == "Delete":
            self.delete.setText("Really delete")
        elif variant := self._namesake():
            try:
                delete_variant(variant.alias)
            except OSError as error:
                self.complaint.setText(describe(error))
            else:
                self._on_name()
                self.deleted.emit(variant)

    def _on_parts(self) -> None:
        try:
            recipe = self.form.recipe()
        except ValueError as error:
            self.complaint.setText(str(error))
            return
        self.complaint.clear()
        origin, theme = unchanged(recipe), self._theme
        listed = changes(origin, recipe, theme.muted, theme.accent)
        twins = [other for other in ALGORITHMS.values() if listed and other.parts == recipe.parts]
        self.summary.show_html(
            paragraph(f"Changed from {origin.name}", bold=True),
            listed or paragraph("Nothing yet. Swap a part or change a setting.", theme.muted),
            *(paragraph(f"This is {twin.name}.", theme.series[2], bold=True) for twin in twins),
        )
