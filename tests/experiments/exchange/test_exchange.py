"""Exporting runs, and importing other programs' results."""

import iohinspector
import numpy as np
import pytest

from deviz.cli import main
from deviz.experiments.exchange.exporting import export
from deviz.experiments.exchange.importing import import_results
from deviz.experiments.exchange.results import Hints
from deviz.experiments.reports.report import Report
from deviz.experiments.running.store import ExperimentStore
from tests.experiments.making import invented, run_here

CLEAN = "algorithm,function,dimension,run,error\nMé,5,10,1,1.5\nMé,5,10,2,1234.25\nMé,8,10,1,0\n"
EXPECTED = {
    ("Mé (imported)", "cec2017:5", 10): [1.5, 1234.25],
    ("Mé (imported)", "cec2017:8", 10): [0],
}


@pytest.fixture
def folder(tmp_path):
    return invented(tmp_path / "e", {("jso", "cec2017:5", 10): [1, 2]})


def errors(folder, imported=True):
    samples = Report(folder).samples
    return {
        cell.key: each.errors.tolist()
        for cell, each in samples.items()
        if cell.imported == imported
    }


def take(folder, content, file="a.csv", **hints):
    path = folder.parent / file
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    import_results(folder, [path], Hints(**hints))
    return errors(folder)


@pytest.mark.parametrize(("suite", "rows"), [("cec2017", 14), ("cec2022", 17)])
@pytest.mark.parametrize("format_", ["cec", "csv"])
def test_an_export_imports_as_the_same_errors(tmp_path, suite, rows, format_):
    own = run_here(
        tmp_path / "e", algorithms="jso(p=0.2)", functions=f"{suite}:1,4", dims="10", runs=3
    )
    assert main(["export", str(own), "--format", format_, "--out", str(tmp_path / "out")]) == 0
    assert main(["import", str(own), str(tmp_path / "out")]) == 0
    assert list(errors(own).values()) == list(errors(own, imported=False).values())
    if format_ == "cec":
        matrix = np.loadtxt(tmp_path / f"out/{suite}/jso-p=0-2_1_10.txt")
        assert matrix.shape == (rows, 3) and (np.diff(matrix[:14], axis=0) <= 0).all()
        assert (matrix[13 + 2 * (rows > 14)] == (1e-8 if rows > 14 else 0)).all()
        assert rows == 14 or ((matrix[16] > 1000) & (matrix[16] < 200_000)).all()
    assert main(["export", str(own), "--format", "cec", "--out", str(own)]) == 2


def test_iohinspector_reads_the_export(tmp_path):
    own = run_here(
        tmp_path / "e",
        algorithms="jso,de",
        functions="cec2017:1,5",
        dims="2,10",
        runs=2,
        max_evals=3000,
    )
    export(own, "ioh", tmp_path / "ioh")
    manager = iohinspector.DataManager()
    manager.add_folders([str(path) for path in (tmp_path / "ioh/cec2017").iterdir()])
    assert manager.n_runs == 16
    data = manager.select(function_ids=[5], algorithms=["de"], dimensions=[10]).load(
        monotonic=False
    )
    with ExperimentStore.open(own) as store:
        runs = store.runs(next(cell for cell in store.cells if cell.key == ("de", "cec2017:5", 10)))
    for rows, run in zip(data.partition_by("data_id"), runs.values(), strict=True):
        assert (rows["evaluations"][0], rows["evaluations"][-1], rows["raw_y"][-1]) == (
            1,
            3000,
            run.error,
        )
        assert rows["raw_y"].to_list()[: len(run.trace)] == run.trace[:, 1].tolist()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", "\t"),
        f"```csv\n{CLEAN}```\n",
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";").replace("1234.25", "1.234,25").replace("1.5", "1,5"),
        CLEAN.replace("1234.25", '"1,234.25"').replace(",5,", ", F5 , "),
        "Results, 2024,,\n\n" + CLEAN.replace("\n", "\n\n,,,,\n"),
        CLEAN.replace(
            "algorithm,function,dimension,run,error", "Algorithm, FUNCTION,Dim,Run ID,Final_Error"
        ),
    ],
)
def test_files_as_people_save_them(folder, content):
    assert take(folder, content) == EXPECTED


