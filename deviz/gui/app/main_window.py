"""The main window: where the panels and the plots sit, and how they are wired together."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QTabWidget, QWidget

from deviz.gui.app import preferences
from deviz.gui.app.menus import Menus
from deviz.gui.features.editors.feature import Editors
from deviz.gui.features.files.feature import Documents
from deviz.gui.features.inspector.feature import Inspector
from deviz.gui.features.lessons.feature import Classroom
from deviz.gui.features.run_list.feature import Commands
from deviz.gui.features.run_list.panel import RunsPanel
from deviz.gui.features.run_setup.panel import SetupPanel
from deviz.gui.model.session import Run, Session
from deviz.gui.plots.card import Card, ChangeDetector
from deviz.gui.plots.catalogue import MAIN
from deviz.gui.plots.convergence import ConvergenceCard
from deviz.gui.plots.memory import MemoryCard
from deviz.gui.plots.population.card import PopulationCard
from deviz.gui.widgets import theme
from deviz.gui.widgets.controls import column, label, row, split
from deviz.gui.widgets.docks import Docks
from deviz.gui.widgets.notices import Notices
from deviz.gui.widgets.playback_bar import PlaybackBar
from deviz.lessons.reading import SUFFIXES
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Recording

if TYPE_CHECKING:
    from deviz.gui.features.experiments.page import ExperimentsPage

_SIZE = QSize(1600, 960)
_LESSON_LINES = 22  # the lesson panel's width, in lines of text


class MainWindow(QMainWindow):
    def __init__(self, remember: bool = True) -> None:
        super().__init__()
        self._remember = remember
        self._changed = ChangeDetector()
        self.setWindowTitle("deviz")
        self.setAcceptDrops(True)
        session = self.session = Session()
        light = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Light
        session.theme = theme.LIGHT if light else theme.DARK
        theme.apply(session.theme)

        self.notices, self.transport = Notices(session), PlaybackBar(session)
        self.documents = Documents(self, session, self.notices.tell)
        self.commands = Commands(self, session)
        self.setup = SetupPanel()
        self.editors = Editors(self, session, self.documents, self.setup)
        self.scatter, self.convergence = PopulationCard(session), ConvergenceCard(session)
        self.memory = MemoryCard(session)
        self.sizes = MAIN["size"].make(session)
        self.classroom = Classroom(self)
        self.inspector = Inspector(session)
        self.docks = Docks(self, session, self.inspector, self._connect_card)
        self.pages = QTabWidget()
        self.pages.setAccessibleName("Workspace")
        self.experiments: ExperimentsPage | None = None
        self.menus = Menus(self)
        self.runs = RunsPanel(session, self.menus.compare, self.menus.run)
        self._lay_out()
        self._connect()
        self.use_theme(session.theme)
        if remember:
            preferences.recall(self)
        self.transport.timeline.setFocus()

    def begin(self, source: Recorder | Recording, *beside: Recorder) -> None:
        """Play a new run, with any others beside it, or show a saved one at its end."""
        self.pages.setCurrentIndex(0)
        run = self.session.add(source)
        for other in beside:
            run = self.session.add(other, beside=True)
        self.notices.dismiss()
        self.setup.show_setup(run.recording.setup)
        self.transport.timeline.setFocus()
        if isinstance(source, Recording):
            self.transport.to_end()

    def begin_from_setup(self) -> None:
        self.begin(Recorder(self.setup.setup()))

    def open(self, path: Path) -> None:
        if path.suffix.lower() in SUFFIXES:
            self.classroom.open(path)
        else:
            self.documents.open(path, self.begin)

    def inspect(self, page: QWidget) -> None:
        """Unless a lesson shows that page already, or only the projector is on."""
        shown = self.classroom.spotlight.findChildren(type(page))
        if self.isHidden() or any(each.isVisible() for each in shown):
            return
        self.docks.inspector.show()
        self.docks.inspector.raise_()
        self.inspector.setCurrentWidget(page)

    def explain_member(self, run: Run | None, member: int | None) -> None:
        self.session.select(run)
        self.session.member, self.session.phase = member, None
        if member is not None:
            self.session.playback.playing = False
            self.inspect(self.inspector.individual)

    def explain_slot(self, slot: int) -> None:
        self.session.slot, self.session.playback.playing = slot, False
        self.inspect(self.inspector.write)

    def step_phase(self, direction: int) -> None:
        self.session.step_phase(direction)
        self.inspect(self.inspector.phases)

    def use_theme(self, chosen: theme.Theme) -> None:
        if chosen is not self.session.theme:
            self.session.theme = chosen
            theme.apply(chosen)
        self.setup.apply_theme(chosen)
        self.menus.themes[chosen.name].setChecked(True)

    def switch_theme(self) -> None:
        self.use_theme(theme.LIGHT if self.session.theme is theme.DARK else theme.DARK)

    def reset_layout(self) -> None:
        self.docks.reset()
        shares = ((1, 99), (72, 28), (50, 50), (67, 33), (44, 56))
        for splitter, pair in zip(self.splitters, shares, strict=True):
            splitter.setSizes([share * 100 for share in pair])

    def is_settled(self) -> bool:
        drawn = not self.scatter.isVisible() or self.scatter.is_settled
        return self.session.is_settled() and self.classroom.is_settled and drawn

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.pages.currentIndex() != 0 or not self.menus.handle(event):
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in event.mimeData().urls():
            if url.isLocalFile():
                self.open(Path(url.toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.classroom.shut()
        self.classroom.guide.end()
        self.pages.setCurrentIndex(0)  # so that its docks are remembered
        if self._remember:
            preferences.remember(self)
        self.session.stop()
        for task in self.session.tasks:
            task.cancel()
        super().closeEvent(event)

    def _lay_out(self) -> None:
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        left, right = (
            split(down, self.scatter, self.sizes),
            split(down, self.convergence, self.memory),
        )
        plots, side = split(across, left, right), split(down, self.setup, self.runs)
        stage = QWidget()
        self._plots, self._side = plots, side
        self.classroom.spotlight.hide()
        column((plots, 1), (self.classroom.spotlight, 1), self.transport, on=stage)
        whole = split(across, side, stage)
        whole.setStretchFactor(1, 1)
        self.splitters = [whole, side, plots, left, right]
        watch = QWidget()
        self.classroom.panel.setFixedWidth(_LESSON_LINES * self.fontMetrics().height())
        row(self.classroom.panel, (whole, 1), on=watch)
        self.pages.addTab(watch, "Watch a run")
        self._loading, holder, centre = label("Loading …", "note"), QWidget(), QWidget()
        self._loading.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column(self._loading, on=holder)
        self.pages.addTab(holder, "Experiments")
        column(self.notices, (self.pages, 1), on=centre, gap=4).setContentsMargins(8, 0, 8, 8)
        self.setCentralWidget(centre)
        self.reset_layout()
        room = self.screen().availableSize()
        self.resize(_SIZE.boundedTo(room - QSize(8, 40)))  # the frame needs some of it

    def _connect(self) -> None:
        self.pages.currentChanged.connect(self._on_page)
        self.setup.run_requested.connect(self.begin)
        self.inspector.members.member_chosen.connect(
            lambda member: self.explain_member(self.session.current, member)
        )
        for card in (self.scatter, self.convergence, self.memory, self.sizes):
            self._connect_card(card)
        self._connect_card(self.inspector.write.card)
        self.classroom.spotlight.card_made.connect(self._connect_card)
        self.classroom.guide.changed.connect(self._on_lesson)
        self.session.crashed.connect(self.notices.report)
        self.session.frame.connect(self._on_frame)

    def _connect_card(self, card: Card) -> None:
        card.export_requested.connect(self.documents.ask_export_plot)
        if isinstance(card, PopulationCard):
            card.first_run_requested.connect(self.setup.start)
            card.first_lesson_requested.connect(self.classroom.open_first)
            card.member_clicked.connect(self.explain_member)
        for memory in card.rows if isinstance(card, MemoryCard) else ():
            memory.slot_clicked.connect(self.explain_slot)

    def _on_lesson(self) -> None:
        """A lesson shows only the views that its step needs, and the set-up for a task."""
        guide, spotlight = self.classroom.guide, self.classroom.spotlight
        step = guide.step
        tries = bool(step and step.task and guide.revealed and step.member is step.phase is None)
        self.pages.setCurrentIndex(0)
        self._plots.setVisible(step is None)
        self._side.setVisible(step is None or tries)
        spotlight.setVisible(step is not None)
        self.classroom.panel.setVisible(step is not None)
        if step:
            self.docks.inspector.hide()
            spotlight.show_views(step.look, highlight=True)
            self.setup.show_setup(step.runs[0])
            self.setup.fold.setChecked(tries or self.setup.fold.isChecked())

    def _on_page(self, page: int) -> None:
        """The docks belong to the run's page."""
        if page == 0:
            self.docks.bring_back()
            return
        self.session.playback.playing = False
        self.docks.set_aside()
        if self.experiments is None:  # it needs SciPy's statistics, which are slow to load
            module = "deviz.gui.features.experiments.page"
            self.session.start_task("", lambda _: import_module(module), self._add_experiments)

    def _add_experiments(self, module: Any) -> None:
        if self.experiments is None:
            self.experiments = workspace = module.ExperimentsPage(self.session, self.documents)
            workspace.run_opened.connect(self._show_stored_run)
            self._loading.hide()
            self._loading.parentWidget().layout().addWidget(workspace)  # type: ignore[union-attr]

    def _show_stored_run(self, recording: Recording, warning: str) -> None:
        self.begin(recording)
        if warning:
            self.notices.warn(warning)

    def _on_frame(self) -> None:
        session, run = self.session, self.session.current
        session.inspecting = self.docks.inspector.isVisible() or self.classroom.is_inspecting
        if not session.inspecting:
            session.member = session.slot = session.phase = None
        if self._changed("title", run and run.number):
            self.setWindowTitle(
                f"{run.recording.label} on {run.recording.setup.where} – deviz" if run else "deviz"
            )
        fault = run.recording.warning if run else ""
        if self._changed("fault", run and run.number, fault) and fault:
            self.notices.warn(fault)
