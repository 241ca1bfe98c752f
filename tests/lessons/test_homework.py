"""Writing a step, handing in, and marking."""

import csv
import io
import json
import multiprocessing
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import psutil
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from deviz.algorithms import find_algorithm, recipe_from_source, templates
from deviz.algorithms.specs import read_spec
from deviz.cli import main
from deviz.lessons import attempts, feedback
from deviz.lessons.exercises import EXERCISES
from deviz.lessons.homework import marking
from deviz.lessons.homework.hand_in import HandIn, load_hand_in, save_hand_in
from deviz.lessons.homework.mark_tables import marks_csv, marks_text
from deviz.lessons.homework.marking import Marker
from deviz.lessons.homework.step_writing import add_step
from deviz.lessons.progress_file import Progress, load_progress
from deviz.lessons.reading import load_lesson
from deviz.problems import catalogue
from deviz.problems.formula.building import from_formula
from deviz.runs.setup import Setup
from deviz.runs.specs import AlgorithmSpec
from deviz.support.limited_process import ProcessLimits
from deviz.support.stopping import Cancelled
from tests.reference import ROOT

DATA = ROOT / "tests/data"
SAMPLE = DATA / "lesson-2.yaml"
LESSON = load_lesson(SAMPLE)
GOOD, BAD = "de(F=0.6, pop_size=20)", "de(F=1.5, pop_size=20)"
WORDS = {"title": "S", "text": "Look."}


def changed(answer, algorithm="", rule="", **others):
    return replace(answer, algorithm=AlgorithmSpec(algorithm, rule), **others)


def hand_in(folder, name, *changes):
    blank = Progress().answers_to(LESSON)
    answers = [changed(a, **c) for a, c in zip(blank, (*changes, {}, {}, {}, {}), strict=False)]
    path = folder / f"{len(list(folder.iterdir()))}.json"
    save_hand_in(HandIn.of(name, LESSON, answers), path)
    return path


def marked(marker, path):
    (row,) = marker.rows([path])
    return row


def results(row):
    return [mark.result for mark in row.marks]


def setup(spec="de", problem=None, budget=500):
    return Setup.checked(problem or catalogue.problem("sphere", 2), find_algorithm(spec), budget, 3)


def test_the_hand_in_of_format_1_is_still_marked_whole():
    row = marked(Marker(LESSON, run_python=True), DATA / "hand-in-1.json")
    assert (row.name, row.notes) == ("Student A", ("The solution was opened in step 3.",))
    assert results(row) == ["met", "4 words", "right", "met", "not met", "none"]
    assert row.marks[1].given == "It stalls:\nsteps shrink…"


def test_the_progress_of_format_1_still_opens_whole():
    kept = load_progress(DATA / "progress-1.json")
    first, second, *_ = kept.answers_to(LESSON)
    assert (kept.step, kept.finished, kept.open_tasks) == (3, False, 1)
    assert (first.met, first.algorithm.text, first.hints, second.choice) == (True, GOOD, 1, 2)


def test_a_reworded_step_keeps_what_was_typed_but_is_no_longer_met():
    steps = (replace(LESSON.steps[2], title="New"), replace(LESSON.steps[0], task="Other."))
    new, old = load_progress(DATA / "progress-1.json").answers_to(replace(LESSON, steps=steps))
    assert (new.algorithm.text, old.algorithm.text, old.met, old.text[:9]) == (
        "",
        GOOD,
        False,
        "It stalls",
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spec", "result"),
    [
        (GOOD, "met"),
        (BAD, "not met"),
        ("de(F=0.6, pop_size=10)", "not allowed"),
        ("jso", "not allowed"),
        ("de(F=", "unreadable"),
        ("mine.py:mine", "unreadable"),
    ],
)
def test_a_set_up_is_run_again_whatever_the_file_claims(tmp_path, spec, result):
    path = hand_in(tmp_path, "A", {"algorithm": spec})
    facts = json.loads(path.read_text())
    facts["answers"][0] |= {"met": True, "budget": 10**6}
    path.write_text(json.dumps(facts))
    row = marked(Marker(LESSON), path)
    assert (results(row)[0], row.passed) == (result, result == "met")


