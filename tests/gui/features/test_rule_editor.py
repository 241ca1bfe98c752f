"""Editing a part as NumPy in the window."""

from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QLabel

from deviz.gui.features.editors.variant_dialog import VariantDialog
from deviz.gui.features.rule_editor.feature import RuleEditor
from deviz.gui.features.rule_editor.rule_file import RuleFile, rules_folder
from deviz.gui.model.playback import UNLIMITED
from deviz.gui.model.requests import Request
from deviz.gui.widgets.code_edit import CodeEdit
from deviz.gui.widgets.stored_code_dialog import StoredCodeDialog
from deviz.recording import run_file
from deviz.support.python_file import PythonFile
from tests.gui.conftest import confirm

CTRL = Qt.KeyboardModifier.ControlModifier


def editing(app, role="weights"):
    app.restore(["l-shade(p=0.2)", "rastrigin", "5", "3000", "7"])
    app.playback.set_speed(UNLIMITED)
    app.setup.form.links[role].click()
    return app.window.feature(RuleEditor)


def change(editor, old, new):
    assert old in editor.panel.code.text
    editor.panel.code.replace_text(editor.panel.code.text.replace(old, new))


def run(app, editor):
    app.trigger("Run the rule beside its original")
    app.until(lambda: not editor.trial.is_busy)
    app.settle()


def line_of(editor, text):
    return 1 + editor.panel.code.text.partition(text)[0].count("\n")


@pytest.mark.quick
def test_an_edited_rule_is_saved_and_runs_beside_its_original(app):
    editor = editing(app)
    assert "g.gain" in editor.panel.contents.toPlainText()
    change(editor, "return g.gain", "return np.linalg.norm(g.u - g.x, axis=1)")
    run(app, editor)
    original, own = (each.recording for each in app.model.runs.shown)
    assert (original.recipe.spec, own.label, own.setup.seed) == ("l-shade(p=0.2)", "My L-SHADE", 7)
    assert np.array_equal(original.values[:90], own.values[:90])
    assert (
        "linalg" in editor.panel.file.path.read_text("utf-8")
        and "Final" in editor.panel.status.text()
    )
    asked = []
    app.model.requests.experiment = Request(app.model.messages)  # so that nothing else answers
    app.model.requests.experiment.connect(asked.append)
    editor.test.click()
    app.until(lambda: asked)
    assert asked == [[f"{editor.panel.file.path}:mine", "l-shade(p=0.2)"]]


def test_the_inspector_explains_a_rule_and_adds_parts_to_its_file(app):
    editor = editing(app, "update")
    run(app, editor)
    app.seek(5)
    for page in ("phases", "recipes", "write", "trial", "findings"):
        app.inspector.show(page)
        app.settle()
    assert "learn(g), in Python" in app.inspector.pages["phases"].text.toPlainText()
    assert "MF, slot 6" in app.inspector.pages["write"].text.toPlainText()
    for page, role in (("phases", "control"), ("recipes", "population"), ("phases", "control")):
        app.inspector.pages[page].text.anchorClicked.emit(QUrl(role))
    assert [editor.panel.code.text.count(f"def {n}(") for n in ("sample", "size")] == [1, 1]
    run(app, editor)
    assert "sample(g), learn(g)" in app.setup._summary.text().replace("size(g), ", "")


def test_the_builder_offers_the_rules_and_a_part_without_a_template_says_so(app):
    assert app.setup.form.links["archive"].text() == "No template"
    app.editors.ask_variant()
    app.window.findChild(VariantDialog).form.links["mutation"].click()
    assert "Fw = F * (0.7 if" in app.window.feature(RuleEditor).panel.code.text


@pytest.mark.parametrize(
    ("fault", "cause", "length"),
    [("1 / (g.number - 9)", "ZeroDivisionError", 9), ("1 +", "SyntaxError", None)],
)
def test_an_error_marks_its_line_and_keeps_the_run(app, fault, cause, length):
    editor = editing(app)
    change(editor, "    return g.gain", f"    {fault}\n    return g.gain")
    run(app, editor)
    assert cause in editor.panel.status.text() and editor.panel.code.marked == line_of(
        editor, fault
    )
    assert (app.model.runs.current and app.model.runs.current.recording.length) == length


@pytest.mark.parametrize(
    ("old", "loop"),
    [("    return g.gain", "    while g.number > 9: pass"), ("mine =", "while 1: pass")],
)
def test_an_endless_loop_is_pointed_out_and_stopped(app, old, loop):
    editor = editing(app)
    change(editor, old, f"{loop}\n{old}")
    editor.start()
    app.until(lambda: "Still at line" in editor.panel.status.text())
    editor.stop.click()
    app.settle()
    assert editor.panel.code.marked == line_of(editor, loop)
    assert editor.trial._running_line() is None
    assert [each.recording.length for each in app.model.runs][1:] == [10] * ("g." in loop)


