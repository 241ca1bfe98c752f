"""Saving, opening and exporting, through the real window."""

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QImage
from PySide6.QtWidgets import QApplication, QFileDialog
from resvg_py import svg_to_bytes
from scipy.spatial.distance import directed_hausdorff

from deviz.algorithms import find_algorithm
from deviz.gui.plots import pictures
from deviz.gui.widgets.playback_bar import position_texts
from deviz.problems.guarded_function import guarded
from deviz.recording import run_file
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup
from tests.recording.making import assert_same_series, record


@pytest.mark.quick
def test_saving_opening_dropping_and_a_bad_file(app, tmp_path):
    original = app.run()
    app.files.ask_save(original)
    dialog = app.window.findChild(QFileDialog)
    dialog.selectFile(str(tmp_path / "my run é"))
    dialog.accept()
    app.settle()
    path = tmp_path / "my run é.deviz"
    assert app.files.recent == [str(path)]

    def drop():
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path)])
        buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        app.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *buttons))
        app.settle()

    drop()
    assert app.model.runs.current.number == 2 and app.playback.at_end
    assert_same_series(original, app.model.runs.current.recording)
    path.write_bytes(path.read_bytes()[:999])
    drop()
    assert "cut short" in app.window.notices.failure and app.model.runs.current.number == 2
    app.window.notices.dismiss()


def test_a_run_that_no_longer_replays_says_so_and_still_shows(app, tmp_path):
    recording = record()
    recording.checkpoints.kept[0].arrays["rng"][0] += 1
    run_file.save(recording, tmp_path / "a.deviz")
    app.files.open(tmp_path / "a.deviz")
    app.inspector.show("individual")
    app.settle()
    app.seek(5)
    assert "does not match" in app.window.notices.text.text()
    assert app.scatter.note.text() == "Stored population of generation 0"


def test_importing_the_cec2015_data(app, cec2015_zip):
    app.files.import_data(cec2015_zip)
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
    app.seek(app.model.runs.current.recording.generation_at(2500) if name != "scatter" else 2)
    card, colour = getattr(app, name), app.model.theme.series[0]
    card.show_tools(False)
    app.settle()
    screen = coloured(card.grab().toImage(), colour)
    for suffix in ("png", "svg"):
        pictures.save(card, tmp_path / f"a.{suffix}")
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


@pytest.mark.quick
def test_the_best_point_of_one_s_own_function_is_shown_and_copied(app):
    problem = guarded(lambda x: (x[0] - 1.5) ** 2 + (x[1] + 2) ** 2, [(-5, 5)] * 2, False)
    app.model.begin(Recorder(Setup.checked(problem, find_algorithm("jso"), 3000, 1)).run())
    app.settle()
    run = app.model.runs.current
    assert position_texts(run, run.recording.last)[0].endswith("at (1.5, −2)")
    app.trigger("Copy the best point")
    copied = [float(x) for x in QApplication.clipboard().text().split(",")]
    assert copied == pytest.approx([1.5, -2])
