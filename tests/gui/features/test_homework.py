"""Writing, doing, handing in and marking a homework, in the real window."""

import os

import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from deviz.algorithms import find_algorithm
from deviz.gui.features.homework.feature import Homework
from deviz.gui.features.homework.hand_in_dialog import HandInDialog
from deviz.gui.features.homework.marks_window import MarksWindow
from deviz.gui.features.homework.step_dialog import StepDialog
from deviz.gui.features.rule_editor.feature import RuleEditor
from deviz.lessons import attempts, feedback
from deviz.lessons.progress_file import load_progress, progress_path
from deviz.lessons.reading import load_lesson
from deviz.support import folders
from deviz.support.limited_process import ProcessLimits
from tests.gui.conftest import confirm
from tests.reference import ROOT

SAMPLE = ROOT / "tests/data/lesson-2.yaml"


def visible(root, kind):
    return next((each for each in root.findChildren(kind) if each.isVisible()), None)


def begin(app, path, index=None):
    app.progress.begin(load_lesson(path), path, index)
    app.settle()


def checked(app):
    app.click(app.lessons.panel.task.check)
    app.until(lambda: not app.progress.work.is_checking)
    app.settle()
    return app.lessons.panel.text.toPlainText()


@pytest.mark.quick
def test_a_homework_is_written_done_handed_in_and_marked(app, tmp_path):
    homework, path = app.window.feature(Homework), tmp_path / "week.yaml"
    app.run("de(F=1.2, pop_size=20)", "sphere", 3, 2000)
    homework.ask_step()
    dialog = visible(app.window, StepDialog)
    dialog.file.setText(str(path))
    dialog.title.setText("Tune F")
    dialog.text.setPlainText("Look: it fails.")
    dialog.goal.setPlainText("error < 1e-6 on 2 of 3 seeds")
    confirm(app, dialog)
    assert "'Task'" in dialog.complaint.text() and not path.exists()
    dialog.task.setPlainText("Find an F.")
    dialog.ask.setPlainText("Why?")
    dialog.sliders.setChecked(True)
    dialog.may_change.setText("F")
    dialog.solution.setText("G=0.6")
    confirm(app, dialog)
    assert dialog.complaint.text().startswith("In 'Solution'")
    dialog.solution.setText("F=0.6")
    confirm(app, dialog)
    app.until(lambda: "misses the goal" in app.window.notices.text.text())

    begin(app, path)
    assert app.progress.step.goal.solution.values()["pop_size"] == 20
    assert list(app.lessons.sliders.sliders) == ["F"]
    solution, left = app.lessons.panel.task.solution, Qt.MouseButton.LeftButton
    for kind in (QEvent.Type.MouseButtonDblClick, QEvent.Type.MouseButtonRelease):
        at = QPointF(5, 5)  # the second half of a double-click on a choice that was there
        QApplication.sendEvent(
            solution, QMouseEvent(kind, at, at, left, left, Qt.KeyboardModifier.NoModifier)
        )
    assert not app.progress.work.answer.saw_solution
    assert "It holds on 0 of 3" in checked(app)
    app.restore(["de(F=0.6, pop_size=20)", "sphere", "3", "2000", "1"])
    assert "Goal met" in checked(app)
    app.lessons.panel.task.answer.setPlainText("<b>Shorter</b> steps")
    app.click(app.lessons.panel.on)
    assert app.progress.lesson is None
    app.click(app.window.notices.offered)
    dialog = visible(app.window, HandInDialog)
    dialog.name.setText("Student A")
    confirm(app, dialog)
    chooser = visible(app.window, QFileDialog)
    chooser.selectFile(str(tmp_path / "a.json"))
    chooser.accept()

    homework.mark(path, tmp_path)
    app.until(lambda: visible(app.window, MarksWindow))
    marks = visible(app.window, MarksWindow)
    cells = [marks.table.item(0, column).text() for column in range(5)]
    assert cells == ["Student A", "1", "1", "met", "2 words"]
    assert "<b>Shorter</b> steps" in marks.details.toPlainText()


def test_a_student_s_python_runs_only_once_the_teacher_agrees(app):
    app.window.feature(Homework).mark(SAMPLE, ROOT / "tests/data/hand-in-1.json")
    app.until(lambda: visible(app.window, MarksWindow))
    marks = visible(app.window, MarksWindow)
    assert "return x[r1] + F" in marks.details.toPlainText()
    for answer, result in (("Cancel", "Python, not run"), ("Run it", "met")):
        app.click(marks.run)
        buttons = visible(marks, QMessageBox).buttons()
        app.click(next(each for each in buttons if answer in each.text()))
        app.settle()
        assert marks.table.item(0, 6).text() == result


