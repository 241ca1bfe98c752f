"""Explaining, branching, comparing, saving and exporting, through the real window."""

import re

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QImage
from PySide6.QtWidgets import QDialogButtonBox, QFileDialog
from resvg_py import svg_to_bytes
from scipy.spatial.distance import directed_hausdorff

from deviz.algorithms import ALGORITHMS
from deviz.gui.features.run_list.dialogs import BranchDialog, BreakDialog
from deviz.recording import events, run_file
from deviz.recording.phases import PHASES
from tests.recording.making import assert_same_series, record

Key, SHIFT, CTRL = Qt.Key, Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


def confirm(app, dialog):
    app.click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))


@pytest.mark.parametrize("algorithm", ["jso", "de", "eblshade"])
def test_clicking_a_point_explains_it_with_numbers_that_add_up(app, algorithm):
    app.run(algorithm)
    app.seek(2)
    state = app.state
    row = int(np.argmin(np.abs(state.population[:, 0] - 2)))
    app.click_at(app.pane, *state.population[row, :2])
    app.settle()
    assert app.session.member == state.ids[row] and app.window.inspector.individual.isVisible()
    assert {"target", "donors", "mutant", "trial"} <= {key.text for key in app.pane.keys}
    text = app.window.inspector.individual.text.toPlainText()
    formula, result = re.search(
        r"v1 = (.*) = (.*)", text.replace("−", "-").replace("×", "*")
    ).groups()
    assert eval(formula) == pytest.approx(float(result), abs=1e-4)
    assert float(result) == pytest.approx(app.session.current.scene.step.trials.v[row, 0], rel=1e-5)


def test_a_row_of_the_sorted_table_is_followed_until_its_member_is_removed(app):
    recording = app.run()
    app.seek(10)
    app.window.inspect(app.window.inspector.members)
    app.settle()
    sheet = app.window.inspector.members.sheet
    sheet.sortByColumn(2, Qt.SortOrder.DescendingOrder)
    app.click(sheet.viewport(), pos=sheet.visualRect(sheet.model().index(0, 0)).center())
    state = app.state
    member = state.ids[state.order[state.size - 1]]
    assert app.session.member == member
    told = []
    for generation in range(10, recording.last):
        app.seek(generation)
        told.append(app.window.inspector.individual.text.toPlainText())
        if "not in the population" in told[-1]:
            break
    assert all(text.startswith(f"Member {member + 1} ") for text in told)
    assert "Then the member is removed" in told[-2]


def test_clicking_a_slot_explains_its_last_write(app):
    recording = app.run()
    app.seek(12)
    app.click_at(app.window.memory.rows[1].present, 3, 0.3)
    app.settle()
    text, M_F = app.window.inspector.write.text.toPlainText(), recording.series("M_F")[:, 2]
    assert text.startswith("Slot 3 in generation 8")
    assert all(
        word in text
        for word in (f"{M_F[7]:.5g}", f"→ {M_F[8]:.5g}", "gain (used)", "distance", "deviation")
    )


def test_phases_lead_into_the_next_generation_and_back(app):
    app.run("fd-de")
    app.seek(4)
    for phase in range(len(PHASES)):
        app.press(Key.Key_Right, SHIFT)
        app.settle()
        assert (app.generation, app.session.phase) == (4, phase)
    assert "members leave" in app.window.inspector.phases.text.toPlainText()
    app.press(Key.Key_Right, SHIFT)
    assert (app.generation, app.session.phase) == (5, 0)
    app.press(Key.Key_Left, SHIFT)
    assert (app.generation, app.session.phase) == (4, 5)


def test_jumps_and_a_break(app):
    recording = app.run()
    app.press(Key.Key_Home)
    app.press(Key.Key_PageDown)
    assert app.generation == events.events(recording)[0].generation
    app.press(Key.Key_I)
    best = recording.series("best")
    assert best[app.generation] < best[app.generation - 1]
    app.window.commands.ask_break()
    dialog = app.window.findChild(BreakDialog)
    dialog.series.choose("size")
    app.type(dialog.value, "few")
    confirm(app, dialog)
    assert "not a number" in dialog.complaint.text()
    app.type(dialog.value, "20")
    confirm(app, dialog)
    app.press(Key.Key_Space)
    app.settle()
    assert app.generation == np.argmax(recording.series("size") < 20)
    assert app.window.transport.status.text() == "Paused: size < 20"


def test_branching_with_a_swapped_part(app):
    original = app.run()
    app.seek(15)
    app.window.commands.ask_branch()
    dialog = app.window.findChild(BranchDialog)
    assert not dialog.form.editors["pop_size"].isEnabled()
    app.qtbot.keyClick(dialog.form.editors["perturbation_from"], Key.Key_Down)
    app.type(dialog.form.editors["pj"], "0.9")
    confirm(app, dialog)
    app.settle()
    branch = app.session.current.recording
    assert branch.recipe.spec == "jso(perturbation_from=ilshade-rsp, pj=0.9)"
    assert_same_series(original, branch, 16)
    assert branch.result().fun != original.result().fun and len(app.window.scatter.panes) == 2


