"""The statistics against figures printed in the papers, SciPy, and hand-worked numbers."""

import csv
import io
import json
import re
import shutil
import subprocess

import numpy as np
import pytest
from scipy import stats

from deviz.cli import main
from deviz.experiments.reports import published, scores, timing
from deviz.experiments.reports.report import Report
from deviz.experiments.running.plan import Cell, Plan
from deviz.experiments.running.request import sweep, swept_setting
from deviz.reporting import statistics
from deviz.reporting.tables import FORMATS, Table
from deviz.support import folders
from tests.experiments.making import RULE, invented, run_here
from tests.recording.making import record
from tests.reference import shared_file


def records(folder, name, with_published=False):
    return Report(folder).tables(name, with_published)[0].records()


@pytest.mark.parametrize(
    ("r_plus", "r_minus", "n", "p"),
    [(147, 43, 19, 0.036), (37, 99, 16, 0.109), (92, 118, 20, 0.627)],
)
def test_signed_ranks_give_mohamed_s_table_5(r_plus, r_minus, n, p):
    gaps, left = np.arange(n, 0, -1.0), r_minus
    for k, rank in enumerate(gaps.tolist()):
        gaps[k], left = (-rank, left - rank) if rank <= left else (rank, left)
    test = statistics.signed_rank(np.zeros(28), np.r_[gaps, np.zeros(28 - n)])
    assert (test.r_plus, test.r_minus, round(test.p, 3)) == (r_plus, r_minus, p)


def test_post_hoc_tests_give_choi_s_table_2():
    """Its last five ranks are illegible; any that are worse leave the printed rows as they are."""
    ranks = np.array([4.4167, 5.3, 5.2333, 6.1167, 7.05, 7.35, 8, 8.1, 8.2, 8.3, 8.4])
    z, p, holm, hochberg = statistics.post_hoc(ranks - 4.15, 12, 30)
    assert z[:6] == pytest.approx([0.286, 1.24, 1.16, 2.11, 3.12, 3.44], rel=0.005)
    assert p[:6] == pytest.approx([0.775, 0.217, 0.245, 0.0346, 0.00184, 0.000587], rel=0.005)
    # The paper multiplies by one more than the textbook does, counting the control as a hypothesis.
    assert holm[3:6] * [5 / 4, 6 / 5, 7 / 6] == pytest.approx([0.173, 0.011, 0.00411], rel=0.005)
    assert holm[:3] == pytest.approx([p[0], 3 * p[1], 3 * p[1]])
    assert hochberg[:3] == pytest.approx([p[0], 2 * p[2], 2 * p[2]])


def test_friedman_is_scipy_s_with_ties():
    means = np.random.default_rng(1).integers(0, 4, (30, 5))
    ours, theirs = statistics.friedman(means), stats.friedmanchisquare(*means.T)
    assert (ours.chi_squared, ours.p) == pytest.approx((theirs.statistic, theirs.pvalue))


def test_friedman_gives_mohamed_s_table_4():
    ranks = [(1, 2, 3)] * 7 + [(1, 3, 2)] * 6 + [(2, 1, 3)] * 3 + [(2, 3, 1)] * 3 + [(2, 2, 2)]
    test = statistics.friedman(np.array(ranks))
    assert (
        test.mean_ranks.tolist() == pytest.approx([1.35, 2.3, 2.35]) and round(test.p, 3) == 0.001
    )


def test_the_critical_difference_is_demsar_s():
    assert statistics.critical_difference(4, 14) == pytest.approx(
        2.569 * (20 / 84) ** 0.5, abs=1e-3
    )


def test_equal_samples_are_a_tie_not_an_error():
    same = np.zeros(9)
    assert statistics.rank_sum(same, same) == ("=", 1)
    assert statistics.signed_rank(same, same) == (0, 0, 1)
    assert statistics.friedman(np.ones((9, 3)))[1:] == (0, 1)
    assert [statistics.rank_sum(a, b)[0] for a, b in ((same, same + 1), (same + 1, same))] == [
        "+",
        "-",
    ]


