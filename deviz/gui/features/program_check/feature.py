"""The menu entry. The rest loads at first use, since it needs SciPy."""

from functools import partial
from typing import TYPE_CHECKING

from deviz.gui.features.feature import Feature
from deviz.gui.model.tasks import Task
from deviz.gui.widgets.actions import Action
from deviz.gui.widgets.dialogs import ResultWindow
from deviz.support.errors import describe

if TYPE_CHECKING:
    from deviz.analysis.agreement.check import Check
    from deviz.gui.features.program_check.dialog import CheckDialog, CheckRequest


class ProgramCheck(Feature):
    def install(self) -> None:
        self.dialog: CheckDialog | None = None
        self.context.actions.add("import", Action("Chec&k a program …", self.ask))

    def ask(self, complaint: str = "") -> None:
        from deviz.gui.features.program_check.dialog import CheckDialog

        if not self.dialog:
            self.dialog = CheckDialog(self.window, self.context.files)
            self.dialog.answered.connect(self.check)
        self.dialog.complain(complaint)
        self.dialog.open()

    def check(self, request: "CheckRequest") -> None:
        title = f"Checking {request.source.name} against {request.reference.label}"
        self.model.tasks.start(title, partial(_checked, request), self._show)

    def close(self) -> None:
        ResultWindow.close_all(self.window)

    def _show(self, found: "Check | str") -> None:
        from deviz.gui.features.program_check.verdict import VerdictWindow

        if isinstance(found, str):
            self.ask(found)
        else:
            VerdictWindow(self.window, self.model, found).open_fitted()


def _checked(request: "CheckRequest", task: Task) -> "Check | str":
    """Or else why the files were refused, which the form can usually mend."""
    from deviz.analysis.agreement.check import Check
    from deviz.analysis.agreement.program import Choices, read_program

    source, reference, hints, *choices = request
    try:
        program = read_program([source], reference, hints, Choices(*choices), task.progress)
        found = Check.run(program, reference, task.progress)
    except (ValueError, OSError) as error:
        return describe(error)
    _ = found.sensitivity  # worked out here, and not on the GUI thread
    return found
