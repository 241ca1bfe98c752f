"""From a plan to a table, and from a cell to a run, through the real window."""

import codecs

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QLabel

from deviz.experiments.exchange.importing import Hints
from deviz.experiments.reports.report import TABLES, Report
from deviz.experiments.running.papers import PAPERS, paper_plan
from deviz.gui.features.editors.function_dialog import FunctionDialog
from deviz.gui.features.experiments.dialogs import AlgorithmDialog, ImportDialog, ImportedDialog
from deviz.gui.widgets.code_edit import CodeEdit
from deviz.gui.widgets.stored_code_dialog import StoredCodeDialog
from tests.experiments.making import RULE, in_threads, invented, run_here


@pytest.fixture
def space(app, tmp_path, monkeypatch):
    """With one worker and frequent readings, a test can act long before the runs are done."""
    monkeypatch.setattr("deviz.gui.features.experiments.open_experiment._LEAST_PAUSE", 0.02)
    app.pages.setCurrentIndex(1)
    app.until(lambda: app.experiments.page)
    app.experiments.page.folder.setText(str(tmp_path / "e"))
    app.experiments.page.plan.workers.setValue(1)
    return app.experiments.page


def rest(app, space):
    for _ in range(3):
        app.model.tick()
        app.until(
            lambda: (
                not (
                    space.experiment.runner
                    or space.experiment.is_reading
                    or space.plan.is_estimating
                )
            )
        )
        app.until(lambda: space.charts.is_settled)


def test_from_a_sweep_to_a_latex_table(app, space, tmp_path):
    rest(app, space)
    assert not space.start.isEnabled()
    space.plan.ask_algorithm()
    dialog = space.findChild(AlgorithmDialog)
    dialog.setting.choose("archive_rate")
    app.type(dialog.values, "0, 1, 2.6")
    app.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))
    app.type(space.plan.functions.lineEdit(), "cec2017:4-6")
    app.type(space.plan.runs, "4")
    app.type(space.plan.budget, "3000")
    rest(app, space)
    assert space.plan.estimate.text().startswith("36 runs, in about")
    app.click(space.start)
    rest(app, space)
    specs = "jso(archive_rate=0),jso,jso(archive_rate=2.6)"
    local = run_here(
        tmp_path / "local",
        algorithms=specs,
        functions="cec2017:4-6",
        dims="10",
        runs=4,
        max_evals=3000,
    )
    space.export_table("csv", tmp_path / "a.csv")
    exported = (tmp_path / "a.csv").read_bytes()
    assert exported.startswith(codecs.BOM_UTF8) and "±".encode() in exported  # for Excel
    space.export_table("latex", tmp_path / "a.tex")
    assert (tmp_path / "a.tex").read_text("utf-8") == Report(local).text(
        ["means"], False, "latex"
    ) + "\n"

    keys = []
    for tab in range(4):
        space.charts.tabs.setCurrentIndex(tab)
        rest(app, space)
        keys.append([key.text for key in space.charts.legend.keys])
    assert (
        keys[0][:3] == ["jSO (archive_rate=0)", "jSO", "jSO (archive_rate=2.6)"]
        and keys[1][1] == "2. jSO"
        and "critical difference" in keys[2][-1]
    )
    assert space.charts.plot.x_axis.labelText == "archive_rate"
    for name in ("errors", "wins", "signed-rank", "ranks", "score"):
        space.results.analysis.choose(name)
        rest(app, space)
        assert space.results.model.table == Report(local).tables(name, False)[0] and name in TABLES
    space.results.analysis.choose("clusters")
    rest(app, space)
    assert "did not note clusters" in space.results.notes.text()


def test_every_preset_fills_the_form_with_the_paper_s_plan(app, space):
    for place, paper in enumerate(PAPERS, start=1):
        space.plan.paper.setCurrentIndex(place)
        space.plan.paper.activated.emit(place)
        dims = [50] if "choi2021-" in paper else [3, 30] if paper == "meng2023" else [30]
        space.plan.dims.setText(", ".join(map(str, dims)))
        plan = space.plan.request().plan()[0]
        assert set(plan.cells) == set(paper_plan(paper, dims=dims).cells)