def test_python_is_shown_and_runs_only_when_asked(tmp_path, capsys):
    trace = tmp_path / "ran"
    touch = f"open({str(trace)!r}, 'a').close()\nprint('hello')\n"
    (folder := tmp_path / "in").mkdir()
    source = templates.new_file(find_algorithm("shade(pop_size=20)"), "mutation", "Mine")
    recipe = recipe_from_source("/home/student/private/mine.py", source)
    own = Progress().answers_to(LESSON)[2].with_recipe(recipe)
    rule = {"algorithm": own.algorithm.text, "rule": touch + own.algorithm.source}
    path = hand_in(folder, "A", rule, {"code": touch + EXERCISES["mutation"].solution}, rule)
    assert "private" not in path.read_text()
    assert main(["marks", str(SAMPLE), str(folder)]) == 0
    out, err = capsys.readouterr()
    assert "| print('hello')" in out and "--run-python" in err and not trace.exists()
    assert main(["marks", str(SAMPLE), str(folder), "--run-python", "--format", "csv"]) == 0
    (row,) = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert [row[k] for k in ("1 goal", "2 exercise", "3 goal")] == ["not allowed", "met", "met"]
    assert trace.exists()


def test_a_rule_that_never_ends_costs_only_its_own_mark(tmp_path, monkeypatch):
    monkeypatch.setattr(feedback, "GOAL_LIMITS", ProcessLimits(0.1, 1))
    rule = {"algorithm": "rule.py:mine", "rule": "while True: pass"}
    code = {"code": EXERCISES["mutation"].solution}
    row = marked(Marker(LESSON, True), hand_in(tmp_path, "A", {}, code, rule))
    assert results(row)[3:5] == ["met", "failed"]
    assert row.notes == ("Step 3: The code was stopped after 0.1 seconds.",)


@pytest.mark.slow
def test_a_set_up_that_takes_too_long_costs_only_its_own_mark(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(feedback, "GOAL_LIMITS", ProcessLimits(0, 1))
        assert (
            results(marked(Marker(LESSON), hand_in(tmp_path, "A", {"algorithm": BAD})))[0]
            == "failed"
        )
    assert results(marked(Marker(LESSON), hand_in(tmp_path, "B", {"algorithm": GOOD})))[0] == "met"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("sum(range(10**12))", "stopped after 1 seconds"),
        ("raise KeyboardInterrupt", "ended by KeyboardInterrupt"),
        ("import os; os._exit(0)", "ended its own process"),
        ("import ctypes; ctypes.memset(0, 1, 1)", "crashed|access violation"),
        ("import os, signal; os.kill(0 if os.name == 'posix' else os.getpid(), 9)", "crashed"),
        ("while True: print('x' * 999, file=__import__('sys').stderr)", "stopped after"),
        ("held = [b'x' * 10**7 + bytes([k]) for k in range(200)]", "0.2 GB of memory"),
        ("import numpy as np; np.isclose = lambda a, *_, **k: a == a; return x", "is expected"),
    ],
    ids=range(8),
)
def test_no_exercise_stalls_the_marking_or_ends_it(tmp_path, monkeypatch, capfd, line, told):
    monkeypatch.setattr(attempts, "LIMITS", ProcessLimits(30 if "GB" in told else 1, 0.2))
    path = hand_in(tmp_path, "A", {}, {"code": f"def mutation(x, *rest):\n    {line}\n"})
    mark = marked(Marker(LESSON, True), path).marks[3]
    assert mark.result == "not met" and re.search(told, mark.details)
    assert capfd.readouterr() == ("", "")


