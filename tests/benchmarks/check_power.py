"""How often `deviz check` errs: python -m tests.benchmarks.check_power [TRIES]

Every try makes new runs for both sides, writes one side's to a file, and checks that file.
"""

import sys
import tempfile
from pathlib import Path

from tests.analysis.plain_shade import write_log
from tests.authors_runs import check_files, write_own_runs
from tests.benchmarks.measuring import finish, report

RISING_P = "jso(p=0.125, p_final=0.25)"
TEN = (1, 3, 4, 5, 6, 7, 8, 9, 10, 11)  # the first of CEC2017 that are still in use


def count_differing(tries, check):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "theirs.csv"
        return sum(check(path, k).comparison.verdict == "differs" for k in range(tries))


def errors_of_jso(path, k):
    return check_files([write_own_runs(path, "jso", (1, 5, 11), 15, 10_000, k)], "jso", seed=k)


def log_of_shade(path, k):
    log = write_log(path, runs=15, budget=5000, seed=k)
    return check_files([log], "shade", seed=k, dim=10, function="rastrigin")


def rising_p(path, k):
    return check_files([write_own_runs(path, RISING_P, TEN, 25, 100_000, k)], "jso", seed=k)


def main(tries):
    for what, check in (("jSO's errors", errors_of_jso), ("a log of SHADE", log_of_shade)):
        share = 100 * count_differing(tries, check) / tries
        report(f"false alarms in {tries} checks of {what}", share, "%", at_most=2)
    report("rising p, ten functions, 25 runs: caught in 5", count_differing(5, rising_p), "", 5)
    finish()


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
