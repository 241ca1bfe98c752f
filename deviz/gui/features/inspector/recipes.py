"""How the shown runs' recipes differ, or how a lone one differs from its parent."""

import html

from deviz.algorithms import ALGORITHMS
from deviz.engine.recipe import Recipe
from deviz.gui.features.inspector.page import Page
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import button, column
from deviz.gui.widgets.recipes.differences import changes, rule_link
from deviz.gui.widgets.rich_text import RichText, paragraph


class RecipesPage(Page):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.text = RichText("Differences between recipes")
        self.text.anchorClicked.connect(lambda url: self._edit(url.toString()))
        self.ablate = button(
            "Which difference matters? …",
            self._ask,
            tip="Test each difference alone, over many seeds",
        )
        column(self.text, self.ablate, on=self).setContentsMargins(0, 4, 0, 0)

    def refresh(self) -> None:
        recipes = self._recipes()
        self.ablate.setVisible(len(recipes) > 1)
        pieces = [self._between(recipes[0], other) for other in recipes[1:]]
        hint = paragraph("Compare two runs to see how their recipes differ.")
        self.text.show_html(*pieces or [hint], self._parts())

    def _parts(self) -> str:
        run, muted = self.model.runs.current, self.model.theme.muted
        if run is None or not self.offers_rules:
            return ""
        recipe = run.recording.recipe
        rows = "".join(
            f"<tr><td>{html.escape(part.title)}</td>"
            f'<td align="right" style="white-space:nowrap">'
            f"{rule_link(recipe, role, muted)}</td></tr>"
            for role, part in recipe.parts.items()
        )
        heading = paragraph(f"The parts of {recipe.label}", bold=True)
        return f'<hr>{heading}<table width="100%" cellpadding="2">{rows}</table>'

    def _edit(self, role: str) -> None:
        if run := self.model.runs.current:
            self.model.requests.rule.emit(run.recording.recipe, role)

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