@pytest.mark.parametrize(
    "write", [" ".join, "\t".join, ",".join, lambda row: ";".join(row).replace(".", ",")]
)
@pytest.mark.parametrize("transposed", [False, True])
def test_cec_files_as_people_save_them(folder, write, transposed):
    matrix = np.arange(14.0, 0, -1)[:, None] * [1.5, 2.5]
    lines = [
        write([f"{value:.4e}" for value in row]) for row in (matrix.T if transposed else matrix)
    ]
    found = take(folder, "My results\r\n\r\n" + "\r\n".join(lines) + "\r\n\r\n", "My_DE_5_10.txt")
    assert found == {("My_DE (imported)", "cec2017:5", 10): [1.5, 2.5]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.encode("cp1252"), "line 2 is not UTF-8"),
        ("function;dim;run;error\n5;10;1;1,234\n", "line 2 has '1,234', whose mark"),
        ("function;dim;run;error\n5;10;1;1,5\n5;10;2;2.5\n", "line 3.*line 2.*one decimal mark"),
        (CLEAN.replace("1.5", "1,5"), "line 2 has more cells"),
        (CLEAN.replace("1.5", "n/a"), "line 2 has 'n/a'"),
        (CLEAN.replace("1.5", "1e999"), "line 2.*not a finite"),
        (CLEAN.replace("1.5", "-3"), "line 2.*negative"),
        (CLEAN.replace(",2,", ",1,"), "line 3 repeats.*line 2"),
        (CLEAN.replace(",8,", ",31,"), "line 4.*1 to 30"),
        (CLEAN.replace(",8,10", ",8,7"), "line 4.*not defined"),
        ("function,dim,run,error,value\n5,10,1,1,501\n", "line 1 has 2 columns"),
        ("function,dim,run,error,evals\n5,10,1,1,5000\n", "5,000 evaluations"),
        ("function,dim,run,error\n", "from 1 to"),
        ("a,b\n1,2\n", "no header"),
        (CLEAN + "Total,18,30,4,1235.75\n", "line 5 is a row of totals"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_an_ambiguous_or_wrong_file_names_the_line_and_adds_nothing(folder, content, cause):
    with pytest.raises(ValueError, match=cause):
        take(folder, content)
    assert not errors(folder)


def test_names_that_differ_only_in_their_spaces_are_one(folder):
    content = "alg,f,dim,run,evals,error\nA\u00a0B,5,10,1,9,7\nA B,5,10,1,100000,2\n"
    assert take(folder, content) == {("A B (imported)", "cec2017:5", 10): [2]}


def test_hints_settle_what_the_file_leaves_open(folder):
    revised = "function,dim,run,error\n" + "".join(f"{n},10,1,{n}\n" for n in range(1, 30))
    with pytest.raises(ValueError, match="numbering"):
        take(folder, revised)
    found = take(folder, revised, numbering=29, name="X")
    assert [found.get(("X (imported)", f"cec2017:{n}", 10)) for n in (1, 2, 3, 30)] == [
        [1],
        None,
        [2],
        [29],
    ]
    assert EXPECTED.items() <= take(folder, CLEAN.encode("cp1252"), encoding="cp1252").items()
    with pytest.raises(ValueError, match="here already"):
        take(folder, CLEAN)


def test_an_imported_name_cannot_leave_the_export_folder_or_pass_for_ours(folder, tmp_path):
    matrix = "\n".join(["1 2"] * 14)
    for name in ("../../x", "..\\..\\X", "jso", "=1+1"):
        take(folder, matrix, "a_5_10.txt", name=name)
    export(folder, "cec", tmp_path / "out")
    assert len({path.name.casefold() for path in (tmp_path / "out/cec2017").iterdir()}) == 5
    export(folder, "csv", tmp_path / "out.csv")
    assert ",'=1+1 (imported)," in (tmp_path / "out.csv").read_text("utf-8")
    rows = Report(folder).tables("errors", True)[0].records()
    assert {row["verdict"] for row in rows if "imported" in row["algorithm"]} == {"not comparable"}
    assert len(Report(folder).tables("ranks", True)[0].rows) == 5