def test_pause_cancel_and_resume_lose_nothing(app, space, tmp_path):
    space.plan.add_algorithms(["jso"])
    space.plan.functions.setCurrentText("cec2017:5")
    space.plan.runs.setText("80")
    rest(app, space)
    done = 0
    for begin, halt in ((space.start, space.pause), (space.resume, space.cancel)):
        app.click(begin)
        app.until(lambda done=done: space.experiment.report and space.experiment.report.done > done)
        app.click(halt)
        rest(app, space)
        assert done < (done := space.experiment.report.done) < 80  # noqa: RUF018
        assert f"({done}/80)" in space.results.model.table.text(0, 1)
    app.click(space.resume)
    rest(app, space)
    local = run_here(
        tmp_path / "local", algorithms="jso", functions="cec2017:5", dims="10", runs=80
    )
    assert Report(tmp_path / "e").text(["all"], True, "json") == Report(local).text(
        ["all"], True, "json"
    )


@pytest.mark.parametrize(("row", "place"), [(0, 0), (1, 0), (1, 1), (1, 2)])
def test_a_double_clicked_cell_opens_the_identical_run(app, space, tmp_path, row, place):
    space.open(
        run_here(tmp_path / "e", algorithms="jso,de", functions="cec2017:1,5", dims="10", runs=3)
    )
    rest(app, space)
    view, menu = space.results.view, space.results.menu
    where = view.visualRect(view.model().index(row, 1)).center()
    app.click(view.viewport(), pos=where)
    app.qtbot.mouseDClick(view.viewport(), Qt.MouseButton.LeftButton, pos=where)
    assert menu.isVisible()
    app.click(menu, pos=menu.actionGeometry(menu.actions()[place]).center())
    app.until(lambda: app.model.runs.current)
    stored = space.experiment.report.samples[
        space.results.model.table.cell_at(row, 1)
    ].finals.errors
    assert app.model.runs.current.recording.result().error == sorted(stored)[place]
    assert app.pages.currentIndex() == 0 and not app.window.notices.text.isVisible()


@pytest.mark.quick
def test_importing_and_a_run_that_no_longer_repeats(app, space, tmp_path):
    space.open(invented(tmp_path / "e", {("jso", "cec2017:5", 2): [1, 2]}))
    (tmp_path / "a.csv").write_text("function,dim,run,error\n5,2,1,0.5\n", "ascii")
    space.import_results(tmp_path / "a.csv", Hints(name="<b>theirs"))
    app.until(lambda: not app.model.tasks)
    rest(app, space)
    space.findChild(ImportedDialog).close()
    table = space.results.model.table
    assert table.columns[2] == "<b>theirs (imported)" and set(table.bold) == {(0, 2)}
    with pytest.raises(ValueError, match="another program"):
        space.open_run(table.cell_at(0, 2), "best")
    space.open_run(table.cell_at(0, 1), "best")
    app.until(lambda: app.model.runs.current)
    assert "this one does not" in app.window.notices.text.text()


