"""Every suite against the values of its organisers' program."""

import csv
from collections import defaultdict

import numpy as np
import pytest

from deviz.problems.catalogue import find_suite, problem
from deviz.problems.cec import cec2010_data
from deviz.problems.cec.importing import import_cec2015
from deviz.problems.cec.suites import SUITES
from tests.reference import shared_file

FILES = [f"cec{year}" for year in (2010, 2013, 2014, 2015, 2017, 2019, 2020, 2021, 2022)]
# Far from the optimum these amplify the last bit of a matrix product.
BOX_TOLERANCES = {"cec2013:7": 1e-9, "cec2013:28": 1e-9, "cec2013:8": 5e-3}


def first_shift(p):
    suite, number = p.id.split(":")
    if p.id in ("cec2019:1", "cec2019:2"):
        return p.solutions[0]
    if suite == "cec2010" and "Rosenbrock" in p.name:
        return cec2010_data.Generator(int(number)).shift(-100, 99)
    return SUITES[suite].entries[int(number) - 1].load(p.dim).components[0].shift


def point(p, shift, kind, k):
    j = np.arange(p.dim)
    t = (k + 1) * 0.7548776662466927 + ((j + 1) * (j + 1 + k)) * 0.5698402909980532
    u = t - np.floor(t)
    low, high = p.bounds.T
    if kind == "box":
        return low + u * (high - low)
    return np.clip(shift + (u - 0.5) * 2, low, high) if kind == "near" else shift


@pytest.mark.parametrize("name", [*FILES, "cec2015-standin"])
def test_every_row_matches(name):
    if name == "cec2015":
        import_cec2015(shared_file("cec/cec2015-official-data.zip"))
    cases = defaultdict(list)
    with shared_file(f"cec/values/{name}.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            suite = find_suite(name[:7] + row.get("variant", ""))
            cases[f"{suite.id}:{row['function']}", int(row["dim"])].append(row)

    misses = []
    for (function, dim), rows in cases.items():
        p = problem(function, dim)
        assert p.stand_in == name.endswith("standin")
        shift = first_shift(p)
        for row in rows:
            value, expected = p(point(p, shift, row["kind"], int(row["k"]))), float(row["value"])
            tolerance = BOX_TOLERANCES.get(function, 1e-10) if row["kind"] == "box" else 1e-10
            if not abs(value - expected) <= tolerance * max(1, abs(expected)):
                misses.append((function, dim, row["kind"], value, expected))
    assert not misses

    offered = {
        (function.id, dim)
        for suite in SUITES.values()
        if suite.id.startswith(name[:7])
        for function in suite.functions
        for dim in function.dims
    }
    assert offered - set(cases) == ({("cec2015:15", 2)} if name.endswith("standin") else set())
