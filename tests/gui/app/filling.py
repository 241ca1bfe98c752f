"""Leave the window open until the cache is filled; or try all that should then be in it."""

import sys
from collections import Counter
from contextlib import suppress

from numba.core import event

from deviz.algorithms import ALGORITHMS
from deviz.analysis.diagnosis.payoff import PayoffMapper, obstacle
from deviz.gui.app.launch import launch
from deviz.numerics import kernel_cache
from deviz.problems.catalogue import FUNCTIONS, problem
from deviz.problems.formula.building import from_formula
from deviz.recording.recorder import Recorder
from deviz.recording.replay import Replayer
from deviz.runs.setup import Setup
from tests.numerics.kernels import all_kernels


def close_when_filled(window):
    window.model.frame.connect(lambda: kernel_cache.is_filled() and window.close())


def use():
    with event.install_recorder("numba:compile") as events:
        for recipe in ALGORITHMS.values():
            recording = Recorder(Setup.checked(problem("ackley", 2), recipe, 20_000, 2)).run()
            Replayer(recording).generation(recording.last)
            if not obstacle(recording):
                PayoffMapper(recording).at(5, 2, 2)
        from_formula("sum(sin(xi)^2)", [(-1, 1)])([0.5] * 10)
        for function in FUNCTIONS.values():
            with suppress(ValueError):  # one lacks stand-in data
                made = problem(function.id, function.dims[0])
                made(made.bounds.T)
    print("compiled:", sorted({e.data["dispatcher"].__name__ for _, e in events.buffer}))
    stored = Counter(path.name.partition("-")[0] for path in kernel_cache.folder().iterdir())
    print("never called:", sorted(Counter(each.__name__ for each in all_kernels()) - stored))


if __name__ == "__main__":
    sys.exit(launch(close_when_filled, own_process=True) if sys.argv[1] == "fill" else use())
