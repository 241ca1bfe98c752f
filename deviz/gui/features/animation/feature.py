"""The menu entry for an animation."""

from functools import partial
from pathlib import Path

from deviz.gui.features.animation.dialog import AnimationDialog
from deviz.gui.features.animation.export import AnimationExport, AnimationSettings
from deviz.gui.features.feature import Feature
from deviz.gui.widgets.actions import Action
from deviz.support.files import check_writable


class Animation(Feature):
    def install(self) -> None:
        self.context.actions.add(
            "export", Action("Export &animation …", self.ask, "Ctrl+G", self.has_run)
        )

    def ask(self) -> None:
        def ask_where(settings: AnimationSettings) -> None:
            then = partial(self.export, settings)
            self.context.files.ask("Export the animation", ["GIF (*.gif)"], then, name)

        name = self.model.runs.shown[0].recording.setup.file_stem
        dialog = AnimationDialog(self.window, self.model)
        dialog.answered.connect(ask_where)
        dialog.open()

    def export(self, settings: AnimationSettings, path: Path) -> None:
        check_writable(path)
        AnimationExport(
            self.model, settings, path, lambda: self.model.messages.tell(f"Saved {path}.")
        )
