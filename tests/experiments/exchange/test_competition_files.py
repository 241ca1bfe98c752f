"""The kinds of file that competitions' entrants hand in, through the command line."""

import io
import json
import struct
import zipfile
import zlib
from itertools import product
from pathlib import PurePosixPath

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from deviz.cli import main
from deviz.experiments.exchange import file_names, matlab
from deviz.experiments.reports.report import Report
from deviz.experiments.running.store import ExperimentStore
from tests.experiments.making import invented
from tests.reference import shared_file

FINALS = [3.25, 1.5, 7.125, 2.0]
MARKS = [1000, 2000, 3000, 5000, *range(10_000, 100_001, 10_000)]


def curves(rows=14):
    return np.arange(rows - 1.0, -1, -1)[:, None] * [10.5, 31.25, 17.0, 5.75] + FINALS


def text(rows, delimiter=" "):
    rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def labelled(labels, rows, header=None):
    body = [[label, *row] for label, row in zip(labels, rows.tolist(), strict=True)]
    return [header, *body] if header else body


def mat(compress=False, **variables):
    savemat(file := io.BytesIO(), variables, do_compression=compress)
    return file.getvalue()


class Importer:
    def __init__(self, root, capsys):
        self.root, self.store, self._capsys = root, root / "new/store", capsys

    def __call__(self, files, flags="--suite cec2017", source="in"):
        """The final errors by cell, or None after a refusal. `said` has the messages."""
        for name, content in files.items():
            (path := self.root / "in" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main(["import", str(self.store), str(self.root / source), *flags.split()])
        self.said = self._capsys.readouterr().err
        if status:
            assert status == 2 and not self.store.exists()
            return None
        return {
            (cell.algorithm.removesuffix(" (imported)"), *cell.key[1:]): each.errors.tolist()
            for cell, each in Report(self.store).samples.items()
        }

    def runs(self):
        with ExperimentStore.open(self.store) as store:
            return list(store.runs(store.cells[0]).values())


@pytest.fixture
def take(tmp_path, capsys):
    return Importer(tmp_path, capsys)


TAKEN = {("Kite", "cec2017:5", 10): FINALS}
RUNS = ["r1", "r2", "r3", "r4"]
LAYOUTS = {
    "R's row names": text(labelled([f'"{k}"' for k in range(1, 15)], curves(), RUNS), ","),
    "R's table": text(labelled([f'"{k}"' for k in range(1, 15)], curves(), RUNS)),
    "pandas": text(labelled(range(14), curves(), ["", 0, 1, 2, 3]), ","),
    "pandas, turned": text(labelled(range(4), curves().T, ["", *range(14)]), ","),
    "pandas without its index": text([[0, 1, 2, 3], *curves().tolist()], ","),
    "evaluations first": text(labelled(MARKS, curves(), ["FES", 1, 2, 3, 4]), "\t"),
    "evaluations last": text(np.c_[curves(), MARKS]),
    "evaluations on top": text(np.r_[[MARKS], curves().T]),
    "both labelled": text(labelled([f"Run {k}" for k in range(1, 5)], curves().T, ["FES", *MARKS])),
    "shares": text(np.c_[np.divide(MARKS, 1e5), curves()]),
    "words": text(labelled([f"FE={mark}" for mark in MARKS], curves()), ";"),
    "counts below": text(np.r_[curves(), [[100_000, 100_020, 99_990, 100_000]]]),
    "a mean column": text([[*RUNS, "Mean"], *np.c_[curves(), curves().mean(1)].tolist()], ","),
    "a mean row": text(labelled([*RUNS, "mean"], np.r_[curves().T, [curves().mean(1)]])),
    "title and footer": "CEC 2017\n% made by Kite\n" + text(curves()) + "Took 3 hours in all\n",
    "units": text([RUNS, ["-"] * 4, *curves().tolist()], ","),
    "remarks": text([[*row, "checked"] for row in curves().tolist()], ","),
    "Fortran": text([[f"{x:.8E}".replace("E", "D") for x in row] for row in curves()]),
    "long, for one function": text(
        [["run", "FES", "error", "time"]]
        + [[k, at, curves()[j, k], 0.5] for k in range(4) for j, at in enumerate(MARKS)],
        ",",
    ),
    "padded with tabs": text(curves(), "\t\t").replace("\n", "\t\n"),
    "a title in a code page": ("Résultats\n" + text(curves())).encode("cp1252"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_labels_are_not_runs(take, layout):
    assert take({"Kite_5_10.txt": LAYOUTS[layout]}) == TAKEN
    assert "Imported 4 runs of Kite on cec2017: F5 at D = 10." in take.said
    assert "Warning" not in take.said
    assert take.runs()[1].trace.tolist() == np.c_[MARKS, curves()[:, 1]].tolist()


@pytest.mark.parametrize("runs", [1, 2, 13, 14, 15, 51, 100])
@pytest.mark.parametrize("turned", [False, True])
def test_the_falling_direction_is_time(take, runs, turned):
    matrix = -np.sort(-np.random.default_rng(runs).lognormal(2, 2, (14, runs)), axis=0)
    found = take({"Kite_5_10.txt": text(matrix.T if turned else matrix)})
    assert found == {("Kite", "cec2017:5", 10): matrix[-1].tolist()}


@pytest.mark.parametrize(
    "content",
    [
        text([FINALS]),
        text([[each] for each in FINALS]),
        text([["error"], *([each] for each in FINALS)]),
        text([["no.", "best so far"], *enumerate(FINALS, start=1)], ","),
        text([["", 0], *enumerate(FINALS)], ","),
        text([[each, 100_000] for each in FINALS]),
    ],
)
def test_final_errors_alone(take, content):
    assert take({"Kite_5_10.txt": content}) == TAKEN
    assert "final errors alone, of 4 runs" in take.said


def test_a_hundred_solved_runs_are_not_one_run(take):
    assert list(take({"Kite_5_10.txt": "0\n" * 100}).values()) == [[0] * 100]


def test_a_column_that_never_changes_is_warned_of(take):
    assert take({"Kite_5_10.txt": text(np.c_[[10] * 14, curves()])}) and "label" in take.said


def test_fourteen_final_errors_are_not_one_run(take):
    finals = curves()[[3, 9, 0, 5, 13, 1, 8, 2, 12, 4, 10, 6, 11, 7], :1]
    assert list(take({"Kite_5_10.txt": text(finals)}).values()) == [finals.ravel().tolist()]


@pytest.mark.parametrize(("rows", "ends"), [(1000, 1), (1000, 0), (1001, 0), (1001, 1)])
def test_cec2024_has_a_thousand_checkpoints(take, rows, ends):
    files = {"Kite_F4_D10.txt": text(curves(rows)) + "1e+05 1e+05 1e+05 1e+05\n" * ends}
    assert take(files, "--suite cec2017 --numbering 29") == TAKEN
    assert take.runs()[0].errors_at([50_000]) == [3.25 + 500 * 10.5]


def test_cec2024_without_a_numbering_is_warned_of(take):
    assert take({"Kite_F5_D10.txt": text(curves(1000))}) == TAKEN and "--numbering 29" in take.said


@pytest.mark.parametrize("flaw", ["0", "1e30", "inf", "NaN", "-nan(ind)", "1.#INF", "#DIV/0!", ""])
@pytest.mark.parametrize("place", [(0, 0), (2, 1)])
def test_an_early_flaw_is_a_warning(take, flaw, place):
    rows = [*curves(16).tolist(), [200_000] * 4]
    rows[place[0]][place[1]] = flaw
    found = take({"Kite_4_10.txt": text(rows, ",")}, "--suite cec2022")
    assert found == {("Kite", "cec2022:4", 10): FINALS}
    assert ("Warning: Kite_4_10.txt" in take.said) != ((flaw, place) == ("1e30", (0, 0)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (text(curves()).replace("7.125\n", "").replace(" 7.125 ", " NaN "), "run 3: the final"),
        (text(curves()).replace(" 7.125 ", " 90 "), "run 3: the error rises"),
        (text(curves()).replace(" 7.125 ", " "), "line 14 has 3 numbers, not 4"),
        (text(curves()).replace(" 7.125 ", " 7.1x5 "), "line 14 has '7.1x5'"),
        (text(curves()).replace("\n3.25 ", "\n3.2x "), "line 14 has '3.2x'"),
        (text(curves()[:-1]), "13 rows of errors, but cec2017 has 14"),
        (text(curves(16)), "cec2022"),
        (text(curves(16)) + "200000 " * 4, "cec2022"),
        (text(np.c_[np.multiply(MARKS, 3), curves()]), None),
        ("4.5\n3.5\noops\n1.5\n", "line 3 has 'oops'"),
        ("", "no table of numbers"),
    ],
    ids=range(11),
)
def test_a_flaw_in_the_final_errors_is_refused(take, content, cause):
    found = take({"Kite_5_10.txt": content})
    if cause:
        assert found is None and cause in take.said
    else:
        assert found == TAKEN and "budget is 300,000 evaluations" in take.said


def test_function_values_in_place_of_errors_are_warned_of(take):
    assert take({"Kite_5_10.txt": text(curves() + 500)}) and "subtract the optimum" in take.said


def test_the_evaluations_at_termination_are_exported_again(take, tmp_path):
    matrix = np.r_[curves(16) * (np.arange(16) < 12)[:, None], [[41_000, 38_123, 50_002, 32_000]]]
    assert take({"Kite_1_10.txt": text(matrix)}, "--suite cec2022")
    assert main(["export", str(take.store), "--format", "cec", "--out", str(tmp_path / "o")]) == 0
    (written,) = (tmp_path / "o/cec2022").iterdir()
    assert written.read_text("ascii").splitlines()[-1] == "41000 38123 50002 32000"


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("a/quick-es-7-10.txt", ("quick-es", 7, 10)),
        ("a/Kite_F#7_D#10.mat", ("Kite", 7, 10)),
        ("a/Kite_F7_D10.txt", ("Kite", 7, 10)),
        ("a/Kite_f07_10D.csv", ("Kite", 7, 10)),
        ("a/Kite func7 dim10.txt", ("Kite", 7, 10)),
        ("a/Kite_F7D10.txt", ("Kite", 7, 10)),
        ("a/Kite_D10_F7.txt", ("Kite", 7, 10)),
        ("a/Kite_10D_7.txt", ("Kite", 7, 10)),
        ("a/Kite_30_F7.txt", ("Kite", 7, 30)),
        ("a/Kite40_10_7_10.txt", ("Kite40_10", 7, 10)),
        ("a/Kite_F7_Min_EV.mat", ("Kite", 7, None)),
        ("Kite/D30/F7.txt", ("Kite", 7, 30)),
        ("Kite/results/7_10.txt", ("Kite", 7, 10)),
        ("a/Kite_rastrigin_10.txt", ("Kite", "rastrigin", 10)),
        ("a/shuffle_data_11_D10.txt", None),
        ("a/notes.txt", None),
    ],
)
def test_file_names(path, expected):
    assert file_names.parse(PurePosixPath(path)) == expected


@pytest.mark.parametrize(
    ("name", "suite"),
    [
        ("Kite_(010)_3_10.txt", "cec2021-010"),
        ("Kite_(111)_3_10.txt", "cec2021"),
        ("Kite_001_3_10.txt", "cec2021-001"),
        ("Kite_Bias_Shift_3_10.txt", "cec2021-110"),
        ("Basic/Kite_3_10.txt", "cec2021-000"),
    ],
)
def test_cec2021_configurations(take, name, suite):
    found = take({name: text(curves(16))}, "--suite cec2021")
    assert found == {("Kite", f"{suite}:3", 10): FINALS} and f"Kite on {suite}:" in take.said


STRAYS = {
    "Summary_Kite_10_10.txt": text(np.random.default_rng(1).random((14, 5))),
    "Kite_all_9_10.txt": text(np.sort(np.random.default_rng(1).random((12, 5)))),
    "Kite_mean_1_10.txt": text([FINALS]),
    "Kite_7_10.csv": "best,worst,median,mean,std\n1,5,3,3,2\n",
    "Kite_10.txt": text([FINALS]),
    "code/M_5_D10.txt": text(np.eye(10)),
    "code/kite.m": "x = 1;",
    "paper.pdf": b"%PDF\xff\0",
    "settings.json": "{}",
    "read me.txt": "Voilà".encode("cp1252"),
}


@pytest.mark.parametrize("zipped", [False, True])
def test_stray_files_are_left_out_by_name(take, tmp_path, zipped):
    files = {"Kite_5_10.txt": text(curves()), "old/Kite_5_10.mat": mat(e=curves()), **STRAYS}
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
        archive.writestr("__MACOSX/._Kite_5_10.txt", b"\0\5")
    assert take(files, source="in.zip" if zipped else "in") == TAKEN
    left_out = " ".join(line for line in take.said.splitlines() if line.startswith("Left out"))
    assert all(name in left_out for name in [*STRAYS, "old/Kite_5_10.mat"])


def test_two_files_that_disagree_are_refused(take):
    assert not take({"a/Kite_5_10.txt": text(curves()), "b/Kite_5_10.txt": text(curves() + 1)})
    assert "b/Kite_5_10.txt, run 1 repeats the run of a/Kite_5_10.txt" in take.said


@pytest.mark.parametrize(
    "content",
    [
        mat(errors=curves()),
        mat(True, D=10, name="Kite", best_x=np.random.default_rng(0).random((4, 10)), e=curves().T),
        mat(e=curves().astype("f4"), fes=np.array(MARKS, "i4"), mean=curves().mean(axis=1)),
        mat(finals=FINALS, seed=3),
        text(curves()).encode(),
    ],
    ids=range(5),
)
def test_matlab_files(take, content):
    assert take({"Kite_5_10.mat": content}) == TAKEN


def test_what_a_matlab_file_leaves_open_is_asked_for(take):
    files = {"Kite_F5_Min_EV.mat": mat(a=curves() + 1, b=curves())}
    assert not take(files) and "--dim" in take.said
    assert not take(files, "--suite cec2017 --dim 10") and "a, b" in take.said
    assert take(files, "--suite cec2017 --dim 10 --variable b") == TAKEN


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(384) + b"\x89HDF", "v7.3"),
        (mat(e=curves())[:-40], "incomplete"),
        (mat(e={"errors": curves()}), "cell or struct"),
    ],
    ids=range(3),
)
def test_an_unreadable_matlab_file_gives_its_cause(take, content, cause):
    assert not take({"Kite_5_10.mat": content}) and cause in take.said


