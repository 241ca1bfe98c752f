"""The population scatter: a pane for each shown run, and the choice of plane."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QGridLayout, QMenu, QSizePolicy, QSpinBox, QToolButton, QWidget

from deviz.gui.model.requests import ActionId
from deviz.gui.model.run_list import Run
from deviz.gui.model.view_settings import LAYERS
from deviz.gui.model.window_model import Model
from deviz.gui.plots.card import Card
from deviz.gui.plots.colour_scale import ColourBar
from deviz.gui.plots.population.landscape import Levels
from deviz.gui.plots.population.landscape_layer import terrain_colours
from deviz.gui.plots.population.plot import PopulationPlot
from deviz.gui.plots.population.surface import SurfacePlot
from deviz.gui.widgets import numbers
from deviz.gui.widgets.controls import ShortLabel, button, column, label, row, tool_button

_AXES_WIDTH = 230  # in a narrower pane, axes would leave little of it


class PopulationCard(Card):
    def __init__(self, model: Model) -> None:
        super().__init__(model, "Population")
        self.panes: dict[Run, PopulationPlot | SurfacePlot] = {}
        self._frames: list[QWidget] = []
        self._titles: dict[Run, ShortLabel] = {}
        self.coordinates = [
            self._coordinate_box(*each) for each in (("Horizontal", 1), ("Vertical", 2))
        ]
        self.pca = tool_button("PCA", self._choose_plane, checkable=True)
        self.pca.setToolTip("Show the two directions in which the population is widest")
        self.follow = tool_button("Follow", lambda: None, checkable=True)
        self.follow.toggled.connect(model.view.set_follow)
        self.follow.clicked.connect(self._see_all)
        self.follow.setToolTip("Zoom in as the population shrinks (F)")
        self.layers = tool_button("Layers", lambda: None)
        self.layers.setToolTip("Add trails, steps or possible trials, or show the landscape in 3-D")
        self.layers.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.layers.setMenu(self._layer_menu())
        for tool in (*self.coordinates, self.pca, self.follow, self.layers):
            self.add_tool(tool)
        self.note = ShortLabel(kind="note")
        self.note.setFont(self.legend.font())
        self._grid = QGridLayout()
        self._grid.setSpacing(0)
        self.start = button(
            "Watch it run", lambda: model.requests.action.emit(ActionId.RUN), "primary"
        )
        self.learn = button(
            "Take the course", lambda: model.requests.action.emit(ActionId.TAKE_COURSE)
        )
        for each in (self.start, self.learn):
            each.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Fixed)
        self._welcome = QWidget()
        invitation = self._invitation = label(
            "A population of points searches a landscape for its lowest spot, and learns how to "
            "search as it goes.",
            "note", wrap=True,
        )  # fmt: skip
        invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column(
            None,
            invitation,
            row(None, column(self.start, self.learn), None),
            None,
            on=self._welcome,
            margin=4,
            gap=14,
        )
        self.body.addWidget(self._welcome, 1)
        self.body.addLayout(self._grid, 1)
        self.body.addStretch()  # keeps the title at the top until the first pane comes
        self.bar = ColourBar()
        self.bar.setFont(self.legend.font())
        self.body.addLayout(row((self.note, 3), (self.bar, 2)))

    @property
    def is_settled(self) -> bool:
        return list(self.panes) == self.model.runs.drawn and all(
            p.is_settled for p in self.panes.values()
        )

    def refresh(self) -> None:
        model = self.model
        runs = model.runs.drawn
        self._welcome.setVisible(not model.runs)
        if not model.runs:  # in a small card, the words give way to the buttons
            room = self._welcome.height() - self.start.height() - self.learn.height() - 48
            self._invitation.setVisible(self._invitation.heightForWidth(self.width() - 30) <= room)
        columns = self._columns(len(runs))
        with_axes = len(runs) <= 1 or (len(runs) == 2 and self.width() > columns * _AXES_WIDTH)
        surface = "surface" in model.view.layers
        if self.changed("arrangement", columns, with_axes, surface) or runs != list(self.panes):
            self._lay_out(runs, columns, with_axes)
        dim = model.runs.focus.recording.setup.problem.dim if model.runs.focus else 0
        if self.changed("dim", dim):
            for tool in (*self.coordinates, self.pca):
                tool.setVisible(dim > 2)
            self.follow.setVisible(dim > 0)
            self.layers.setVisible(dim > 1)
            for box in self.coordinates if dim > 2 else ():
                box.setMaximum(dim)
        self.follow.setEnabled(not surface or dim == 1)
        self._match_view()
        for run, title in self._titles.items():
            changes = run.label.partition("(")[2].replace(")", "", 1)  # which tell variants apart
            title.show_longest(run.label, changes or run.label)
        if len(runs) > 1 and self.changed(
            "height", self.width(), columns, list(self.panes.values())
        ):
            for pane in self.panes.values():  # any taller, and it would float away from its title
                pane.setMaximumHeight(self.width() // columns)
        for pane in self.panes.values():
            pane.refresh(model.view.follow)
        focused = self.panes.get(model.runs.focus) if model.runs.focus else None
        self.legend.show_keys(focused.keys if focused else [], model.theme.muted)
        self.note.show_longest(*self._notes(dim))
        self._show_scale(focused.levels if focused else None)

    def _show_scale(self, levels: Levels | None) -> None:
        theme, run, ends = self.model.theme, self.model.runs.focus, ["", ""]
        if levels and run:
            ends = [
                numbers.cost(run.recording.setup.problem, end, 3) for end in levels.knots[[0, -1]]
            ]
        self.bar.show_scale(ends[0], ends[1], theme.muted, terrain_colours(theme))

    def _layer_menu(self) -> QMenu:
        def tick() -> None:
            for (name, _, _), entry in zip(LAYERS, menu.actions(), strict=True):
                entry.setChecked(name in self.model.view.layers)

        menu = QMenu(self)
        for name, title, key in LAYERS:
            entry = menu.addAction(f"{title}\t{key}", partial(self.model.view.toggle_layer, name))
            entry.setCheckable(True)
        menu.aboutToShow.connect(tick)
        return menu

    def _match_view(self) -> None:
        """A lesson, a key or another scatter may have changed the view."""
        model = self.model
        if self.follow.isChecked() != model.view.follow:
            self.follow.setChecked(model.view.follow)
            self._see_all()
        if self.changed("axes", model.view.axes):
            self.pca.setChecked(model.view.axes is None)
            for place, box in enumerate(self.coordinates):
                box.setEnabled(model.view.axes is not None)
                with QSignalBlocker(box):
                    box.setValue(model.view.axes[place] + 1 if model.view.axes else box.value())

    def _notes(self, dim: int) -> tuple[str, ...]:
        """From the fullest to the shortest."""
        run = self.model.runs.focus
        if run is None:
            return ("",)
        problem = run.recording.setup.problem
        if run.names_function:
            return "These runs are on different functions", "Different functions"
        if run.scene and not run.recording.can_replay(run.scene.request.generation):
            stored = f"{run.scene.state.generation:,}"
            return f"Stored population of generation {stored}", f"Generation {stored}"
        if run in self.panes and (absence := self.panes[run].absence):
            return f"No landscape, as {problem.name} {absence}", "No landscape"
        if dim <= 2:
            return problem.name, ""
        return (
            f"{problem.name}: a slice through the best point",
            "A slice through the best point",
            "A slice",
            "",
        )

    def _columns(self, count: int) -> int:
        """As many as make the panes' squares largest."""
        return max(
            range(1, max(count, 1) + 1),
            key=lambda c: min(self.width() / c, 0.85 * self.height() / -(-max(count, 1) // c)),
        )

    def _lay_out(self, runs: list[Run], columns: int, with_axes: bool) -> None:
        for frame in self._frames:
            self._grid.removeWidget(frame)
            frame.hide()
            frame.deleteLater()
        self._frames, self.panes, self._titles = [], {}, {}
        for place, run in enumerate(runs):
            in_3d = "surface" in self.model.view.layers and run.recording.setup.problem.dim > 1
            pane = self.panes[run] = (SurfacePlot if in_3d else PopulationPlot)(self.model, run)
            if not self.is_bare:
                pane.member_clicked.connect(self.model.explain_member)
            if isinstance(pane, PopulationPlot):
                pane.moved_by_hand.connect(self._stop_following)
            title = self._titles[run] = ShortLabel(run.label)
            title.setContentsMargins(0, 0, 12, 0)
            frame = QWidget()
            column(None, title, (pane, 1000), None, on=frame, gap=0)
            title.setVisible(len(runs) > 1)
            for axis in (pane.x_axis, pane.y_axis):
                axis.setVisible(with_axes and not in_3d)
            self._frames.append(frame)
            self._grid.addWidget(frame, *divmod(place, columns))

    def _coordinate_box(self, name: str, value: int) -> QSpinBox:
        box = QSpinBox(prefix="x", minimum=1, maximum=1000, value=value)
        box.setKeyboardTracking(False)
        box.setAccessibleName(f"{name} coordinate")
        box.setToolTip(f"{name} coordinate")
        box.valueChanged.connect(self._choose_plane)
        return box

    def _choose_plane(self) -> None:
        first, second = (box.value() - 1 for box in self.coordinates)
        if first == second:  # the box that was not touched takes the value that was given up
            old = self.model.view.axes or (0, 1)
            moved = int(first == old[0])
            spare = (
                old[moved]
                if old[moved] != first and old[moved] < self.coordinates[0].maximum()
                else int(first == 0)
            )
            self.coordinates[1 - moved].setValue(spare + 1)
            return
        self.model.view.show_axes(None if self.pca.isChecked() else (first, second))

    def _see_all(self) -> None:
        for pane in self.panes.values():
            pane.see_all()

    def _stop_following(self) -> None:
        self.follow.setChecked(False)