def test_jso_against_dish_in_two_clicks_and_no_more_than_six(app):
    app.run()
    menu = app.window.menus.compare
    menu.popup(app.window.pos())  # what the button's click does, without its own event loop
    app.click(
        menu,
        pos=menu.actionGeometry(next(a for a in menu.actions() if a.text() == "DISH")).center(),
    )
    app.window.inspect(app.window.inspector.recipes)
    app.settle()
    app.seek(0)
    first, second = (pane.layers["members"].xy for pane in app.window.scatter.panes.values())
    assert np.array_equal(first, second)
    text = app.window.inspector.recipes.text.toPlainText()
    assert "From jSO to DISH" in text and "how far it moved" in text and "Mutation" not in text
    for other in ("de", "jde", "shade", "fd-de"):
        app.window.commands.compare_with(ALGORITHMS[other])
        app.settle()
    assert len(app.window.convergence.legend.keys) == len(app.window.scatter.panes) == 6
    with pytest.raises(ValueError, match="At most 6"):
        app.window.commands.compare_with(ALGORITHMS["jade"])


def test_repeats_show_bands_and_can_be_cancelled(app):
    app.run()
    app.window.commands.repeat(5)
    app.settle()
    for card in (app.window.convergence, app.window.memory):
        assert "median and quartiles of 5 seeds" in [key.text for key in card.legend.keys]
    app.window.commands.repeat(1000)
    next(iter(app.session.tasks)).cancel()
    app.settle()
    assert app.session.current.bands.runs == 5


def test_saving_opening_dropping_and_a_bad_file(app, tmp_path):
    original = app.run()
    app.window.documents.ask_save(original)
    dialog = app.window.findChild(QFileDialog)
    dialog.selectFile(str(tmp_path / "my run é"))
    dialog.accept()
    app.settle()
    path = tmp_path / "my run é.deviz"
    assert app.window.documents.recent == [str(path)]

    def drop():
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path)])
        buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        app.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *buttons))
        app.settle()

    drop()
    assert app.session.current.number == 2 and app.playback.at_end
    assert_same_series(original, app.session.current.recording)
    path.write_bytes(path.read_bytes()[:999])
    drop()
    assert "cut short" in app.window.notices.failure and app.session.current.number == 2
    app.window.notices.dismiss()


def test_a_run_that_no_longer_replays_says_so_and_still_shows(app, tmp_path):
    recording = record()
    recording.checkpoints.kept[0].arrays["rng"][0] += 1
    run_file.save(recording, tmp_path / "a.deviz")
    app.window.documents.open(tmp_path / "a.deviz", app.window.begin)
    app.window.inspect(app.window.inspector.individual)
    app.settle()
    app.seek(5)
    assert "does not match" in app.window.notices.text.text()
    assert app.window.scatter.note.text() == "Stored population of generation 0"


def test_importing_the_cec2015_data(app, cec2015_zip):
    app.window.documents.import_data(cec2015_zip, lambda: None)
    app.settle()
    assert not app.run(function="cec2015:1", dim=10).setup.problem.stand_in


def coloured(image, colour):
    """Where the image has a colour, on a coarse grid."""
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    rgb = np.array(image.constBits()).reshape(image.height(), -1, 4)[..., :3].astype(int)
    y, x = np.nonzero(np.abs(rgb - list(bytes.fromhex(colour[1:]))).sum(axis=2) < 70)
    return np.column_stack([x / image.width(), y / image.height()])


@pytest.mark.parametrize("name", ["convergence", "scatter", "memory", "sizes"])
def test_exported_pictures_put_the_data_where_the_screen_does(app, name, tmp_path):
    app.run(function="sphere", dim=3)
    app.seek(app.session.current.recording.generation_at(2500) if name != "scatter" else 2)
    card, colour = getattr(app.window, name), app.session.theme.series[0]
    screen = coloured(card.grab().toImage(), colour)
    for suffix in ("png", "svg"):
        app.window.documents.export_plot(card, tmp_path / f"a.{suffix}")
    rendered = QImage.fromData(
        bytes(svg_to_bytes(svg_path=str(tmp_path / "a.svg"), zoom=2, dpi=96))
    )
    assert name == "scatter" or "<image" not in (tmp_path / "a.svg").read_text("utf-8")
    for exported in (coloured(image, colour) for image in (QImage(tmp_path / "a.png"), rendered)):
        assert len(screen) > 20
        assert (
            max(directed_hausdorff(screen, exported)[0], directed_hausdorff(exported, screen)[0])
            < 0.03
        )
