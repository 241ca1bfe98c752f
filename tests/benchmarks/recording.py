"""What recording, rewinding and saving cost: python -m tests.benchmarks.recording"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from deviz.numerics.blas import one_blas_thread
from deviz.recording import run_file
from deviz.recording.recorder import Recorder
from deviz.recording.replay import Replayer
from tests.benchmarks.measuring import finish, report, seconds
from tests.recording.making import record, setup


def slowest_seek(recording):
    """The generations just before a checkpoint have the longest replay."""
    furthest = [each.generation - 1 for each in recording.checkpoints.kept[1:]]
    with one_blas_thread():
        return max(seconds(partial(Replayer(recording).state_at, g)) for g in furthest)


if __name__ == "__main__":
    for algorithm in ("jso", "shade"):
        record(algorithm, "cec2017:5", 100, 20_000)
        run, name = (
            setup(algorithm, "cec2017:5", 100, 10**6),
            f"{algorithm}, a million evaluations at D = 100",
        )
        ratios = [seconds(Recorder(run).run) / seconds(run.run) for _ in range(5)]
        report(f"{name}: recording's cost", 100 * (np.median(ratios) - 1), "%", at_most=50)
        recording = Recorder(run).run()
        report(f"{name}: slowest seek", 1000 * slowest_seek(recording), "ms", at_most=100)
        with tempfile.TemporaryDirectory() as folder:
            run_file.save(recording, path := Path(folder, "a.deviz"))
            report(f"{name}: file", path.stat().st_size / 2**20, "MB", at_most=60)
            opened = run_file.load(path)
        report(f"{name}: first seek in that file", 1000 * slowest_seek(opened), "ms", at_most=100)
    finish()
