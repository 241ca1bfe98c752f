"""The landscape of a function that is still being typed."""

import numpy as np

from deviz.gui.model.scenes import Plane
from deviz.gui.model.window_model import Model
from deviz.gui.plots.card import Card
from deviz.gui.plots.legend import Key
from deviz.gui.plots.plot import Plot
from deviz.gui.plots.population.landscape import Rect
from deviz.gui.plots.population.landscape_layer import LandscapeLayer
from deviz.gui.plots.population.viewport import whole_view
from deviz.numerics.jit import is_compiling
from deviz.problems.problem import Problem


class Preview(Card):
    def __init__(self, model: Model) -> None:
        super().__init__(model, "Preview")
        self.hide_tools()
        self.plot = Plot("Preview of the landscape", "x1", "x2")
        self.landscape = LandscapeLayer(model, self.plot, None)
        self._problem: Problem | None = None
        self.body.addWidget(self.plot, 1)
        self.setMinimumSize(300, 280)

    def show_problem(self, problem: Problem | None) -> None:
        self._problem = problem
        self.landscape.use(problem)

    def refresh(self) -> None:
        problem, plot, theme = self._problem, self.plot, self.model.theme
        plot.apply_theme(theme, grid=False)
        plot.show_ticks(problem is not None)
        if problem is None:
            self.legend.show_keys([], theme.muted)
            self.title.setText("Preview")
            return
        flat = problem.dim == 1
        plane = Plane(np.zeros(problem.dim), np.eye(2, problem.dim), (0, int(not flat)))
        rect = whole_view(plane, problem.bounds)
        heights = self.landscape.value_range if flat else rect[2:]
        if self.changed("range", rect, heights):
            plot.label_axes("x1", "value" if flat else "x2")
            plot.show_range(rect[:2], heights)
        scale = self.devicePixelRatioF()
        width, height = (max(2, round(scale * side)) for side in plot.box.size().toTuple())
        self.landscape.refresh(
            plane, problem.bounds.mean(axis=1), Rect(*rect[:2], 0, 1) if flat else rect,
            (width, 1 if flat else height),
        )  # fmt: skip
        title = "Preview" + ": a slice through the box's centre" * (problem.dim > 2)
        if self.landscape.absence:
            title = f"No preview, as the function {self.landscape.absence}"
        elif is_compiling() and not self.landscape.is_settled:
            title = "Compiling, the first time only …"
        self.title.setText(title)
        keys = [Key("darker is " + ("higher" if problem.maximise else "lower"), theme.muted, "s")]
        keys = keys * (not flat) + [Key("infeasible", theme.alert, "band")] * bool(
            problem.constraints
        )
        self.legend.show_keys(keys, theme.muted)
