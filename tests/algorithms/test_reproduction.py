"""A quick slice of the reproduction: one function of each class, against the papers' tables."""

import numpy as np
import pytest

from deviz.experiments.job import perform
from deviz.experiments.papers import paper_plan
from deviz.experiments.plan import parse_functions
from deviz.experiments.published import STRICT_ALPHA, p_value, published_errors
from deviz.experiments.summary import zeroed


@pytest.mark.parametrize(
    ("paper", "algorithm", "dim"),
    [
        ("brest2017", "jso", 10),
        ("brest2017", "l-shade", 10),
        ("choi2021", "ilshade-rsp", 10),
        ("choi2021", "shade", 10),
        ("choi2021", "jade", 10),
        ("meng2023", "fd-de", 30),
        ("meng2023", "pade", 10),
        ("meng2023", "hip-de", 10),
    ],
)
def test_means_agree_with_the_table(paper, algorithm, dim):
    plan = paper_plan(
        paper, [algorithm], parse_functions(["cec2017:1", "8", "11", "23"]), [dim], 12
    )
    for cell in plan.cells:
        errors = np.array([perform(plan.job(cell, run)).error for run in range(1, cell.runs + 1)])
        (printed,) = published_errors(cell, paper)
        assert p_value(zeroed(errors, cell.function), printed) > STRICT_ALPHA, cell