def test_a_matlab_file_unpacks_only_to_the_limit(monkeypatch):
    monkeypatch.setattr(matlab, "MAX_BYTES", 2**20)
    packed = zlib.compress(bytes(2**19 + 1))
    with pytest.raises(ValueError, match="over 1 MB"):
        matlab.read_matrices(mat(e=1) + (struct.pack("<II", 15, len(packed)) + packed) * 2)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(st.integers(124, 260), st.integers(0, 255)), max_size=4))
def test_a_damaged_matlab_file_raises_only_value_errors(changes):
    content = bytearray(mat(e=curves(2), f=np.eye(2, dtype="i2")))
    for place, byte in changes:
        content[place] = byte
    try:
        found = matlab.read_matrices(bytes(content))
    except ValueError:
        assert changes
    else:
        assert all(each.ndim == 2 and each.size <= len(content) for each in found.values())


def ioh(**changes):
    runs = [{"evals": 100_000, "best": {"evals": n, "y": y}} for n, y in [(700, 6.5), (90, 1.25)]]
    index = {
        "suite": "CEC2017", "function_id": 5, "algorithm": {"name": "Kite"},
        "scenarios": [{"dimension": 10, "path": changes.pop("path", "d\\f5.dat"), "runs": runs}],
    }  # fmt: skip
    head = "evaluations raw_y F\n"
    data = f"{head}1 80 .5\n700 6.5 .5\n100000 44 .5\n{head}1 60 .5\n90 1.25 .5\n"
    return {"k/IOHprofiler_f5.json": json.dumps(index | changes), "k/d/f5.dat": data}


