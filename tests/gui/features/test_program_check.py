"""Checking another program's log, through the real window."""

import pytest

from deviz.algorithms import ALGORITHMS
from deviz.gui.features.program_check.dialog import CheckDialog
from deviz.gui.features.program_check.verdict import VerdictWindow
from tests.analysis.plain_shade import write_log
from tests.gui.conftest import confirm, keys


def form_for(app, log):
    """Filled in, but for the dimension."""
    app.trigger("Check a program")
    dialog = app.window.findChild(CheckDialog)
    dialog.source.setText(str(log))
    dialog.algorithm.choose(ALGORITHMS["shade"])
    dialog.function.setText("rastrigin")
    return dialog


@pytest.mark.quick
def test_a_refusal_returns_to_the_form_and_a_slip_gets_its_series_first(app, tmp_path):
    dialog = form_for(app, write_log(tmp_path / "mine.csv", "arithmetic", runs=12, budget=6000))
    confirm(app, dialog)
    app.settle()
    assert dialog.isVisible() and dialog.complaint.text().endswith("name the dimension.")

    dialog.form.dim.setText("10")
    confirm(app, dialog)
    app.settle()
    shown = app.window.findChild(VerdictWindow)
    assert "The F memory leaves its band first" in shown.verdict.text()
    assert shown.cards[0].series == "M_F"
    assert keys(shown.cards[0]) == ["our SHADE", "mine", "differs", "where they part"]