@pytest.mark.slow
def test_a_student_s_code_leaves_no_process_and_no_file_behind(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = (
        "import subprocess, sys\nopen('stray.txt', 'w').close()\n"
        "child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)'])\n"
        "raise ValueError(child.pid)"
    )
    details = (
        marked(Marker(LESSON, True), hand_in(tmp_path, "A", {}, {"code": code})).marks[3].details
    )
    with suppress(psutil.NoSuchProcess):
        child = psutil.Process(int(re.search(r"ValueError: (\d+)", details)[1]))
        psutil.wait_procs([child], 2)
        assert child.status() == psutil.STATUS_ZOMBIE  # for want of a parent to collect it
    assert not (tmp_path / "stray.txt").exists()


@pytest.mark.slow
def test_a_name_after_a_million_spaces_is_read(tmp_path):
    """Backtracking over them would take ten minutes."""
    assert read_spec(" " * 10**6 + GOOD).parts == read_spec(GOOD).parts
    path = hand_in(tmp_path, "A", {"algorithm": " " * 900_000 + GOOD})
    assert results(marked(Marker(LESSON), path))[0] == "met"


@pytest.mark.slow
def test_marks_do_not_depend_on_the_cores_and_cancelling_keeps_the_finished(tmp_path, monkeypatch):
    solved, endless = EXERCISES["mutation"].solution, "while True: pass"
    specs = [f"de(F={F}, pop_size=20)" for F in (0.1, 0.6, 0.7)]
    files = [hand_in(tmp_path, spec, {"algorithm": spec}) for spec in specs]
    found = []
    for cores in (1, 3):
        monkeypatch.setattr(marking, "usable_cores", lambda cores=cores: cores)
        found.append(Marker(LESSON).rows(files))
    assert found[0] == found[1] and [results(row)[0] for row in found[0]][:2] == ["not met", "met"]

    def until_one_is_done(done, _):
        if done:
            raise Cancelled

    files = [hand_in(tmp_path, code[:3], {}, {"code": code}) for code in (solved, endless)]
    rows, before = Marker(LESSON).rows(files), {*multiprocessing.active_children()}
    with pytest.raises(Cancelled):
        Marker(LESSON, True).complete(rows, [0, 1], until_one_is_done)
    assert sorted(results(row)[3] for row in rows) == [marking.NOT_RUN, "met"]
    assert {*multiprocessing.active_children()} <= before


def test_a_stale_window_writes_only_what_it_changed():
    blank = Progress(answers=tuple(Progress().answers_to(LESSON)), open_tasks=3)

    def progress(open_tasks=3, **by_step):
        answers = (changed(a, **by_step.get(f"s{k}", {})) for k, a in enumerate(blank.answers))
        return replace(blank, answers=tuple(answers), open_tasks=open_tasks)

    solved, guessed = {"algorithm": GOOD, "met": True}, {"choice": 2, "revealed": True}
    theirs = progress(2, s0=solved, s1=guessed | {"code": "theirs"})
    mine = progress(s0={"algorithm": BAD, "text": "mine"}, s1={"choice": 1, "revealed": True})
    both = progress(2, s0=solved | {"text": "mine"}, s1=guessed | {"code": "theirs"})
    assert mine.merged_into(theirs, blank) == both
    assert blank.merged_into(both, both) == blank  # starting afresh is a change too


def test_damaged_and_foreign_files_each_get_a_row(tmp_path):
    whole = hand_in(tmp_path, "A").read_bytes()
    (tmp_path / "deep").mkdir()
    files = {
        "cut.json": (whole[:150], "damaged"),
        "empty.json": (b"", "not a deviz hand-in"),
        "deep/essay.pdf": (b"%PDF\xff\x00", "not a deviz hand-in"),
        "nested.json": (b"[" * 100_000, "not a deviz hand-in"),
        "huge.json": (b" " * (2**20 + 1), "over 1,024 kB"),
        "newer.json": (whole.replace(b'"format": 1', b'"format": 2'), "newer deviz"),
        "typed.json": (whole.replace(b'"A"', b"[1]"), "'name' cannot be read"),
        "other.json": (whole.replace(b"Homework on F", b"Week 9"), "another lesson, 'Week 9'"),
    }
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / ".DS_Store").touch()
    first, *rest = Marker(LESSON).rows(marking.find_hand_ins([tmp_path, tmp_path], SAMPLE))
    assert first.marks and len(rest) == len(files)
    for row in rest:
        assert not row.marks and files[row.path.relative_to(tmp_path).as_posix()][1] in row.notes[0]


@pytest.mark.slow
def test_a_hand_in_that_lost_its_name_is_marked_with_a_note(tmp_path):
    path = hand_in(tmp_path, "A", {"algorithm": GOOD})
    path.write_bytes(path.read_bytes().replace(b'"name": "A",', b""))
    row = marked(Marker(LESSON), path)
    assert (row.passed, row.notes) == (1, ("It has no name.",))


@pytest.mark.slow
@settings(max_examples=4, suppress_health_check=list(HealthCheck))
@given(st.data())
def test_any_value_anywhere_gives_a_row(tmp_path_factory, data):
    folder = tmp_path_factory.mktemp("any")
    leaves = st.none() | st.integers() | st.floats() | st.text() | st.just("\ud800\x1b[2J")
    for number in range(75):  # at once, since marking starts processes
        facts = json.loads((DATA / "hand-in-1.json").read_bytes())
        place = data.draw(st.sampled_from([facts, *facts["answers"]]))
        place[data.draw(st.sampled_from([*place, "rule"]))] = data.draw(leaves | st.lists(leaves))
        (folder / f"{number}.json").write_text(json.dumps(facts))
    rows = Marker(LESSON).rows(sorted(folder.iterdir()))
    assert len(rows) == 75 and all(row.marks or row.notes for row in rows)
    assert b"\x1b" not in (marks_text(LESSON, rows) + marks_csv(LESSON, rows)).encode()


