"""jSO over CEC2017 on one core, beside minionpy's C++ driver: python -m tests.benchmarks.core"""

import sys
from functools import partial

import minionpy

import deviz
from tests.benchmarks.measuring import finish, in_new_process, report, seconds

TARGETS = {10: 2, 30: 5}


def ours(dim, budget=None):
    for number in range(1, 31):
        deviz.minimize(deviz.problem(f"cec2017:{number}", dim), seed=number, max_evals=budget)


def theirs(dim):
    minionpy.run_benchmark(
        "cec", 1, dim, "jSO", year=2017, max_evals=10_000 * dim, dump_results=False
    )


if __name__ == "__main__":
    if len(sys.argv) > 1:  # in a process of its own, since the driver prints from C++
        print(f"\n{seconds(partial(theirs, int(sys.argv[1])))}")
        sys.exit()
    for dim, target in TARGETS.items():
        ours(dim, budget=5000)  # compiles, and reads the data
        mine, (peer,) = seconds(partial(ours, dim)), in_new_process("tests.benchmarks.core", dim)
        report(f"D = {dim}: deviz, per evaluation", mine / (30e4 * dim) * 1e9, "ns")
        report(f"D = {dim}: minionpy, per evaluation", peer / (30e4 * dim) * 1e9, "ns")
        report(f"D = {dim}: speed against minionpy", peer / mine, "x", at_least=target)
    finish()
