"""The built-in course, and lessons as teachers write them."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deviz.cli import main
from deviz.lessons.checking import check_claims
from deviz.lessons.reading import load_lesson
from tests.recording.making import record
from tests.reference import ROOT

SAMPLE = ROOT / "tests/data/lesson-1.yaml"
HEAD = "format: 1\ntitle: T\nsteps:\n  - title: S\n    text: Look.\n"
RUNS = "    runs: de(pop_size=10)\n    function: sphere\n    dim: 2\n    budget: 200\n"


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "mine.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_lesson(path)

    return load


def test_the_file_of_format_1_still_opens_whole():
    lesson = load_lesson(SAMPLE)
    first, second, third = lesson.steps
    assert lesson.title == "Über die Kante"
    assert [run.recipe.label for run in first.runs] == ["small F", "jSO"]
    assert (first.runs[0].problem.maximise, first.runs[0].seed) == (True, 7)
    assert first.runs[0].problem.constraint_texts == ("x + y <= 1",)
    assert second.runs is first.runs and second.at == first.until == (0.5, "share")
    assert (second.member, second.slot, second.phase, second.follow) == (2, 0, 1, True)
    assert (first.question.choices[first.question.correct], third.seeds) == ("On the edge", 3)
    assert (third.runs[1].problem.id, third.runs[1].budget, third.task) == ("sphere", 1000, "More.")
    assert [verdict.holds for verdict in check_claims(lesson)] == [True] * 3


def test_the_manual_s_example_is_a_lesson_whose_claims_hold(load):
    page = (ROOT / "docs/lesson-files.md").read_text("utf-8")
    (text,) = re.findall(r"```yaml\n(.*?)```", page, re.S)
    assert {verdict.holds for verdict in check_claims(load(text))} == {True}


def test_claims_measure_what_they_name_and_can_fail(load):
    run = record("de(pop_size=10)", "sphere", 2, 200)
    best, rates = run.series("best"), run.series("success_rate")
    claims = {
        "error of 1 at generation 3 < 2 * error of 1 at 55 evaluations": [best[3], 2 * best[4]],
        "greatest error of 1 from 25% to end = least best of 1": [best[4], best[9]],
        "mean success_rate of 1 > 1": [rates[1:10].mean(), 1],
        "F_by_gain of 1 >= 0": [float("nan"), 0],
    }
    listed = "".join(f"      - {claim}\n" for claim in claims)
    verdicts = list(check_claims(load(f"{HEAD}{RUNS}    at: 50%\n    claims:\n{listed}")))
    for verdict, values in zip(verdicts, claims.values(), strict=True):
        assert verdict.values == pytest.approx(values, nan_ok=True)
    assert [verdict.holds for verdict in verdicts[2:]] == [False, False]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: The file is empty"),
        ("just words", "line 1: Expected fields"),
        ("format: 3\nnovelty: 1", "line 1: The lesson has format 3, which needs a newer deviz"),
        (HEAD, "line 4: 'runs' is missing"),
        (HEAD + "    runs: jso\n", "line 4: The runs need a 'function'"),
        (HEAD + RUNS + "    untill: end\n", "line 10: .*did you mean 'until'"),
        (HEAD + RUNS + "    dim: 3\n", "line 10: 'dim' is given twice"),
        (HEAD + RUNS + "    at: soon\n", "line 10: Cannot read the moment"),
        (HEAD + RUNS + "    look: [population, convergense]\n", "line 10: .*'convergence'"),
        (HEAD + RUNS + "    member: 11\n", "line 10: 'member' must be .* 1 to 10"),
        (HEAD + RUNS + "    predict: What?\n", "line 10: .*needs 'answer'"),
        (HEAD + RUNS + "    try: this: that\n", "line 10: This is not valid YAML"),
        (HEAD + RUNS + "    bounds: 0:1\n", "line 10: 'bounds' cannot go with"),
        (HEAD + RUNS + "    claims:\n      - 1 < 2\n      - eror of 1 < 1\n", "line 12: .*'error'"),
        (HEAD + RUNS + "    claims: error of 2 < 1\n", "line 10: This step has no run 2"),
        (HEAD + RUNS + "    claims: q2 error of 1 < 1\n", "line 10: .*'seeds'"),
        (HEAD + RUNS.replace("de(", "jos("), "line 6: .*did you mean 'jso'"),
        (HEAD + RUNS.replace("200", "1e9"), "line 9: 'budget' must be"),
        (HEAD + "    runs: de\n    formula: x +\n    bounds: 0:1\n", "line 7: .*character 4"),
        (HEAD + RUNS + "    python: evil.py\n", "line 10: Unknown field 'python'"),
        (HEAD + "    runs: !!python/object/apply:os.getcwd []\n", "line 6: .*no YAML tags"),
        ("a: &a [x, x]\nb: [*a, *a]", "line 2: .*aliases"),
        ("a: " + "[" * 20 + "]" * 20, "line 1: Nesting passes the limit"),
        ("a: " + "[" * 100_000, "line 1: .*esting"),
        (HEAD + "\truns: de\n", "line 6: .* with a tab"),
        ("```yaml\n" + HEAD + RUNS + "```\n", "line 1: Delete the lines with ```"),
        ("#" * 300_000, "limit of 256 kB"),
        (b"format: 1\ntitle: caf\xe9", "line 2: This is not UTF-8"),
        ("format: 1\ntitle: \x00", "line 2: There is a control character"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_mistake_is_reported_by_line(load, text, message):
    with pytest.raises(ValueError, match=message):
        load(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_a_windows_editor(load, encoding):
    text = SAMPLE.read_text("utf-8").replace("\n", "\r\n")
    assert load(text.encode(encoding)).steps[0].text == load_lesson(SAMPLE).steps[0].text


@settings(max_examples=300)
@given(st.data())
def test_any_damage_gives_a_lesson_or_a_line(tmp_path_factory, data):
    text = SAMPLE.read_text("utf-8")
    at, cut = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 12))
    path = tmp_path_factory.getbasetemp() / "damaged.yaml"
    path.write_text(
        text[:at] + data.draw(st.text("-:[]{}'\n 09%e*?,", max_size=3)) + text[at + cut :], "utf-8"
    )
    try:
        assert load_lesson(path).steps
    except ValueError as error:
        assert re.match(r"damaged.yaml, line \d+: ", str(error))


def test_the_command_lists_and_checks(capsys, tmp_path):
    assert main(["lesson"]) == main(["lesson", "1", "--check"]) == 0
    assert re.search(r"13  Why one run.*all \d+ claims hold", capsys.readouterr().out, re.S)
    (tmp_path / "a.yaml").write_text(HEAD + RUNS + "    claims: size of 1 = 11\n")
    assert main(["lesson", str(tmp_path / "a.yaml"), "--check"]) == 2
    assert "line 10: FAILS: size of 1 = 11 (10, 11)" in capsys.readouterr().out
