"""One write to the memories: the pairs tried, their weights, and what other weights would give."""

import numpy as np
from PySide6.QtWidgets import QSpinBox

from deviz.gui.features.inspector.page import Page
from deviz.gui.model.window_model import Model
from deviz.gui.plots.card import Card
from deviz.gui.plots.legend import Key
from deviz.gui.plots.plot import Plot
from deviz.gui.widgets.controls import button, column, row
from deviz.gui.widgets.rich_text import RichText, grid, paragraph
from deviz.gui.widgets.theme import tint
from deviz.gui.widgets.typesetting import rounded
from deviz.recording.explain import WriteExplanation, memory_changes, takes_turns
from deviz.recording.replay import ReplayedGeneration


class PairsCard(Card):
    """Its page draws on it."""

    def __init__(self, model: Model) -> None:
        super().__init__(model, "The pairs tried")
        self.plot = Plot("The pairs tried", "F", "CR")
        self.body.addWidget(self.plot, 1)

    def refresh(self) -> None:
        self.plot.apply_theme(self.model.theme)


class WritePage(Page):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.slot = QSpinBox(prefix="Slot ")
        self.slot.setSpecialValueText("Latest write")
        self.slot.setAccessibleName("Memory slot")
        self.slot.valueChanged.connect(
            lambda value: model.selection.choose_slot(value - 1 if value else None)
        )
        self.go = button("Go there", self._go_there, tip="Move the cursor to this write")
        self.card = PairsCard(model)
        self.legend, self.plot = self.card.legend, self.card.plot
        self.text = RichText("The write in numbers")
        self._explanation: WriteExplanation | None = None
        layout = column(row((self.slot, 1), self.go), (self.card, 6), (self.text, 5), on=self)
        layout.setContentsMargins(0, 4, 0, 0)

    def refresh(self) -> None:
        run, theme, slot = self.model.runs.focus, self.model.theme, self.model.selection.slot
        memory = run.recording.signals.get("M_F") if run else None
        explanation = self._explanation = run.scene.write if run and run.scene else None
        self.slot.blockSignals(True)
        self.slot.setMaximum(len(memory.initial) if memory else 0)
        self.slot.setValue(0 if slot is None else slot + 1)
        self.slot.blockSignals(False)
        self.go.setEnabled(explanation is not None)
        self.plot.clear_marks()
        self.legend.show_keys(self._draw(explanation) if explanation else [], theme.muted)
        if explanation:
            self.text.show_html(*self._account(explanation))
        elif run is None or (run.recording.replay_fault and not (run.scene and run.scene.step)):
            self.text.show_html(paragraph(self.unavailable()))
        elif memory is None or not takes_turns(
            run.recording.recipe_for(self.model.generation(run))
        ):
            self._show_without_turns(run.scene.step if run.scene else None)
        elif slot is not None and slot == memory.pinned_slot:
            self.text.show_html(paragraph(f"Slot {slot + 1} is pinned: it is never written."))
        else:  # the last write may lie in a stretch that does not replay
            fault = run.recording.replay_fault
            self.text.show_html(paragraph(fault or "Nothing has been written here yet."))

    def _show_without_turns(self, step: ReplayedGeneration | None) -> None:
        """For an algorithm that learns in another way: this generation's pairs and changes."""
        theme = self.model.theme
        if step is None:
            self.text.show_html(paragraph(self.unavailable()))
            return
        trials, count = step.trials, step.trials.success_count
        pairs = np.column_stack([trials.F, trials.CR])[: trials.n]
        if has_pairs := bool(np.isfinite(pairs).all()):
            self.plot.dots(pairs, tint(theme.muted, 0.5), 4)
            self.plot.dots(pairs[trials.successes[:count]], tint(theme.series[0], 0.7), 8, z=4)
            least, most = min(0.0, pairs.min()), max(1.0, pairs.max())
            self.plot.show_range((least - 0.05, most + 0.05), (-0.05, 1.05))
            keys = [Key("sampled", theme.muted, "o"), Key("successful", theme.series[0], "o")]
            self.legend.show_keys(keys, theme.muted)
        learner = step.recipe.step or step.recipe.update or step.recipe.control
        moved = [
            (f"{name}, slot {slot + 1}", _held(old, name), "→ " + _held(new, name))
            for name, slot, old, new in memory_changes(step)
        ]
        self.text.show_html(
            paragraph(f"Generation {step.after.generation:,}", bold=True),
            paragraph(f"{count} of {trials.n} trials succeeded.") * has_pairs,
            grid(moved, theme.muted) if moved else paragraph("No memory of F or CR was written."),
            paragraph(learner.explain(), theme.muted, maths=True),
        )

    def _draw(self, explanation: WriteExplanation) -> list[Key]:
        plot, theme, used = self.plot, self.model.theme, explanation.weighings[0]
        pairs = np.column_stack([explanation.F, explanation.CR])
        sizes = np.round(5 + 15 * np.sqrt(used.weights / (used.weights.max() or 1)))
        plot.dots(pairs, tint(theme.muted, 0.5), 4)
        plot.dots(pairs[explanation.successes], tint(theme.series[0], 0.7), sizes, z=4)
        old, new = np.maximum(explanation.old, 0), np.maximum(explanation.new, 0)
        plot.curve(np.array([old[0], new[0]]), np.array([old[1], new[1]]), theme.text)
        plot.dots(old, theme.text, 10, "ring", z=6)
        plot.dots(new, theme.text, 9, z=6)
        plot.dots(np.maximum(used.means or old, 0), theme.series[1], 15, "+", z=7)
        plot.show_range((-0.05, 1.05), (-0.05, max(1.0, explanation.CR.max()) + 0.05))
        return [
            Key("sampled", theme.muted, "o"),
            Key("successful, by weight", theme.series[0], "o"),
            Key("mean", theme.series[1], "+"),
            Key("old", theme.text, "ring"),
            Key("new", theme.text, "o"),
        ]

    def _account(self, explanation: WriteExplanation) -> list[str]:
        muted, means = self.model.theme.muted, explanation.weighings[0].means or explanation.old
        steps = [("", "old", "mean", "new")] + [
            (name, _held(old), _held(mean), "→ " + _held(new))
            for name, old, mean, new in zip(
                ("M_F", "M_CR"), explanation.old, means, explanation.new, strict=True
            )
        ]
        others = [("weights", "mean F", "M_F", "M_CR")] + [
            (
                weighing.name + " (used)" * (place == 0),
                rounded(weighing.means[0]) if weighing.means else "none",
                *map(_held, weighing.written),
            )
            for place, weighing in enumerate(explanation.weighings)
        ]
        lost = " The slot is pinned, so the write is lost." * explanation.lost
        return [
            paragraph(
                f"Slot {explanation.slot + 1} in generation {explanation.generation:,}", bold=True
            ),
            paragraph(
                f"{len(explanation.successes)} of {len(explanation.F)} trials succeeded.{lost}"
            ),
            grid(steps, muted, header=True),
            paragraph("What each weighting would have written:", muted),
            grid(others, muted, header=True),
        ]

    def _go_there(self) -> None:
        if self._explanation:
            self.model.playback.pause()
            self.model.playback.seek_generation(self._explanation.generation)


def _held(value: float, memory: str = "M_CR") -> str:
    return "terminal" if value < 0 and memory.startswith("M_CR") else rounded(value)
