"""That the self-test notices what it is there for. The build runs the whole of it."""

import os

import numpy as np
import pytest

from deviz.cli import main
from deviz.problems.cec.data import Data
from deviz.selftest import computing, processes


def selftest(capsys, *checks):
    status = main(["selftest", *checks])
    return status, capsys.readouterr().out


def test_checks_are_chosen_by_name_and_leave_the_environment_alone(capsys):
    before = dict(os.environ)
    status, output = selftest(capsys, "Formulas", "recordings")
    assert (status, output.splitlines()[-1]) == (0, "2 of 2 checks passed.")
    assert dict(os.environ) == before
    assert selftest(capsys, "formula5")[0] == 2


def test_a_missing_library_fails_its_check_and_the_others_go_on(capsys, monkeypatch):
    monkeypatch.setattr(computing, "_LIBRARIES", ["absent"])
    monkeypatch.setattr("deviz.selftest.apology", repr)
    status, output = selftest(capsys, "modules", "formulas")
    assert status == 1 and "'absent'" in output and "1 of 2 checks passed" in output


def test_damaged_data_are_noticed(capsys, monkeypatch):
    monkeypatch.setattr(Data, "matrix", lambda data, _: np.full((data.dim, data.dim), np.nan))
    status, output = selftest(capsys, "functions")
    assert status == 1 and "cec2017:1 at D = 2" in output


@pytest.mark.slow
def test_a_launch_that_compiles_again_is_noticed(capsys, monkeypatch):
    start = processes._deviz
    monkeypatch.setattr(
        processes,
        "_deviz",
        lambda folder, *words, **variables: start(
            folder, *words, **variables, DEVIZ_CACHE_DIR=str(folder / "another")
        ),
    )
    status, output = selftest(capsys, "cache")
    assert status == 1 and "compiled its kernels again" in output