@pytest.mark.parametrize("source", ["in", "in/k/IOHprofiler_f5.json"])
def test_an_ioh_run_ends_at_its_best_and_not_at_its_last_row(take, source):
    assert take(ioh(), "", source) == {("Kite", "cec2017:5", 10): [6.5, 1.25]}
    assert take.said == "Imported 2 runs of Kite on cec2017: F5 at D = 10.\n"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"suite": "bbob-noisy"}, "'bbob-noisy'"),
        ({"maximization": True}, "maximised"),
        ({"path": "../../f5.dat"}, "outside its folder"),
        ({"path": "f6.dat"}, "is missing"),
        ({"algorithm": {}}, "lacks 'name'"),
    ],
)
def test_ioh_data_that_cannot_be_taken(take, changes, cause):
    assert not take(ioh(**changes)) and cause in take.said


@pytest.mark.slow
def test_an_experiment_can_start_in_a_folder_of_imports(take):
    take({"Kite_5_10.txt": text(curves())})
    plan = "--algorithms jso --functions cec2017:5 --dims 10 --runs 1 --seed 7 --jobs 1"
    assert main(["experiment", *plan.split(), "--out", str(take.store)]) == 0
    assert [cell.algorithm for cell in Report(take.store).samples] == ["Kite (imported)", "jso"]


