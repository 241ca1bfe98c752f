"""What other ways of calling the parts could gain: python -m tests.benchmarks.loop_ways

It notes the kernel calls of one generation of jSO, and repeats them without the parts' Python. So
each figure is the most that its way could give, before any cost of its own.
"""

import sys
import time
import timeit
from functools import partial

import numba
import numpy as np

import deviz
from deviz.algorithms import find_algorithm
from deviz.engine.loop import Loop
from deviz.problems import pipeline
from deviz.runs.setup import Setup
from tests.benchmarks.measuring import finish, report

SIZE, SEEDS, GENERATIONS = 48, 8, 50  # the average population of jSO at D = 10


def started(number, size):
    problem = deviz.problem(f"cec2017:{number}", 10)
    setup = Setup.checked(problem, find_algorithm("jso", {"pop_size": size}), 10**7, 1)
    loop = Loop(setup.recipe, setup.blank_state(), problem.new_evaluator())
    loop.populate()
    loop.step()
    return loop


def calls_of_a_generation(number):
    """Each as its kernel, that kernel's compiled entry point, and its arguments."""
    loop, problem = started(number, SIZE), deviz.problem(f"cec2017:{number}", 10)
    modules = [module for name, module in sys.modules.items() if name.startswith("deviz.")]
    direct = {v for module in modules for v in vars(module).values() if isinstance(v, partial)}
    direct = {call: call.func for call in direct if hasattr(call, "__wrapped__")}
    noted, bind = [], pipeline.bound

    def note(kernel, entry, *arguments):
        noted.append((kernel, entry, arguments))
        return entry(*arguments)

    for call, entry in direct.items():
        call.__setstate__((note, (call.__wrapped__, entry), None, vars(call)))
    pipeline.bound = lambda kernel, *given: partial(note, kernel, bind(kernel, *given).func, *given)
    Loop(loop.recipe, loop.state, problem.new_evaluator()).step()
    pipeline.bound = bind
    for call, entry in direct.items():
        call.__setstate__((entry, (), None, vars(call)))
    return noted


def fused(calls):
    """One compiled function that makes all the calls, as a loop over pointers would."""
    body = "".join(f"\n        kernel{k}(*given[{k}])" for k in range(len(calls)))
    names = {f"kernel{k}": kernel for k, (kernel, _, _) in enumerate(calls)}
    exec(f"def run(given):\n    for _ in range({GENERATIONS}):{body}", names)
    return partial(numba.njit(_nrt=False)(names["run"]), tuple(given for *_, given in calls))


def measure(number):
    calls = calls_of_a_generation(number)
    bound, compiled = [partial(entry, *given) for _, entry, given in calls], fused(calls)
    before = time.process_time()
    compiled()
    compiling = time.process_time() - before

    def steps(size):
        step = started(number, size).step
        return timeit.timeit(step, number=GENERATIONS) * SIZE / size

    def bound_steps():
        for call in bound:
            call()

    ways = (
        partial(steps, SIZE),
        partial(timeit.timeit, bound_steps, number=GENERATIONS),
        partial(timeit.timeit, compiled, number=1),
        partial(steps, SEEDS * SIZE),
    )
    return [*np.min([[way() for way in ways] for _ in range(40)], axis=0), compiling]


if __name__ == "__main__":
    loop, *others, compiling = np.mean([measure(number) for number in (5, 15, 25)], axis=0)
    report(f"a generation of {SIZE} members", loop / GENERATIONS * 1e6, "us")
    names = "arguments bound once", "calls from compiled code", f"{SEEDS} seeds in each call"
    for name, taken in zip(names, others, strict=True):
        report(f"{name}: at most", loop / taken, "x")
    report("compiling one recipe's calls into one function", compiling, "s")
    finish()
