"""The population as a sortable table."""

import numpy as np
from PySide6.QtCore import QModelIndex

from deviz.gui.features.inspector.page import Page
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.array_table import ArrayTable
from deviz.gui.widgets.controls import column, label
from deviz.recording.explain import ranks, shown_trials


class MembersPage(Page):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.note, self.sheet = label(kind="note", wrap=True), ArrayTable("Members")
        self.sheet.clicked.connect(self._choose)
        self.sheet.activated.connect(self._choose)
        column(self.note, (self.sheet, 1), on=self).setContentsMargins(0, 4, 0, 0)

    def refresh(self) -> None:
        run = self.model.runs.focus
        if not (run and run.scene):
            self.note.setText(self.unavailable())
            self.sheet.show_columns({})
            return
        step = run.scene.step
        state = step.before if step else run.scene.state
        ids, known = state.ids[: state.size], run.recording.setup.problem.optimum is not None
        columns = {"rank": ranks(state), "member": ids + 1}
        columns["error" if known else "value"] = run.recording.setup.problem.error_or_value(
            state.f[: state.size]
        )
        if step and not np.isnan(step.trials.parent_f).all():  # only a trial with a parent can win
            trials, shown = step.trials, shown_trials(step)
            verdicts = np.where(trials.accepted[shown], "wins", "loses")
            columns["trial"] = np.where(shown >= 0, verdicts, "")
            columns["F"] = np.where(shown >= 0, trials.F[shown], np.nan)
            columns["CR"] = np.where(shown >= 0, trials.CR[shown], np.nan)
        self.note.setText(
            f"After generation {state.generation:,}, with the next trials. Click a row."
        )
        self.sheet.show_columns(columns)
        for place in np.flatnonzero(ids[self.sheet.columns.order] == self.model.selection.member):
            self.sheet.selectRow(int(place))

    def _choose(self, index: QModelIndex) -> None:
        table = self.sheet.columns
        member = int(table.columns["member"][table.order[index.row()]]) - 1
        self.model.explain_member(self.model.runs.current, member)