@pytest.mark.quick
def test_importing_into_a_new_folder_asks_and_then_says_what_it_understood(app, space, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/Kite_F5.txt").write_text("inf 9\n" + "2 1\n" * 13, "ascii")
    (tmp_path / "in/notes.pdf").touch()
    dialog = ImportDialog(space, "")
    dialog.form.suite.choose("cec2017")
    dialog.form.dim.setText("30")
    space.import_results(tmp_path / "in", dialog.answer())
    app.until(lambda: space.findChild(ImportedDialog))
    rest(app, space)
    said = space.findChild(ImportedDialog).text.toPlainText()
    assert "Left out notes.pdf" in said and "Warning: Kite_F5.txt" in said
    assert said.endswith("Imported 2 runs of Kite on cec2017: F5 at D = 30.")
    assert space.results.model.table.columns[1] == "Kite (imported)"


def test_closing_midway_leaves_an_experiment_that_the_next_launch_resumes(app, space, new_app):
    space.plan.add_algorithms(["jso"])
    space.plan.functions.setCurrentText("cec2017:5")
    space.plan.runs.setText("80")
    rest(app, space)
    app.click(space.start)
    app.until(lambda: space.experiment.report and space.experiment.report.done)
    app.window.close()
    app.until(app.model.shut_down)
    later = new_app()
    later.pages.setCurrentIndex(1)
    later.until(lambda: later.experiments.page and later.experiments.page.resume.isVisible())
    again = later.experiments.page
    assert space.experiment.report.done <= again.experiment.report.done < 80
    later.click(again.resume)
    rest(later, again)
    assert again.experiment.report.done == 80


def test_another_feature_can_propose_the_algorithms(app):
    for names in (["jso", "l-shade"], ["dish"]):  # before the page is made, and after
        app.pages.setCurrentIndex(0)
        app.model.requests.experiment.emit(names)
        app.until(lambda: app.experiments.page)
        assert app.pages.currentIndex() == 1
        assert app.experiments.page.plan.request().algorithms == ",".join(names)


@pytest.mark.quick
def test_own_code_runs_from_the_page_and_stored_code_asks_first(app, space, tmp_path, monkeypatch):
    monkeypatch.setattr("deviz.runs.batch.local_pool", in_threads)
    rule, mark = tmp_path / "a, b" / "mine.py", tmp_path / "ran"
    rule.parent.mkdir()
    rule.write_text(f"{RULE}open({str(mark)!r}, 'w').close()\n")
    space.plan.add_algorithms(["jso"])
    space.plan.add_file(rule)
    app.click(space.plan.own_functions.add)
    dialog = app.window.findChild(FunctionDialog)
    dialog.formula.setPlainText("x^2 + y^2 - 3")
    app.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))
    app.type(space.plan.functions.lineEdit(), "only my own")
    app.type(space.plan.runs, "2")
    app.type(space.plan.budget, "600")
    app.until(lambda: space.plan.algorithms.count() == 2)
    rest(app, space)
    app.click(space.start)
    rest(app, space)
    table = space.results.model.table
    assert [table.heading(k) for k in (1, 2)] == ["jSO", "Mine"]
    assert table.text(0, 0) == "x^2 + y^2 - 3" and table.text(0, 2).startswith("-3.00e+00")
    assert space.results.totals.isVisible() and not space.results.totals.isRowHidden(1)

    mark.unlink()
    rule.write_text("raise SystemExit")
    space.experiment._trusted = frozenset()  # as in a new window
    space.propose([])
    space.open(tmp_path / "e")
    rest(app, space)
    assert space.plan.request().algorithms == "jso,mine.py:mine" and space.plan.runs.text() == "2"
    for answer in (QDialogButtonBox.StandardButton.Cancel, QDialogButtonBox.StandardButton.Ok):
        assert not mark.exists()
        space.open_run(table.cell_at(0, 2), "best")
        question = space.findChildren(StoredCodeDialog)[-1]
        assert RULE in question.findChild(CodeEdit).text
        assert any("has changed since" in each.text() for each in question.findChildren(QLabel))
        app.click(question.buttons.button(answer))
        rest(app, space)
    app.until(lambda: app.model.runs.shown)
    assert mark.exists() and app.model.runs.shown[0].recording.label == "Mine"


@pytest.mark.quick
def test_bbob_s_tables_bring_their_plots(app, space, tmp_path):
    plan = {"algorithms": "jso,de", "functions": "bbob:1-2@1-2", "dims": "2", "max_evals": 600}
    space.open(run_here(tmp_path / "bbob", runs=1, **plan))
    for table, title in (
        ("ecdf", "BBOB at D = 2, 2 functions in common"),
        ("ert", "bbob:1 at D = 2, 2 instances"),
    ):
        space.results.analysis.choose(table)
        rest(app, space)
        assert space.charts.title.text() == title
        assert len(space.charts.legend.keys) >= 2 and space.charts.legend.keys[0].text == "jSO"
    ends = [shares[-1] for _, shares in space.charts.figures.targets.shares.values()]
    (table,) = space.experiment.report.tables("ecdf", False)
    assert ends == [row["end"] for row in table.records()]
