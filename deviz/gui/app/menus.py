"""The menu bar and the keys."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.overview import GROUPS
from deviz.algorithms.variants import saved_variants
from deviz.gui.features.help.about import show_about
from deviz.gui.plots.card import Card
from deviz.gui.widgets.recipes.family_tree import show_family_tree
from deviz.gui.widgets.theme import THEMES
from deviz.recording import export
from deviz.recording.recording import Recording

if TYPE_CHECKING:
    from deviz.gui.app.main_window import MainWindow

_TURNS: dict[int, int] = {Qt.Key.Key_PageDown: 1, Qt.Key.Key_PageUp: -1}


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self._plain_keys: dict[int, QAction] = {}
        self._need_a_run: list[QAction] = []
        self.for_projector: list[QAction] = []  # those with shortcuts that work there too
        bar = window.menuBar()
        self._fill_file(_submenu(bar, "&File"))
        self.run = _submenu(bar, "&Run")
        self._fill_run(self.run)
        self._fill_play(_submenu(bar, "&Play"))
        self.view = _submenu(bar, "&View")
        self._fill_view(self.view)
        self._fill_teach(_submenu(bar, "&Lessons"))
        self._add(_submenu(bar, "&Help"), "&About deviz", partial(show_about, window))
        window.session.frame.connect(self._enable)

    def handle(self, event: QKeyEvent) -> bool:
        """Keys without Ctrl act only if the focused control had no use for them."""
        classroom = self._window.classroom
        if classroom.guide.lesson and event.key() in _TURNS:
            classroom.turn(_TURNS[event.key()])
            return True
        modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        for pressed in (
            event.key() | modifiers.value,
            event.key(),
        ):  # some layouts need Shift for ]
            if action := self._plain_keys.get(pressed):
                action.trigger()
                return True
        return False

    def _fill_file(self, menu: QMenu) -> None:
        window, documents, commands = self._window, self._window.documents, self._window.commands
        self._add(menu, "&Open …", lambda: documents.ask_open(window.open), "Ctrl+O")
        self._add_dynamic(menu, "Open &recent", self._fill_recent)
        self._add_for_run(
            menu, "&Save run …", lambda: documents.ask_save(commands.run.recording), "Ctrl+S"
        )
        menu.addSeparator()
        self._need_a_run.append(
            self._add_dynamic(menu, "Export &plot", self._fill_plots).menuAction()
        )
        self._add_for_run(menu, "Export &animation …", documents.ask_export_animation, "Ctrl+G")
        self._add_for_run(
            menu,
            "Export series as &CSV …",
            lambda: documents.ask_export_series(commands.run.recording),
        )
        for text, lines in (
            ("Copy as a co&mmand", export.command_line),
            ("Copy as P&ython", export.python_lines),
        ):
            self._add_for_run(menu, text, partial(self._copy, lines))
        menu.addSeparator()
        data = _submenu(menu, "&Import CEC2015 data")
        picker = window.setup.function
        for text, folder in (("From a &zip …", False), ("From a &folder …", True)):
            self._add(data, text, partial(documents.ask_import_data, folder, picker.picked.emit))
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q")

    def _copy(self, lines: Callable[[Recording], str]) -> None:
        self._window.documents.copy(lines(self._window.commands.run.recording))

    def _fill_run(self, menu: QMenu) -> None:
        window, commands, session = self._window, self._window.commands, self._window.session
        self._add(menu, "&Run", window.setup.start, "Ctrl+R")
        self._add(menu, "&Stop", session.stop, "Esc")
        menu.addSeparator()
        self._add(menu, "Your own &function …", window.editors.ask_function, "Ctrl+F")
        self._add(menu, "Your own &variant …", window.editors.ask_variant, "Ctrl+U")
        self._add(menu, "Family &tree …", self._show_family)
        menu.addSeparator()
        self.compare = self._add_dynamic(menu, "&Compare with", self._fill_compare)
        self._need_a_run.append(self.compare.menuAction())
        self._add_for_run(menu, "&Branch here …", commands.ask_branch, "Ctrl+B")
        self._add_for_run(menu, "Repeat over s&eeds …", commands.ask_repeat, "Ctrl+M")
        menu.addSeparator()
        self._add_for_run(
            menu,
            "&Use this run's set-up",
            lambda: window.setup.show_setup(commands.run.recording.setup),
        )
        self._add_for_run(menu, "C&lose run", lambda: session.remove(commands.run), "Ctrl+W")

    def _show_family(self) -> None:
        setup = self._window.setup
        show_family_tree(self._window, setup.recipe, setup.show_recipe)

    def _fill_play(self, menu: QMenu) -> None:
        window, commands = self._window, self._window.commands
        transport, playback = window.transport, window.session.playback
        self._add_for_run(menu, "&Play or pause", transport.toggle, "Space")
        self._add_for_run(menu, "Go to the &start", transport.to_start, "Home")
        self._add_for_run(menu, "Go to the &end", transport.to_end, "End")
        self._add(menu, "&Faster", partial(transport.change_speed, 1), "]")
        self._add(menu, "S&lower", partial(transport.change_speed, -1), "[")
        menu.addSeparator()
        for what, move, keys in (
            ("generation", playback.step, ("Right", "Left")),
            ("phase", window.step_phase, ("Shift+Right", "Shift+Left")),
            ("event", commands.jump_to_event, ("PgDown", "PgUp")),
            ("improvement", commands.jump_to_improvement, ("I", "Shift+I")),
        ):
            self._add_for_run(menu, f"Next {what}", partial(move, 1), keys[0])
            self._add_for_run(menu, f"Previous {what}", partial(move, -1), keys[1])
        menu.addSeparator()
        self._add_for_run(menu, "&Break when …", commands.ask_break, "Ctrl+K")
        self._add(menu, "&Clear the break", partial(commands.set_break, None), "Ctrl+Shift+K")

    def _fill_view(self, menu: QMenu) -> None:
        window = self._window
        pages = window.pages
        self._add(
            menu,
            "Switch &workspace",
            lambda: pages.setCurrentIndex(1 - pages.currentIndex()),
            "Ctrl+E",
        )
        inspector = window.docks.inspector.toggleViewAction()
        inspector.setShortcut("Ctrl+I")
        menu.addAction(inspector)
        menu.addSeparator()
        for number, dock in enumerate(window.docks.diagnostics.values(), start=1):
            dock.toggleViewAction().setShortcut(f"Ctrl+{number}")
            menu.addAction(dock.toggleViewAction())
        menu.addSeparator()
        self._add_for_run(menu, "&Follow the population", self._toggle_follow, "F")
        self._add_for_run(menu, "Zoom &in on the cursor", partial(window.commands.zoom, 2), "+")
        self._add_for_run(menu, "Zoom &out", partial(window.commands.zoom, 0.5), "-")
        self._add(menu, "&Reset the layout", window.reset_layout)
        menu.addSeparator()
        group = QActionGroup(menu)
        self.themes = {
            name: self._add(menu, f"&{name.title()} theme", partial(window.use_theme, theme))
            for name, theme in THEMES.items()
        }
        for action in self.themes.values():
            action.setCheckable(True)
            group.addAction(action)
        switch = self._add(menu, "Switch &theme", window.switch_theme, "Ctrl+T")
        menu.addSeparator()
        projector = self._add(menu, "&Projector mode", window.classroom.toggle_projector)
        projector.setShortcut("F11")
        self._plain_keys[Qt.Key.Key_F5] = projector  # a clicker's button for starting a show
        self.for_projector += [switch, projector]

    def _toggle_follow(self) -> None:
        self._window.session.follow = not self._window.session.follow

    def _fill_teach(self, menu: QMenu) -> None:
        classroom = self._window.classroom
        divider = menu.addSeparator()
        self._add(menu, "&Open a lesson …", classroom.ask_open)
        leave = self._add(menu, "&Leave the lesson", classroom.guide.end)

        def fill() -> None:
            """At first use, which keeps the start quick."""
            leave.setEnabled(classroom.guide.lesson is not None)
            course = classroom.course.items() if menu.actions()[0] is divider else ()
            for number, (path, title) in enumerate(course, start=1):
                entry = self._add(menu, f"{number}. {title}", partial(classroom.open, path))
                menu.insertAction(divider, entry)

        menu.aboutToShow.connect(fill)
        self.lessons = menu

    def _fill_recent(self, menu: QMenu) -> None:
        window = self._window
        for path in window.documents.recent:
            self._add(
                menu,
                path.replace("&", "&&"),
                partial(window.documents.open, Path(path), window.begin),
            )
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _fill_plots(self, menu: QMenu) -> None:
        for card in self._window.findChildren(Card):
            if not card.visibleRegion().isEmpty():
                self._add(
                    menu,
                    f"{card.accessibleName()} …",
                    partial(self._window.documents.ask_export_plot, card),
                )

    def _fill_compare(self, menu: QMenu) -> None:
        commands = self._window.commands
        for group in (commands.relatives(), saved_variants()):
            for recipe in group:
                self._add(menu, recipe.label, partial(commands.compare_with, recipe))
            menu.addSeparator()
        for title, ids in GROUPS.items():
            submenu = _submenu(menu, title)
            for recipe in map(ALGORITHMS.__getitem__, ids):
                self._add(submenu, recipe.name, partial(commands.compare_with, recipe))

    def _add(self, menu: QMenu, text: str, action: Callable[[], object], keys: str = "") -> QAction:
        entry = menu.addAction(text if "Ctrl" in keys or not keys else f"{text}\t{keys}")
        entry.triggered.connect(lambda: self._window.session.attempt(action))
        if "Ctrl" in keys:
            entry.setShortcut(keys)
        elif keys:
            self._plain_keys[QKeySequence(keys)[0].toCombined()] = entry  # type: ignore[index]
        return entry

    def _add_for_run(
        self, menu: QMenu, text: str, action: Callable[[], object], keys: str = ""
    ) -> None:
        self._need_a_run.append(self._add(menu, text, action, keys))

    def _add_dynamic(self, parent: QMenu, title: str, fill: Callable[[QMenu], None]) -> QMenu:
        menu = _submenu(parent, title)

        def refill() -> None:
            for child in menu.findChildren(QMenu):
                child.deleteLater()
            menu.clear()
            fill(menu)

        menu.aboutToShow.connect(refill)
        return menu

    def _enable(self) -> None:
        has_run = self._window.session.focus is not None
        if self._need_a_run[0].isEnabled() != has_run:
            for action in self._need_a_run:
                action.setEnabled(has_run)


def _submenu(parent: QMenu | QMenuBar, title: str) -> QMenu:
    menu = QMenu(title, parent)
    parent.addMenu(menu)
    return menu
