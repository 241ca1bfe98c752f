"""The manual, as the window shows it."""

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl

from deviz.gui.features.help import manual
from deviz.gui.features.help.feature import Help
from deviz.gui.features.program_check.bands import AgreementCard
from deviz.gui.plots.card import Card
from tests.analysis.plain_shade import write_log
from tests.gui.conftest import confirm
from tests.gui.features.test_program_check import form_for
from tests.gui.features.test_what_if import show_both_results
from tests.reference import ROOT


def top_line(shown):
    corner = QPoint(20, 12)
    return shown.text.cursorForPosition(corner).block().text()


def test_every_page_is_in_the_manual():
    assert set(manual.pages()) == {path.name for path in (ROOT / "docs").glob("*.md")}


@pytest.mark.quick
def test_f1_opens_it_and_a_search_leads_to_the_section(app):
    app.until(app.window.isActiveWindow)
    app.press(Qt.Key.Key_F1)
    shown = app.window.feature(Help).manual
    assert shown.isVisible() and shown.text.toPlainText().startswith("The deviz manual")
    app.qtbot.keyClicks(shown.search, "Population SIZE archive\r")
    assert (shown.link, top_line(shown)) == ("plots.md#population-size", "Population size")
    assert {mark.cursor.selectedText().lower() for mark in shown.text.extraSelections()} == {
        "population", "size", "archive",
    }  # fmt: skip
    shown.text.anchorClicked.emit(QUrl("keys.md"))
    assert "Ctrl+R\nRun" in shown.text.toPlainText()
    app.click(shown.back)
    assert top_line(shown) == "Population size"
    app.type(shown.search, "<b>zzz\r")
    assert shown.contents.item(0).text().startswith("No section")


def test_every_plot_s_question_mark_opens_its_section(app, tmp_path):
    app.run(budget=500)
    show_both_results(app)
    check = form_for(app, write_log(tmp_path / "mine.csv", runs=5, budget=1000))
    check.form.dim.setText("10")
    confirm(app, check)
    app.settle()
    for dock in app.diagnostics.values():
        dock.show()
    app.model.view.show_payoff(True)
    app.model.tick()
    app.pages.setCurrentIndex(1)
    app.until(lambda: app.experiments.page)
    sections = {section.link: section.title for section in manual.pages()["plots.md"].sections}
    cards = app.window.findChildren(Card)
    opened = set()
    for card in cards:
        card.help.click()
        opened.add(title := sections[app.window.feature(Help).manual.link])
        assert title == card.accessibleName() or isinstance(card, AgreementCard)  # named by series
    assert set(sections.values()) - opened == {"Reading the plots", "Limits and corner cases"}
