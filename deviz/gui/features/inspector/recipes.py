"""How the shown runs' recipes differ, or how a lone one differs from its parent."""

from deviz.algorithms import ALGORITHMS
from deviz.engine.recipe import Recipe
from deviz.gui.features.inspector.page import Page
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import button, column
from deviz.gui.widgets.recipes.differences import changes
from deviz.gui.widgets.rich_text import RichText, paragraph


class RecipesPage(Page):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.text = RichText("Differences between recipes")
        self.ablate = button(
            "Which difference matters? …",
            self._ask,
            tip="Test each difference alone, over many seeds",
        )
        column(self.text, self.ablate, on=self).setContentsMargins(0, 4, 0, 0)

    def refresh(self) -> None:
        recipes = self._recipes()
        self.ablate.setVisible(len(recipes) > 1)
        if len(recipes) < 2:
            self.text.show_html(paragraph("Compare two runs to see how their recipes differ."))
            return
        self.text.show_html(*(self._between(recipes[0], other) for other in recipes[1:]))

    def _recipes(self) -> list[Recipe]:
        recipes = [run.recording.recipe for run in self.model.runs.shown]
        if len(recipes) == 1:
            origin = ALGORITHMS[recipes[0].id] if recipes[0].changes else recipes[0].parent
            recipes = [origin, *recipes] if origin else recipes
        return recipes

    def _ask(self) -> None:
        """From the first recipe to the current run's, or to the next if that is the first."""
        runs, recipes = self.model.runs, self._recipes()
        if runs.current and len(recipes) > 1:
            second = recipes[max(1, runs.shown.index(runs.current))]
            self.model.requests.ablation.emit(runs.current, recipes[0], second)

    def _between(self, old: Recipe, new: Recipe) -> str:
        theme = self.model.theme
        return paragraph(f"From {old.label} to {new.label}", bold=True) + (
            changes(old, new, theme.muted, theme.accent) or paragraph("The recipes are the same.")
        )