def test_rounding_noise_at_a_shared_minimum_decides_nothing(tmp_path):
    invented(
        tmp_path,
        {("jso", "cec2017:22", 10): [100] * 20, ("de", "cec2017:22", 10): [100 + 5e-13] * 20},
    )
    assert records(tmp_path, "rank-sum")[0]["result"] == "="


@pytest.mark.parametrize(
    ("errors", "mean", "std", "agrees"),
    [
        ([386.7] * 51, 387, 0, True),  # within the rounding of three digits
        ([386.4] * 51, 387, 0, False),
        ([0] * 51, 3e-15, 1e-15, True),
        ([1e200, 3e200] * 25, 2.1e200, 1e200, True),
        ([9, 11] * 25, 10.5, None, True),  # t = 0.45 / 0.201 = 2.24
        ([9, 11] * 25, 10.6, None, False),  # t = 2.74, and 2.63 is critical
    ],
)
def test_the_verdict(errors, mean, std, agrees):
    printed = published.Published("", "", "", 51, mean, std, 3, "")
    assert (published.p_value(np.array(errors, float), printed) >= 0.01) == agrees


def test_only_the_same_algorithm_on_the_same_terms_is_compared():
    def sources(spec, function="cec2017:5", dim=10, budget=None):
        cell = Cell(spec, function, dim, budget or 10_000 * dim, 51, False)
        return {(row.source, row.column) for row in published.published_errors(cell)}

    assert {source for source, _ in sources("jso")} == {
        "brest2017",
        "choi2021",
        "meng2023",
        "viktorin2019",
    }
    assert not sources("jso(p=0.3)") and not sources("jso", budget=999)
    assert sources("ilshade-rsp(pj=0.1)", dim=50) == {("choi2021", "ilshade-rsp(pj=0.1)")}
    assert sources("fd-de", dim=30) == {("meng2023", "fd-de")}
    assert sources("db-shade(weights=gain)", "cec2015:1") == {("viktorin2019", "shade")}
    assert not sources("shade", "cec2015:1")


def test_the_report_s_figures_flags_and_verdicts(tmp_path):
    keys = [("ilshade-rsp", f"cec2017:{n}", 10) for n in (1, 5, 10)]
    invented(
        tmp_path, dict(zip(keys, ([9e-9, 0], [50, 51, 52, 55], [1, 2]), strict=True)), keys[1:2]
    )
    solved, far, suspect = records(tmp_path, "errors", True)
    assert [far[name] for name in ("best", "worst", "median", "mean")] == [50, 55, 51.5, 52]
    assert (far["std"], far["note"]) == (pytest.approx((14 / 3) ** 0.5), "4 outside the box")
    assert [row["verdict"] for row in (solved, far, suspect)] == [
        "agrees",
        "ours higher",
        "suspect cell",
    ]
    (totals,) = records(tmp_path, "agreement")
    assert [totals[name] for name in ("agree", "compared", "suspect", "misses")] == [1, 2, 1, "F5"]


def test_an_algorithm_with_few_functions_does_not_shrink_the_others_tests(tmp_path):
    functions = {"jso": (1, 2, 3), "de": (1, 2, 3), "jde": (2,), "jade": (3,)}
    invented(
        tmp_path, {(a, f"cec2017:{n}", 10): [len(a)] * 3 for a, ns in functions.items() for n in ns}
    )
    totals = [row["better"] + row["equal"] + row["worse"] for row in records(tmp_path, "wins")]
    assert totals == [3, 1, 1]
    assert [(row["R+"], row["R-"]) for row in records(tmp_path, "signed-rank")] == [
        (0, 6),
        (0, 0),
        (1, 0),
    ]


def test_the_cec2017_score(tmp_path):
    means = {("jso", 10): (1, 4), ("de", 10): (2, 3), ("jso", 30): (5, 0), ("de", 30): (15, 0)}
    invented(
        tmp_path,
        {(a, f"cec2017:{k + 1}", d): [m[k]] for (a, d), m in means.items() for k in (0, 1)},
    )
    jso, de = records(tmp_path, "score")
    # SE: 0.5 + 1 against 0.5 + 3. SR: 0.3 + 0.5 against 0.3 + 0.7.
    assert (jso["score"], de["score_1"], de["score_2"]) == pytest.approx((100, 50 * 1.5 / 3.5, 40))


