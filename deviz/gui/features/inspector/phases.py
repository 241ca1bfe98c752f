"""The algorithm's pseudo-code, with the active phase highlighted."""

from deviz.gui.features.inspector.page import Page
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import button, column, row
from deviz.gui.widgets.recipes.differences import rule_link
from deviz.gui.widgets.rich_text import RichText, paragraph
from deviz.gui.widgets.typesetting import typeset
from deviz.recording.phases import PHASES, outcome, pseudo_code


class PhasesPage(Page):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.back = button("Previous", lambda: model.step_phase(-1), tip="Shift+Left")
        self.on = button("Next phase", lambda: model.step_phase(1), tip="Shift+Right")
        self.text = RichText("Pseudo-code")
        self.text.anchorClicked.connect(lambda url: self._edit(url.toString()))
        column(row(self.back, (self.on, 1)), (self.text, 1), on=self).setContentsMargins(0, 4, 0, 0)

    def _edit(self, role: str) -> None:
        run = self.model.runs.focus
        if run and run.scene and run.scene.step:
            self.model.requests.rule.emit(run.scene.step.recipe, role)

    def refresh(self) -> None:
        run, theme = self.model.runs.focus, self.model.theme
        step = run.scene.step if run and run.scene else None
        if step is None:
            self.text.show_html(paragraph(self.unavailable()))
            return
        active = None if self.model.selection.phase is None else PHASES[self.model.selection.phase]
        lines, rows = pseudo_code(step.recipe), []
        for place, line in enumerate(lines):
            first = place == 0 or lines[place - 1].phase != line.phase
            here = line.phase == active
            look = f"background:{theme.accent};color:{theme.on_accent}" * here
            why = typeset(line.part.explain()) if line.part else ""
            role = next((r for r, part in step.recipe.parts.items() if part is line.part), None)
            link = rule_link(step.recipe, role, theme.muted) if role and self.offers_rules else ""
            rows.append(
                f'<tr><td style="color:{theme.muted};white-space:nowrap">{line.phase * first}</td>'
                f'<td style="{look}">{typeset(line.statement)}</td>'
                f'<td align="right" style="white-space:nowrap"><small>{link}</small></td></tr>'
                + f'<tr><td></td><td colspan="2" style="color:{theme.muted}">{why}</td></tr>'
                * bool(here and why)
            )
        self.text.show_html(
            paragraph(f"{step.recipe.label}, generation {step.after.generation:,}", bold=True),
            f'<table width="100%" cellspacing="0" cellpadding="3">{"".join(rows)}</table>',
            paragraph(
                outcome(step, active) if active else "Press Next phase to step through it.",
                maths=True,
            ),
        )
