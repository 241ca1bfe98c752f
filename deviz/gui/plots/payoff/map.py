"""The payoff map, with what the algorithm remembers, samples and forbids drawn on top."""

from functools import partial

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QWidget

from deviz.analysis.diagnosis.payoff import CAVEAT, Payoff, PayoffMapper, obstacle
from deviz.gui.model.run_list import Run
from deviz.gui.model.window_model import Model
from deviz.gui.plots.card import Card
from deviz.gui.plots.colour_scale import ColourBar, colours
from deviz.gui.plots.legend import Key
from deviz.gui.plots.payoff.cost import cost_text
from deviz.gui.plots.payoff.follower import LEVELS, USUAL, PayoffFollower, evaluations
from deviz.gui.plots.plot import Plot
from deviz.gui.widgets.controls import Choice, Paragraph, button, row
from deviz.gui.widgets.numbers import number
from deviz.gui.widgets.theme import tint
from deviz.numerics import Array

_MEASURES = {
    "gain": "mean gain",
    "success": "share that succeed",
    "distance": "mean distance moved",
}
_MAX_PAIRS = 250
# They lie on the map's own colours, so they are the same in both themes.
_PAIR, _SLOT, _PINNED, _LIMIT, _EDGE = "#c9ced6", "#ff8a1f", "#8d96a3", "#ff5c7a", "#10141a"


