"""Branching, comparing and repeating, through the real window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from deviz.algorithms import ALGORITHMS
from deviz.gui.features.run_list.branch_dialog import BranchDialog
from deviz.gui.model.requests import ActionId
from tests.gui.conftest import confirm
from tests.recording.making import assert_same_series

Key = Qt.Key


@pytest.mark.quick
def test_branching_with_a_swapped_part(app):
    original = app.run()
    app.seek(15)
    app.runs.ask_branch()
    dialog = app.window.findChild(BranchDialog)
    assert not dialog.form.editors["pop_size"].isEnabled()
    app.qtbot.keyClick(dialog.form.editors["perturbation_from"], Key.Key_Down)
    app.type(dialog.form.editors["pj"], "0.9")
    confirm(app, dialog)
    app.settle()
    branch = app.model.runs.current.recording
    assert branch.recipe.spec == "jso(perturbation_from=ilshade-rsp, pj=0.9)"
    assert_same_series(original, branch, 16)
    assert branch.result().fun != original.result().fun and len(app.scatter.panes) == 2


def test_jso_against_dish_in_two_clicks_and_no_more_than_six(app):
    app.run()
    menu = app.actions.menus[ActionId.COMPARE_WITH]
    menu.popup(app.window.pos())  # what the button's click does, without its own event loop
    app.click(
        menu,
        pos=menu.actionGeometry(next(a for a in menu.actions() if a.text() == "DISH")).center(),
    )
    app.inspector.show("recipes")
    app.settle()
    app.seek(0)
    first, second = (pane.layers["members"].xy for pane in app.scatter.panes.values())
    assert np.array_equal(first, second)
    text = app.inspector.pages["recipes"].text.toPlainText()
    assert "From jSO to DISH" in text and "how far it moved" in text and "Mutation" not in text
    for other in ("de", "jde", "shade", "fd-de"):
        app.runs.compare_with(ALGORITHMS[other])
        app.settle()
    assert len(app.convergence.legend.keys) == len(app.scatter.panes) == 6
    with pytest.raises(ValueError, match="At most 6"):
        app.runs.compare_with(ALGORITHMS["jade"])


@pytest.mark.quick
def test_repeats_show_bands_and_can_be_cancelled(app):
    app.run()
    app.runs.repeat(5)
    app.settle()
    for card in (app.convergence, app.memory):
        assert "median and quartiles of 5 seeds" in [key.text for key in card.legend.keys]
    app.runs.repeat(1000)
    next(iter(app.model.tasks)).cancel()
    app.settle()
    assert app.model.runs.current.bands.runs == 5