@pytest.mark.quick
def test_an_exercise_is_kept_for_the_next_launch_and_leaves_room_to_type(new_app):
    first = new_app()
    begin(first, SAMPLE, 1)
    first.progress.reveal(1)
    first.settle()
    assert [name for name, card in first.lessons.grid.cards.items() if card.isVisible()] == [
        "population"
    ]
    solution = first.progress.step.exercise.solution
    first.lessons.exercise.code.setPlainText(solution)
    assert "All 3 cases pass" in checked(first)
    first.window.close()
    second = new_app()
    begin(second, SAMPLE)
    work = second.progress.work
    assert (second.progress.index, work.code, work.answer.met) == (1, solution, True)


def stored(app):
    lesson = load_lesson(SAMPLE)
    return load_progress(progress_path(lesson.title)).answers_to(lesson)


def test_two_windows_keep_each_other_s_answers(new_app):
    first, second = new_app(), new_app()
    begin(first, SAMPLE, 0)
    begin(second, SAMPLE, 1)
    first.progress.work.write_text("From the first window")
    first.progress.kept.flush()
    second.progress.work.write_code("from_the_second = 2")
    second.window.close()
    first.progress.work.uncover_hint()
    first.progress.kept.flush()
    goal, exercise, *_ = stored(first)
    assert (goal.text, goal.hints) == ("From the first window", 1)
    assert exercise.code == "from_the_second = 2"
    assert first.progress.work.answers_to(first.progress.lesson)[1] == exercise  # to hand in
    first.progress.forget()
    first.progress.kept.flush()
    assert not any(each.text or each.code for each in stored(first))


@pytest.mark.parametrize("closes", [False, True])
def test_answers_are_written_again_after_a_failure(new_app, closes):
    folders.data_folder().write_text("a file in its place")
    app = new_app()
    begin(app, SAMPLE, 0)
    app.progress.work.write_text("Mine")
    app.progress.kept.flush()
    assert "cannot be kept" in app.window.notices.text.text()
    folders.data_folder().unlink()
    if closes:
        app.window.close()
    app.until(lambda: stored(app)[0].text == "Mine")


@pytest.mark.parametrize("sample", ["format-3.deviz", "comparison-1.deviz"])
def test_opening_a_run_does_not_replace_the_answer_to_a_goal(app, sample):
    begin(app, SAMPLE, 0)
    for spec in ("de(F=0.9, pop_size=20)", "de(F=0.7, pop_size=20)"):
        app.restore([spec, "sphere", "3", "2000", "1"])
        app.settle()
        app.open(ROOT / "tests/data" / sample)
        app.settle()
        assert app.model.next_run.recipe.spec != spec == app.progress.work.answer.algorithm.text


def test_a_call_that_never_ends_leaves_the_window_alive(app, monkeypatch):
    monkeypatch.setattr(attempts, "LIMITS", ProcessLimits(0.5, 1))
    begin(app, SAMPLE, 1)
    app.progress.reveal(1)
    app.settle()
    app.lessons.exercise.code.setPlainText("def mutation(*a):\n    return sum(range(10**12))")
    checked(app)
    assert "stopped after 0.5 seconds" in app.lessons.exercise.result.toPlainText()


def test_a_rule_for_a_goal_is_tried_in_its_own_process_first(app, monkeypatch, tmp_path):
    begin(app, SAMPLE, 2)
    editor = app.window.feature(RuleEditor)
    editor.edit(find_algorithm("shade(pop_size=20)"), "mutation")
    sound = editor.panel.code.text
    with monkeypatch.context() as patch:
        patch.setattr(feedback, "GOAL_LIMITS", ProcessLimits(0.5, 1))
        editor.panel.code.replace_text(f"sum(range(10**12))\n{sound}")
        editor.start()
        app.until(lambda: not editor.trial.is_busy)
    assert "stopped after 0.5 seconds" in editor.panel.status.text()
    noting = (
        f"import os\nprint(os.getpid(), file=open({str(tmp_path / 'pids')!r}, 'a'), flush=True)"
    )
    editor.panel.code.replace_text(f"{noting}\n{sound}")
    editor.start()
    app.until(lambda: not editor.trial.is_busy)
    assert "Goal met" in checked(app)
    tried, plotted, judged, *_ = map(int, dict.fromkeys((tmp_path / "pids").read_text().split()))
    assert plotted == os.getpid() and plotted not in (tried, judged)


def test_a_lesson_s_cut_text_is_pointed_out(app, tmp_path):
    (path := tmp_path / "a.yaml").write_text(
        SAMPLE.read_text().replace("title: ", "title: No #", 1)
    )
    begin(app, path)
    assert "'title' ends at 'No'" in app.window.notices.text.text()