@pytest.mark.parametrize(
    ("folder", "flags", "mean"),
    [
        ("config-name", "cec2021", 0.01935),
        ("early-rows", "cec2022", 39.9895),
        ("label-column", "cec2017", 5.42636),
        ("stray-summary", "cec2022", 0.2461),
        ("other-rows", "cec2017 --numbering 29", 4.17483),
        ("file-name", "cec2017", 8.20226),
        ("mat", "cec2017", 1.78594),
        ("ioh", "cec2017", 3.5),
    ],
)
def test_the_reference_inputs(take, folder, flags, mean):
    (errors,) = take({}, f"--suite {flags}", shared_file(f"inputs/{folder}")).values()
    assert np.mean(errors) == pytest.approx(mean, rel=2e-6)


def test_a_function_that_the_entries_ran_in_another_version_is_noted(take, capsys):
    take({f"Kite_{f}_5.txt": text(curves(16)) for f in (3, 4)}, "--suite cec2020")
    assert "Kite_4_5.txt: the CEC2020 entries ran an unshifted F4" in take.said
    assert "Kite_3_5" not in take.said
    for table, format_ in product(("errors", "means", "ert"), ("text", "latex", "csv", "json")):
        assert main(["report", str(take.store), "--table", table, "--format", format_]) == 0
        assert "unshifted F4" in "".join(capsys.readouterr())
    assert [row[-1] for row in Report(take.store).tables("errors", False)[0].rows] == [
        "", "entries ran an unshifted F4",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("Kite_7_5.txt", text(np.full((16, 4), 1e300))),
        ("Kite_7_5.txt", text(np.full((16, 4), np.nan))),
        ("Kite_7_5.txt", text(curves(3))),
        ("Kite_7_5.txt", ""),
        ("Kite_11_5.txt", text(np.zeros((16, 4)))),
        ("more.csv", "algorithm,function,dim,run,error\nKite,7,5,1,0\n"),
    ],
    ids=range(6),
)
def test_a_file_for_a_cell_that_does_not_exist_is_left_out_by_name(take, name, content):
    taken = take({"Kite_2_5.txt": text(curves(16)), name: content}, "--suite cec2020")
    assert taken == {("Kite", "cec2020:2", 5): FINALS} and f"Left out {name}" in take.said