def test_names_and_answers_stay_text_in_a_spreadsheet(tmp_path):
    (folder := tmp_path / "in").mkdir()
    hand_in(folder, "=1+1", {"text": '@SUM(A1), "so"\n-2', "algorithm": "+de"})
    hand_in(folder, "Élève B")
    hand_in(folder, "élève b")
    assert main(["marks", str(SAMPLE), str(folder), "--out", str(tmp_path / "m.csv")]) == 0
    assert (tmp_path / "m.csv").read_bytes().startswith(b"\xef\xbb\xbfstudent,")
    with (tmp_path / "m.csv").open(encoding="utf-8-sig", newline="") as file:
        first, second, _ = csv.DictReader(file)
    assert (first["student"], first["1 algorithm"]) == ("'=1+1", "'+de")
    assert first["1 text"] == '\'@SUM(A1), "so"\n-2'
    assert (second["student"], second["passed"], second["of"]) == ("Élève B", "0", "4")
    assert "same name" in second["note"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_hand_in_that_was_saved_again_on_windows(tmp_path, encoding):
    text = (DATA / "hand-in-1.json").read_text("utf-8").replace("\n", "\r\n")
    (tmp_path / "a.json").write_bytes(text.encode(encoding))
    assert load_hand_in(tmp_path / "a.json") == load_hand_in(DATA / "hand-in-1.json")


def test_a_new_lesson_reads_as_a_person_would_write_it(tmp_path):
    path, runs = tmp_path / "a.yaml", [setup("de(F=0.9)"), setup("jso")]
    add_step(path, "Week 1: F", runs, {"title": "One", "text": "Two\n\nparts.", "hints": []})
    add_step(path, "", runs, {"title": "Two", "text": "On.", "try": "Go.", "goal": ["error < 1"]})
    assert path.read_text() == (
        "format: 2\ntitle: 'Week 1: F'\nsteps:\n"
        "  - title: One\n    runs:\n      - de(F=0.9)\n      - jso\n    function: sphere\n"
        "    dim: 2\n    budget: 500\n    seed: 3\n    text: |\n      Two\n\n      parts.\n\n"
        "  - title: Two\n    text: On.\n    try: Go.\n    goal: error < 1\n"
    )


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.text(st.sampled_from(" \n\t:#-'\"[]{}|>&*!%@`\\,?aé😀\x85\u2028\x07"), min_size=1))
def test_any_words_come_back_as_they_were_typed(tmp_path_factory, typed):
    path, text = tmp_path_factory.mktemp("words") / "a.yaml", f"{typed}x{typed}".strip()
    fields = {"title": text, "text": text, "ask": text, "hints": [text, text]}
    for _ in range(2):
        lesson = add_step(path, text, [setup()], fields)
    step = lesson.steps[1]
    assert {lesson.title, step.title, step.text, step.ask, *step.hints} == {text}


def test_a_step_is_added_to_a_hand_written_lesson_which_keeps_its_text(tmp_path):
    path = tmp_path / "a.yaml"
    steps = "# Mine\r\nsteps:\r\n- {title: A, text: B, runs: de, function: ackley, dim: 2}\r\n"
    path.write_bytes(f"{steps}title: T  # last\r\nformat: 1".encode("utf-16"))
    bounds = np.array([[-1, 2.5], [0, 1e-7]])
    problem = from_formula("x1 + 2*x2", bounds, 2, ["x1 <= 1", "x1 >= x2"], True)
    lesson = add_step(path, "", [setup(problem=problem)], WORDS | {"layers": "trails"})
    content, read = path.read_bytes().decode(), lesson.steps[1].runs[0].problem
    assert content.startswith(steps) and content.endswith("title: T  # last\r\nformat: 2\r\n")
    assert np.array_equal(read.bounds, bounds) and read.maximise
    assert (read.formula, read.constraint_texts) == (problem.formula, problem.constraint_texts)


@pytest.mark.parametrize(
    ("runs", "fields", "message"),
    [
        ([setup()], {"try": "Go.", "goal": "eror < 1"}, "error"),
        ([setup(), setup(budget=600)], {}, "differ in 'budget'"),
    ],
)
def test_a_step_that_cannot_be_added_leaves_the_file_alone(tmp_path, runs, fields, message):
    (path := tmp_path / "a.yaml").write_bytes(SAMPLE.read_bytes())
    with pytest.raises(ValueError, match=message):
        add_step(path, "", runs, WORDS | fields)
    assert path.read_bytes() == SAMPLE.read_bytes()
