"""Figures for slides and papers."""

import re

import pytest
from PIL import Image
from PySide6.QtWidgets import QFileDialog

from deviz.algorithms import ALGORITHMS
from deviz.gui.features.figures.export import FigureExport
from deviz.gui.features.figures.feature import Figures
from tests.gui.conftest import confirm, keys


def export(app, card, path):
    app.model.requests.picture.emit(card)
    dialog = app.window.feature(Figures).dialog
    dialog.preset.choose("One column of a paper")
    dialog.preset.activated.emit(0)
    dialog.format.choose(path.suffix[1:])
    confirm(app, dialog)
    chooser = next(each for each in app.window.findChildren(QFileDialog) if each.isVisible())
    chooser.selectFile(str(path))
    chooser.accept()
    app.until(lambda: path.exists() and not app.model.findChildren(FigureExport))
    app.window.notices.dismiss()
    app.until(app.window.notices.isHidden)
    app.settle()
    return path.read_bytes()


@pytest.mark.quick
def test_a_figure_has_its_size_its_caption_and_no_list_numbers(app, tmp_path):
    app.run()
    app.runs.compare_with(ALGORITHMS["de"])
    app.settle()
    card, splitter = app.convergence, app.convergence.parentWidget()
    share = card.height() / splitter.height()
    texts = re.findall(r"(?s)<text.*?>(.*?)</text>", export(app, card, tmp_path / "a.svg").decode())
    assert {"jSO", "Classic DE", "Rastrigin, D = 5, seed 1"} <= set(texts)
    export(app, card, tmp_path / "a.png")
    with Image.open(tmp_path / "a.png") as image:
        assert image.size == pytest.approx((8.8 / 2.54 * 300, 7.5 / 2.54 * 300), abs=3)
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.1)
    box = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", export(app, card, tmp_path / "a.pdf"))
    assert tuple(map(float, box.groups())) == pytest.approx(
        (8.8 / 2.54 * 72, 7.5 / 2.54 * 72), abs=1
    )
    assert splitter.indexOf(card) == 0
    assert card.height() == pytest.approx(share * splitter.height(), abs=1)
    assert "1. jSO" in keys(card) and card.help.isVisible()


def test_a_card_goes_back_to_its_dock(app, tmp_path):
    app.run()
    app.diagnostics["Diversity"].show()
    app.settle()
    card = app.diagnostics["Diversity"].findChild(type(app.sizes))
    export(app, card, tmp_path / "a.png")
    assert app.diagnostics["Diversity"].isAncestorOf(card) and card.isVisible()
