"""Opening and closing the projector, and its keys."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QGuiApplication

from deviz.gui.features.feature import Feature
from deviz.gui.features.projector.window import ProjectorWindow
from deviz.gui.model.requests import ActionId
from deviz.gui.plots.catalogue import PLOTS
from deviz.gui.widgets.actions import Action, Scope


class Projector(Feature):
    def install(self) -> None:
        self.shown: ProjectorWindow | None = None
        actions, playback, turn = (
            self.context.actions,
            self.model.playback,
            self.context.progress.turn,
        )

        def on_it(method: Callable[..., object], *arguments: object) -> Callable[[], object]:
            return lambda: method(self.shown, *arguments)

        # A clicker sends Page Down and Page Up or the arrows, F5, and a full stop or B.
        actions.add("projector", Action("&Projector mode", self.toggle, "F11 F5", scope=Scope.BOTH))
        action = partial(Action, scope=Scope.PROJECTOR)
        actions.add(
            "",
            action("Play or pause", playback.toggle, "PgDown Down"),
            action(
                "Back by a tenth of the run",
                lambda: playback.stop_at(
                    min(playback.cursor, playback.extent) - playback.extent / 10
                ),
                "PgUp Up",
            ),
            action("Enlarge the next plot", on_it(ProjectorWindow.enlarge_next), "F5"),
            action("Show population and convergence", on_it(ProjectorWindow.show_pair), "P"),
            action("Show all plots", on_it(ProjectorWindow.enlarge, None), "0"),
            *(
                action(
                    f"Enlarge: {PLOTS[name].title}", on_it(ProjectorWindow.toggle_view, name), key
                )
                for key, name in zip("123456789", PLOTS, strict=False)
            ),
            action("Show or hide the sliders", on_it(ProjectorWindow.toggle_sliders), "S"),
            action("Blank the screen", on_it(ProjectorWindow.toggle_blank), "B ."),
            action("Leave the projector", self.toggle, "Esc"),
            Action(
                "Next step", partial(turn, 1), "PgDown Down Right", scope=Scope.PROJECTED_LESSON
            ),
            Action(
                "Previous step", partial(turn, -1), "PgUp Up Left", scope=Scope.PROJECTED_LESSON
            ),
            Action(
                "Show the next hint, and then the solution",
                self.context.progress.work.uncover_next,
                "H",
                lambda: self.context.progress.revealed,
                Scope.PROJECTED_LESSON,
            ),
        )

    def toggle(self) -> None:
        """On another screen if there is one, so that the lecturer keeps the controls."""
        if self.shown:
            self.shown.close()
            return
        self.context.layout.show_runs()
        if not self.model.runs:
            self.context.actions.trigger(ActionId.RUN)
        others = [each for each in QGuiApplication.screens() if each is not self.window.screen()]
        screen = others[0] if others else self.window.screen()
        shown = self.shown = ProjectorWindow(self.context, screen.geometry())
        shown.setScreen(screen)
        shown.setWindowIcon(self.window.windowIcon())
        shown.closed.connect(self._on_closed)
        shown.showFullScreen()
        shown.activateWindow()
        shown.setFocus()
        if not others:
            self.window.hide()  # or it would go on drawing, unseen

    def close(self) -> None:
        if shown := self.shown:
            self.shown = None
            shown.close()

    def _on_closed(self) -> None:
        if self.shown:
            self.shown = None
            self.window.show()
            self.window.activateWindow()