def test_real_runs_beyond_a_suite_s_functions_still_question_the_suite(take):
    assert not take({f"Kite_{f}_10.txt": text(curves(16)) for f in (2, 11)}, "--suite cec2020")


@pytest.mark.parametrize(
    ("ends", "budget"),
    [
        ([700, 6100, 900, 2500], 200_000),
        ([6100, 6100, 900, 2500], 200_000),
        ([200_000, 6100, 900, 2500], 200_000),
        ([50_000] * 4, 50_000),
    ],
)
def test_runs_that_stop_early_do_not_set_the_budget(take, ends, budget):
    files = {"Kite_7_10.txt": text([*curves(16).tolist(), ends])}
    assert take(files, "--suite cec2022") == {("Kite", "cec2022:7", 10): FINALS}
    assert Report(take.store).cells[0].budget == budget
    assert [run.nfev for run in take.runs()] == ends
    joined = invented(take.root / "ours", {("jso", "cec2022:7", 10): [1.0]})
    assert (main(["import", str(joined), str(take.root / "in")]) == 0) == (budget == 200_000)


@pytest.mark.parametrize("spike", [1, 4])
def test_runs_that_never_improve_are_taken_with_a_warning(take, spike):
    stuck = np.tile([7e5, 3e7, 6.5e6], (16, 1))
    stuck[5] *= spike
    files = {"Kite_1_10.txt": text([*stuck.tolist(), [900, 1500, 12_000]])}
    assert take(files, "--suite cec2022") == {("Kite", "cec2022:1", 10): [7e5, 3e7, 6.5e6]}
    assert "no run ever improves" in take.said


@pytest.mark.parametrize("name", ["Kite_D10_S5", "Kite-10D-P5", "Kite_S5_D10", "Kite_dim10_No5"])
def test_a_function_may_have_an_unusual_tag(take, name):
    assert take({f"{name}.txt": text(curves())}) == TAKEN and "taken for the function" in take.said


@pytest.mark.parametrize("name", ["Kite_F5_D10_S2", "Kite_D10_run2", "Kite_D10_seed2"])
def test_a_seed_or_a_run_is_not_taken_for_the_function(name):
    assert file_names.parse(PurePosixPath(f"in/{name}.txt")) is None


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("all.rar", b"Rar!\x1a\x07\x01\x00\xff", "RAR"),
        ("all.zip", b"Rar!\x1a\x07\x00\xff", "RAR"),
        ("Kite_5_10.7z", b"7z\xbc\xaf\x27\x1c", "7-Zip"),
        ("all.tgz", b"\x1f\x8b\x08", "gzip"),
    ],
    ids=range(4),
)
def test_another_kind_of_archive_is_refused_as_that(take, name, content, kind):
    assert not take({name: content}, source=f"in/{name}") and f"a {kind} archive" in take.said
