"""The population as a sortable table."""

import numpy as np
from PySide6.QtCore import QModelIndex, Signal

from deviz.gui.features.inspector.page import ArrayTable, Page
from deviz.gui.model.session import Session
from deviz.gui.widgets.controls import column, label
from deviz.recording.explain import ranks, shown_trials


class MembersPage(Page):
    member_chosen = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.note, self.sheet = label(kind="note", wrap=True), ArrayTable("Members")
        self.sheet.clicked.connect(self._choose)
        self.sheet.activated.connect(self._choose)
        column(self.note, (self.sheet, 1), on=self).setContentsMargins(0, 4, 0, 0)

    def refresh(self) -> None:
        run = self.session.focus
        if not (run and run.scene):
            self.note.setText(self.unavailable())
            self.sheet.show_columns({})
            return
        step = run.scene.step
        state = step.before if step else run.scene.state
        ids, known = state.ids[: state.size], run.recording.setup.problem.optimum is not None
        columns = {"rank": ranks(state), "member": ids + 1}
        columns["error" if known else "value"] = run.recording.error(state.f[: state.size])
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
        for place in np.flatnonzero(ids[self.sheet.columns.order] == self.session.member):
            self.sheet.selectRow(int(place))

    def _choose(self, index: QModelIndex) -> None:
        model = self.sheet.columns
        self.member_chosen.emit(int(model.columns["member"][model.order[index.row()]]) - 1)