def test_the_digit_score(tmp_path):
    assert scores.digits(np.array([1.5, 0.9, 0.003243567, 1e-9, 9e-10])).tolist() == [
        0,
        1,
        3,
        9,
        10,
    ]
    invented(
        tmp_path, {("jso", "cec2019:4", 10): [0, 5e-3, 2, 3], ("jso", "cec2019:5", 10): [5e-9] * 4}
    )
    assert records(tmp_path, "digits") == [
        {"algorithm": "jso", "F4": 6.5, "F5": 9, "score": 15.5, "note": ""}
    ]


def test_the_cluster_table_is_the_debugger_s(tmp_path):
    report = Report(
        run_here(tmp_path, algorithms="jso", functions="sphere", dims="10", runs=3, clusters=True)
    )
    (cell,), (row,) = report.cells, records(tmp_path, "clusters")
    runs = [record("jso", "sphere", 10, None, job.spec.seed) for job in report.plan.jobs()]
    assert (row["clustered"], row["generation"]) == (
        cell.runs,
        np.mean([r.first_cluster for r in runs]),
    )
    assert row["diversity"] == pytest.approx(
        np.mean([r.series("diversity")[r.first_cluster] for r in runs])
    )


def test_complexity_and_the_estimate_follow_from_the_times(tmp_path, monkeypatch):
    monkeypatch.setattr(timing, "_COMPLEXITY_EVALS", 2000)
    report = Report(invented(tmp_path, {("de", "cec2017:1", 30): [1]}))
    (row,) = records(tmp_path, "complexity")
    assert row["dim"] == 30 and row["(T2-T1)/T0"] == (row["T2"] - row["T1"]) / row["T0"]
    monkeypatch.setattr(timing, "_algorithm_cost", lambda _: (1e-3, 0))
    monkeypatch.setattr(timing, "_function_cost", lambda _: (0, 1e-5))
    assert timing.estimate_seconds(
        Plan((report.cells[0]._replace(runs=2),), 1), lambda *_: None
    ) == pytest.approx(2 * (3 + 3), rel=1e-3)


def test_sweeps():
    specs = sweep("ilshade-rsp(alpha=1.5)", "pj", "0.1, 0.2; 0.3")
    assert specs[1] == "ilshade-rsp(alpha=1.5)"
    assert swept_setting(["jso", *specs]) == ("pj", dict(zip(specs, (0.1, 0.2, 0.3), strict=True)))
    assert swept_setting(["jso", "dish"]) is None


def test_the_paper_s_table_marks_the_best_and_counts_the_signs(tmp_path):
    low, high = np.arange(10.0), np.arange(10.0) + 50
    errors = {"jso": (low, high), "de": (high, low)}
    invented(
        tmp_path, {(a, f"cec2017:{k + 1}", 10): e[k] for a, e in errors.items() for k in (0, 1)}
    )
    lines = [
        " ".join(line.split())
        for line in Report(tmp_path).text(["means"], False, "markdown").splitlines()
    ]
    assert "| F1 | **4.50e+00 ± 3.03e+00** | 5.45e+01 ± 3.03e+00 + |" in lines
    assert "| F2 | 5.45e+01 ± 3.03e+00 | **4.50e+00 ± 3.03e+00 -** |" in lines
    assert "| +/=/- | | 1/0/1 |" in lines


HOSTILE = r"=a|b_%$&#{}~^\input{x}<i>*[é進"
TABLE = Table(
    "means",
    HOSTILE,
    ("function", HOSTILE),
    [[HOSTILE, -1.5], ["[1]", np.inf]],
    [HOSTILE],
    bold={(0, 0)},
)


