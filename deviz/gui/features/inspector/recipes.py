"""How the shown runs' recipes differ, or how a lone one differs from its parent."""

from deviz.algorithms import ALGORITHMS
from deviz.engine.recipe import Recipe, differences
from deviz.gui.features.inspector.page import Page, RichText, grid, paragraph
from deviz.gui.model.session import Session
from deviz.gui.widgets.controls import column
from deviz.gui.widgets.recipes.settings_form import role_title


class RecipesPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.text = RichText("Differences between recipes")
        column(self.text, on=self).setContentsMargins(0, 4, 0, 0)

    def refresh(self) -> None:
        recipes = [run.recording.recipe for run in self.session.shown]
        if len(recipes) == 1:
            origin = ALGORITHMS[recipes[0].id] if recipes[0].changes else recipes[0].parent
            recipes = [origin, *recipes] if origin else recipes
        if len(recipes) < 2:
            self.text.show_html(paragraph("Compare two runs to see how their recipes differ."))
            return
        self.text.show_html(*(self._between(recipes[0], other) for other in recipes[1:]))

    def _between(self, old: Recipe, new: Recipe) -> str:
        theme = self.session.theme
        return paragraph(f"From {old.label} to {new.label}", bold=True) + (
            changes(old, new, theme.muted, theme.accent) or paragraph("The recipes are the same.")
        )


def changes(old: Recipe | None, new: Recipe, muted: str, accent: str) -> str:
    """Role by role, as HTML. Without an old recipe, all that the new one has."""
    pieces = []
    for role, before, after in differences(old, new):
        absent = "The common generation." if role == "step" else "None."
        was, is_ = (part.explain() if part else absent for part in (before, after))
        pieces += [
            paragraph(role_title(role), accent),
            grid([("from", was), ("to", is_)], muted) if old else paragraph(is_),
        ]
    return "".join(pieces)