class PayoffCard(Card):
    def __init__(self, model: Model) -> None:
        super().__init__(model, "Payoff map")
        self.measure = Choice("What the map shows", [(name.title(), name) for name in _MEASURES])
        self.add_tool(self.measure)
        self.bar, self.plot = ColourBar(), Plot("Payoff map", "F", "CR")
        self.note, self.caveat = Paragraph(2), Paragraph(2, CAVEAT, "note")
        self.payoff: Payoff | None = None
        self._follower: PayoffFollower | None = None
        self._run: Run | None = None
        self._version = 0
        self.once = button("Make this map", self._make_once)
        self.always = button(
            "Always, for this run",
            lambda: model.analyses.allow(model.runs.required().recording),
            tip="Follow the cursor, and map the whole run, without asking again",
        )
        self._asking = QWidget()
        row(self.once, self.always, on=self._asking)
        for widget in (self.bar, self.plot, self.note, self._asking, self.caveat):
            self.body.addWidget(widget, int(widget is self.plot))

    @property
    def is_settled(self) -> bool:
        if self._run is not self.model.runs.focus:
            return False
        return not self._follower or (
            self._follower.is_settled and self._follower.job.result is self.payoff
        )

    def refresh(self) -> None:
        model, run = self.model, self.model.runs.focus
        if run is not self._run or (run and run.version != self._version):
            if self._follower:
                self._follower.job.forget()
            self.payoff = self.payoff if run is self._run else None  # a drag keeps the last map up
            self._run, self._follower, self._version = run, None, run.version if run else 0
        reason = obstacle(run.recording) if run else "Start or open a run first."
        asks = bool(run and not reason and not model.analyses.may_evaluate(run.recording))
        if run and not (reason or asks):
            self._follower = self._follower or PayoffFollower(model, run)
            self._follower.follow()
            if (job := self._follower.job).key:
                self.payoff, reason = job.result, job.failure
        self._asking.setVisible(asks and not self.is_bare)
        if self.changed("map", self.payoff, model.theme, self.measure.currentData()):
            self._draw()
        if run and asks and not (self.payoff and self.payoff.generation == model.generation(run)):
            reason = f"A map here takes {cost_text(run, evaluations(USUAL))}, outside the budget."
        if self.changed("note", reason, self.payoff, self.measure.currentData()):
            self.note.setText(reason or self._summary())

    def _make_once(self) -> None:
        def take(payoff: Payoff) -> None:
            self.payoff = payoff if self._run is run else self.payoff

        run = self.model.runs.required()
        self.model.playback.pause()
        make = partial(PayoffMapper(run.recording).at, self.model.generation(run), *LEVELS[USUAL])
        self.model.tasks.start(
            "Mapping the payoff", lambda task: make(progress=task.progress), take
        )

    def _summary(self) -> str:
        if self.payoff is None:
            return "Mapping …"
        name = self.measure.currentData()
        values = getattr(self.payoff, name)
        if (peak := self.payoff.peak(values)) is None:
            return (
                "No trial beat its parent, whatever its F and CR: the members lie on a plateau, or "
                f"at the bottom of a valley. {self.payoff.note}"
            )
        return (
            f"{name.title()} peaks near F = {peak[0]:.2f}, CR = {peak[1]:.2f}. The algorithm's own "
            f"pairs get {self.payoff.own_share(values):.0%} of that. {self.payoff.note}"
        )

    def _draw(self) -> None:
        plot, theme, payoff, name = (
            self.plot,
            self.model.theme,
            self.payoff,
            self.measure.currentData(),
        )
        plot.apply_theme(theme, grid=False)
        plot.clear_marks()
        plot.show_ticks(payoff is not None)
        self.title.setText("Payoff map" + (f", generation {payoff.generation:,}" if payoff else ""))
        if payoff is None:
            self.legend.show_keys([], theme.muted)
            self.bar.show_scale("", "", theme.muted)
            return
        values, right = getattr(payoff, name), float(payoff.F[0] + payoff.F[-1])
        plot.image(
            colours(values.T / (values.max() or 1)),
            QRectF(0, 0, right, 1),
            _MEASURES[name],
            values.T,
        )
        plot.show_range((-0.02 * right, 1.02 * right), (-0.02, 1.02))
        self.bar.show_scale("0", f"{number(values.max(), 3)}  {_MEASURES[name]}", theme.muted)
        keys = self._draw_limits(payoff, right) + self._draw_sampling(payoff)
        if peak := payoff.peak(values):
            self._outlined(np.array(peak), "#ffffff", 15, "star")
            keys.append(Key("peak", theme.text, "star"))
        self.legend.show_keys(keys, theme.muted)

    def _draw_limits(self, payoff: Payoff, right: float) -> list[Key]:
        cap, floor = min(payoff.sampling.F_cap, right), payoff.sampling.CR_floor
        if cap == right and not floor:
            return []
        corner = np.array([(0, floor), (cap, floor), (cap, 1)])[int(not floor) : 2 + (cap < right)]
        self.plot.curve(corner[:, 0], corner[:, 1], _LIMIT, 2, "dash", z=4)
        limits = [f"F ≤ {cap:g}"] * (cap < right) + [f"CR ≥ {floor:g}"] * bool(floor)
        return [Key("allowed: " + ", ".join(limits), _LIMIT, "dash")]

    def _draw_sampling(self, payoff: Payoff) -> list[Key]:
        pairs, slots, pinned = (
            payoff.sampling.pairs,
            payoff.sampling.slots,
            payoff.sampling.pinned_slot,
        )
        if len(distinct := np.unique(pairs, axis=0)) <= 12:  # such as classic DE's one pair
            self._outlined(distinct, _SLOT, 10)
            return [Key("F and CR in use", _SLOT, "o")]
        self.plot.dots(pairs[:_MAX_PAIRS], tint(_PAIR, 0.8), 3)
        keys = [Key("sampled", _PAIR, "o")]
        if len(slots):
            places = np.maximum(slots, 0)  # a terminal slot gives CR = 0
            self._outlined(places[:pinned], _SLOT, 10 if len(slots) <= 12 else 6)
            keys.append(Key("slots", _SLOT, "o"))
            if pinned is not None:
                self._outlined(places[pinned], _PINNED, 10, "s")
                keys.append(Key("pinned", _PINNED, "s"))
        return keys

    def _outlined(self, xy: Array, colour: str, size: int, shape: str = "o") -> None:
        self.plot.dots(xy, colour, size, shape, z=6, edge=_EDGE)
