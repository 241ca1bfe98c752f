"""What a feature is given."""

from dataclasses import dataclass

from deviz.gui.model.preferences import Preferences
from deviz.gui.model.window_model import Model
from deviz.gui.plots.catalogue import View
from deviz.gui.teaching.lesson_progress import LessonProgress
from deviz.gui.widgets.actions import ActionTable
from deviz.gui.widgets.dialogs import FileChooser
from deviz.gui.widgets.layout import WindowLayout


@dataclass(frozen=True)
class Context:
    model: Model
    progress: LessonProgress
    preferences: Preferences
    looks: Preferences  # how the runs are being looked at, which is saved with a comparison
    actions: ActionTable
    layout: WindowLayout
    files: FileChooser
    views: dict[str, View]  # what lessons and the projector can show; a feature may add to them


class Feature:
    """It adds its actions, docks and pages as it is made."""

    def __init__(self, context: Context) -> None:
        self.context, self.model, self.window = context, context.model, context.layout.window
        self.install()

    def install(self) -> None:
        raise NotImplementedError

    def has_run(self) -> bool:
        return self.model.runs.focus is not None

    def close(self) -> None:
        """The main window is closing."""