def test_a_change_from_another_editor_is_offered_and_neither_text_is_lost(app):
    editor = editing(app)
    panel, path = editor.panel, editor.panel.file.path
    for take, mark in ((panel.take, "# theirs"), (panel.keep, "# theirs again")):
        change(editor, "import deviz", "import deviz  # mine")
        mine, theirs = panel.code.text, path.read_text("utf-8") + mark
        path.with_suffix(".new").write_text(theirs)
        path.with_suffix(".new").replace(path)
        app.until(panel.offer.isVisible)
        with pytest.raises(ValueError, match="another program"):
            editor.start()
        take.click()
        winner, loser = (theirs, mine) if take is panel.take else (mine, theirs)
        assert panel.code.text == path.read_text("utf-8") == winner and not panel.offer.isVisible()
        assert Path(panel.status.text().partition("kept in ")[2][:-1]).read_text("utf-8") == loser


def test_unsaved_text_comes_back_and_nothing_runs_at_launch(new_app, tmp_path):
    first = new_app()
    editor = editing(first)
    path = editor.panel.file.path
    change(editor, "import deviz", f"import deviz\nopen({str(tmp_path / 'ran')!r}, 'w')")
    first.qtbot.keyClick(editor.panel.code, Qt.Key.Key_S, CTRL)
    assert "open(" in path.read_text("utf-8")
    change(editor, "g.gain", "g.gain**2")
    first.window.close()
    second = new_app()
    assert "g.gain**2" in second.window.feature(RuleEditor).panel.code.text
    with pytest.raises(ValueError, match="never run"):
        second.restore([f"{path}:mine", "sphere", "2", "", "1"])
    assert "g.gain**2" not in path.read_text("utf-8") and not (tmp_path / "ran").exists()


@pytest.mark.quick
def test_replaying_a_saved_rule_asks_first_and_shows_its_source(app, tmp_path):
    editor, mark = editing(app, "update"), tmp_path / "ran"
    change(editor, "import deviz", f"import deviz\nopen({str(mark)!r}, 'w').close()")
    run(app, editor)
    run_file.save(app.model.runs.current.recording, tmp_path / "a.deviz")
    mark.unlink()
    app.open(tmp_path / "a.deviz")
    app.until(lambda: app.window.findChild(StoredCodeDialog))
    app.settle()
    dialog = app.window.findChild(StoredCodeDialog)
    assert dialog.findChild(type(editor.panel.code)).text == editor.panel.code.text
    assert not mark.exists() and not app.model.runs.current.recording.replayable
    confirm(app, dialog)
    app.until(lambda: app.model.runs.current.recording.replayable)
    app.seek(5)
    assert mark.exists() and app.state.generation == 5


def test_the_keys_indent(app):
    code = editing(app).panel.code
    code.replace_text("")
    for key in ("if a:", Qt.Key.Key_Return, "b", Qt.Key.Key_Return, Qt.Key.Key_Backspace, "c"):
        (app.qtbot.keyClicks if isinstance(key, str) else app.qtbot.keyClick)(code, key)
    code.selectAll()
    app.qtbot.keyClick(code, Qt.Key.Key_Tab)
    assert code.text == "    if a:\n        b\n    c"


def test_each_try_takes_over_the_plots_from_the_last(app):
    editor = editing(app)
    change(editor, "return g.gain", "return g.typo")
    run(app, editor)
    for old, new in (("g.typo", "g.gain"), ("return g.gain", "return g.gain**2")):
        change(editor, old, new)
        run(app, editor)
    runs = app.model.runs
    assert [each.number for each in runs.shown] == [5, 6]
    assert [each.number for each in runs] == [2, 4, 5, 6]  # the original stands once
    assert editor.panel.status.text().count("My L-SHADE") == 1


def test_a_try_finds_room_among_six_ticked_runs_and_reports_only_its_own(app):
    for _ in range(6):
        app.run("de", budget=500)
        app.model.runs.compare(app.model.runs.current, True)
    run(app, editor := editing(app))
    assert [each.number for each in app.model.runs.shown] == [3, 4, 5, 6, 7, 8]
    assert "Final" in (said := editor.panel.status.text()) and "Classic" not in said


def test_the_question_before_a_replay_spells_out_what_could_hide_code(app):
    file = PythonFile("a\u202e.py", "x = 1  # \u202e\u2066 é\x0c\n\ty = 2")
    dialog = StoredCodeDialog(app.window, "", [file], app.model.theme)
    assert dialog.findChild(CodeEdit).text == "x = 1  # \\u202e\\u2066 é\\x0c\n\ty = 2"
    assert not any("\u202e" in each.text() for each in dialog.findChildren(QLabel))


def test_a_rule_with_random_numbers_of_its_own_is_not_shown_as_the_run(app):
    editor = editing(app)
    change(editor, "return g.gain", "return np.random.random(len(g.x))")
    run(app, editor)
    app.seek(5)
    current = app.model.runs.current
    assert "g.rng" in app.window.notices.text.text()
    assert current.scene.state.generation == 0 and not current.recording.can_replay(5)


def test_one_window_does_not_erase_another_s_draft(tmp_path):
    (path := tmp_path / "mine.py").write_text("saved")
    first, second = RuleFile(path), RuleFile(path)
    first.keep_draft("typed in the first")
    second.save("saved again")
    assert RuleFile(path).draft() == "typed in the first"
    second.keep_draft("typed in the second")
    drafts = {each.read_text() for each in (rules_folder() / "drafts").iterdir()}
    assert drafts == {"typed in the first", "typed in the second"}
