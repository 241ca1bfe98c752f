"""Explaining a trial, a write and a generation, through the real window."""

import re

import numpy as np
import pytest
from PySide6.QtCore import Qt

from deviz.recording.phases import PHASES

Key = Qt.Key
SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.mark.parametrize("algorithm", ["jso", "de", "eblshade"])
def test_clicking_a_point_explains_it_with_numbers_that_add_up(app, algorithm):
    app.run(algorithm)
    app.seek(2)
    state = app.state
    row = int(np.argmin(np.abs(state.population[:, 0] - 2)))
    app.click_at(app.pane, *state.population[row, :2])
    app.settle()
    assert app.model.selection.member == state.ids[row] and app.inspector.pages["trial"].isVisible()
    assert {"target", "donors", "mutant", "trial"} <= {key.text for key in app.pane.keys}
    page = app.inspector.pages["trial"].text
    short = re.search(r"v1 = .* = (.*)", page.toPlainText())[1]
    formula, result = re.search(r"v1 = (.*) = (.*)", under_the_mouse(page)).groups()
    mutant = app.model.runs.current.scene.step.trials.v[row, 0]
    assert eval(formula) == pytest.approx(mutant, abs=1e-12) and float(result) == mutant
    assert short.replace("−", "-") == f"{mutant:.4g}"


def under_the_mouse(page):
    """The text, with every rounded number in full."""
    block, text = page.document().begin(), ""
    while block.isValid():
        for piece in block.textFormats():
            text += piece.format.toolTip() or block.text()[piece.start : piece.start + piece.length]
        block, text = block.next(), text + "\n"
    return text.replace("−", "-").replace("×", "*")


@pytest.mark.parametrize("crossover", ["bin", "none"])
def test_a_trial_s_page_leaves_out_what_does_not_apply(app, crossover):
    app.run(f"de(crossover={crossover})")
    app.seek(2)
    app.model.explain_member(app.model.runs.current, 0)
    app.settle()
    text = app.inspector.pages["trial"].text.toPlainText()
    assert ("CR" in text) == (crossover == "bin") and "perturbed" not in text


@pytest.mark.quick
def test_a_row_of_the_sorted_table_is_followed_until_its_member_is_removed(app):
    recording = app.run()
    app.seek(10)
    app.inspector.show("members")
    app.settle()
    sheet = app.inspector.pages["members"].sheet
    sheet.sortByColumn(2, Qt.SortOrder.DescendingOrder)
    app.click(sheet.viewport(), pos=sheet.visualRect(sheet.model().index(0, 0)).center())
    state = app.state
    member = state.ids[state.order[state.size - 1]]
    assert app.model.selection.member == member
    told = []
    for generation in range(10, recording.last):
        app.seek(generation)
        told.append(app.inspector.pages["trial"].text.toPlainText())
        if "not in the population" in told[-1]:
            break
    assert all(text.startswith(f"Member {member + 1} ") for text in told)
    assert "Then the member is removed" in told[-2]


@pytest.mark.quick
def test_clicking_a_slot_explains_its_last_write(app):
    recording = app.run()
    app.seek(12)
    app.click_at(app.memory.rows[1].present, 3, 0.3)
    app.settle()
    text, M_F = app.inspector.pages["write"].text.toPlainText(), recording.series("M_F")[:, 2]
    assert text.startswith("Slot 3 in generation 8")
    assert all(
        word in text
        for word in (f"{M_F[7]:.4g}", f"→ {M_F[8]:.4g}", "gain (used)", "distance", "deviation")
    )


@pytest.mark.quick
def test_phases_lead_into_the_next_generation_and_back(app):
    app.run("fd-de")
    app.seek(4)
    for phase in range(len(PHASES)):
        app.press(Key.Key_Right, SHIFT)
        app.settle()
        assert (app.generation, app.model.selection.phase) == (4, phase)
    assert "members leave" in app.inspector.pages["phases"].text.toPlainText()
    app.press(Key.Key_Right, SHIFT)
    assert (app.generation, app.model.selection.phase) == (5, 0)
    app.press(Key.Key_Left, SHIFT)
    assert (app.generation, app.model.selection.phase) == (4, 5)