def test_names_stay_text_in_every_format():
    assert list(csv.reader(io.StringIO(FORMATS["csv"]([TABLE]))))[1] == [f"'{HOSTILE}", "-1.5"]
    assert json.loads(FORMATS["json"]([TABLE]))["means"][1] == {"function": "[1]", HOSTILE: None}
    assert r"**=a\|b\_%\$\&#{}\~^\\input{x}\<i\>\*\[é進**" in FORMATS["markdown"]([TABLE])
    assert r"\input" not in FORMATS["latex"]([TABLE])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles(tmp_path):
    run_here(tmp_path, algorithms="jso,de(F=0.6)", functions="cec2017:1,5", dims="2", runs=3)
    body = Report(tmp_path).text(["all"], True, "latex") + "\n\n" + FORMATS["latex"]([TABLE, EMPTY])
    (tmp_path / "a.tex").write_text(
        f"\\documentclass{{article}}\\begin{{document}}\n{body}\n\\end{{document}}", "utf-8"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stdout[-600:]


@pytest.mark.parametrize("name", ["errors", "ranks", "wins", "clustering"])
def test_the_shipped_tables_are_the_reference_ones(name):
    path = f"published/{name}.csv"
    assert folders.resource(path).read_bytes() == shared_file(path).read_bytes()


def test_few_functions_get_the_exact_signed_rank_p():
    exact = statistics.exact_signed_rank
    assert exact(np.zeros(5), np.arange(1.0, 6)) == 2 / 2**5  # where the normal p is 0.043
    gaps = np.random.default_rng(1).normal(0.5, 1, 12)
    assert exact(np.zeros(12), gaps) == pytest.approx(stats.wilcoxon(gaps, method="exact").pvalue)
    assert exact(np.zeros(30), np.arange(1.0, 31)) is exact(gaps, gaps) is None


def test_nemenyi_s_p_holds_its_level_where_holm_s_does_not():
    """Twelve equal algorithms, of which the one that happens to rank best is the control."""
    rng, gaps = np.random.default_rng(0), []
    for _ in range(600):
        ranks = np.sort(statistics.friedman(rng.random((30, 12))).mean_ranks)
        gaps.append(ranks[1:] - ranks[0])
    tests = [statistics.post_hoc(each, 12, 30) for each in gaps]
    holm = np.mean([each[2].min() < 0.05 for each in tests])
    nemenyi = np.mean(statistics.nemenyi_p(np.array([each[0].max() for each in tests]), 12) < 0.05)
    assert 0.02 < nemenyi < 0.065 and holm > 0.12
    # Demsar (2006), Table 5: the critical value for ten algorithms is 3.164.
    assert statistics.nemenyi_p(np.array([3.164]), 10) == pytest.approx(0.05, abs=1e-4)


def test_the_tables_claim_no_more_than_their_tests(tmp_path):
    errors = {(a, f"cec2017:{f}", 10): [1.0 + k, 3.0] for k, a in enumerate("abc") for f in (1, 3)}
    invented(tmp_path, errors)
    (ranks,), (means,) = (Report(tmp_path).tables(name, False) for name in ("ranks", "means"))
    assert {"p", "p_Holm", "p_Hochberg", "p_Nemenyi"} <= set(ranks.columns)
    assert "chosen after seeing the data" in ranks.footnotes[0]
    assert "=: no clear difference" in " ".join(means.footnotes)


EMPTY = Table("wins", "Nothing yet", ("suite", "dim", "better"), [])


def test_an_empty_table_still_has_its_columns():
    assert re.search(r"\\begin\{tabular\}\{[lr]{3}\}", FORMATS["latex"]([EMPTY]))
    assert re.search(r"(?m)^(\|:?-+:?){3}\|$", FORMATS["markdown"]([EMPTY]))


def test_complexity_names_what_it_leaves_out(tmp_path, capsys):
    (tmp_path / "mine.py").write_text(RULE)
    spec = f"{tmp_path / 'mine.py'}:mine"
    run_here(tmp_path, algorithms=spec, functions="sphere", dims="3", runs=1, max_evals=500)
    for format_ in ("text", "json"):
        assert main(["report", str(tmp_path), "--table", "complexity", "--format", format_]) == 0
        assert "Mine is left out of the complexity" in "".join(capsys.readouterr())
