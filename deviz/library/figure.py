"""The window's four main plots as a Matplotlib figure."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from deviz.problems.problem import ZERO_ERROR
from deviz.recording.recording import Recording
from deviz.recording.replay import Replayer
from deviz.support import user_code

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_GRID = 100
_BLUE, _ORANGE, _GREY = "#0072b2", "#d55e00", "#8a8a8a"  # Okabe & Ito's, safe for colour blindness


def figure_of(recording: Recording, generation: int) -> "Figure":
    try:
        from matplotlib import pyplot
        from matplotlib.ticker import EngFormatter
    except ImportError:
        raise ImportError(
            "plot() needs Matplotlib; install it, or deviz with its extra 'plot'."
        ) from None
    figure, axes = pyplot.subplots(2, 2, figsize=(10, 7), layout="constrained")
    figure.suptitle(f"{recording.label} on {recording.setup.where}", parse_math=False)
    population, *over_time = axes.flat
    _population(population, recording, generation)
    for each, draw in zip(over_time, (_convergence, _memories, _size), strict=True):
        draw(each, recording)
        each.set_xlabel("evaluations")
        each.set_xlim(0, recording.nfev(recording.last))
        each.xaxis.set_major_formatter(EngFormatter(sep=""))
        each.spines[["top", "right"]].set_visible(False)
        if generation < recording.last:
            each.axvline(recording.nfev(generation), color=_GREY, linewidth=0.8, linestyle=":")
    for each in axes.flat:
        if each.get_legend_handles_labels()[0]:
            each.legend(fontsize="small", framealpha=0.85)
    if "inline" in pyplot.get_backend():
        # IPython calls this for a cell's value. An open figure would then be shown a second time.
        vars(figure)["_repr_mimebundle_"] = partial(_close, figure)
    return figure


def _close(figure: "Figure", **_formats: object) -> None:
    from matplotlib import pyplot

    pyplot.close(figure)


def _population(axes: "Axes", recording: Recording, generation: int) -> None:
    problem, state = recording.setup.problem, Replayer(recording).state_at(generation)
    if state.generation != generation:
        user_code.warn(recording.replay_fault)
    points, best = problem.rounded(state.population), problem.rounded(state.best_x)
    axes.set_title(f"Population in generation {state.generation:,}")
    axes.set_xlabel("x1")
    if problem.dim == 1:
        axes.set_ylabel("value")
        points = np.column_stack([points, problem.value_of(state.f[: state.size])])
        best = np.append(best, problem.value_of(state.best_f))
    else:
        axes.set_ylabel("x2")
        _landscape(axes, recording, best)
        if problem.solutions is not None:
            axes.plot(*problem.solutions.T[:2], "k+", markersize=14, label="optimum")
    axes.scatter(points[:, 0], points[:, 1], s=24, color=_BLUE, edgecolors="white", label="members")
    axes.plot(*best[:2], "*", color=_ORANGE, markersize=11, label="best")


def _landscape(axes: "Axes", recording: Recording, best: np.ndarray) -> None:
    """A slice through the best point. A user's Python is not called, as it may be costly."""
    problem = recording.setup.problem
    (left, right), (bottom, top) = problem.bounds[:2]
    if left == right or bottom == top:
        return
    axes.set(xlim=(left, right), ylim=(bottom, top))
    if problem.evaluator is None or problem.calls_python:
        return
    x, y = np.meshgrid(np.linspace(left, right, _GRID), np.linspace(bottom, top, _GRID))
    points, costs = np.tile(best, (x.size, 1)), np.empty(x.size)
    points[:, 0], points[:, 1] = x.flat, y.flat
    problem.new_evaluator()(points, len(points), costs)
    ranks = np.searchsorted(np.sort(costs), costs).reshape(x.shape)  # values span many decades
    axes.imshow(
        ranks, "gray", origin="lower", extent=(left, right, bottom, top), aspect="auto",
        alpha=0.45, interpolation="bilinear",
    )  # fmt: skip


def _convergence(axes: "Axes", recording: Recording) -> None:
    is_error = recording.setup.problem.optimum is not None
    curves = {
        name: recording.setup.problem.error_or_value(recording.series(name))
        for name in ("best", "median", "worst")
    }
    styles = ({"linewidth": 2}, {"linewidth": 0.8}, {"linewidth": 0.8, "alpha": 0.4})
    for (name, curve), style in zip(curves.items(), styles, strict=True):
        heights = np.maximum(curve, ZERO_ERROR) if is_error else curve
        axes.plot(recording.series("nfev"), heights, color=_BLUE, label=name, **style)  # type: ignore[arg-type]
    finite = curves["best"][np.isfinite(curves["best"])]
    if len(finite) and (is_error or finite.min() > 0):
        axes.set_yscale("log")
    elif len(finite) and finite.min() == 0:
        axes.set_yscale("symlog", linthresh=ZERO_ERROR)
        axes.set_ylim(bottom=-ZERO_ERROR / 4)
    axes.set(title="Convergence", ylabel="error" if is_error else "value")


def _memories(axes: "Axes", recording: Recording) -> None:
    nfev, remembers = recording.series("nfev"), False
    for name, colour in (("F", _BLUE), ("CR", _ORANGE)):
        if memory := recording.memory_of(name):
            slots, remembers = np.maximum(recording.series(memory), 0), True  # terminal is 0
            lines = axes.plot(nfev, slots, color=colour, linewidth=0.8, alpha=0.7)
            lines[0].set_label(memory)
        elif np.isfinite(means := recording.series(f"{name}_mean")).any():
            axes.plot(nfev, means, color=colour, label=f"mean {name}")
    axes.set_title("F and CR memories" if remembers else "F and CR" if axes.lines else "No F or CR")
    axes.set_ylim(-0.03, max(1.03, axes.get_ylim()[1]))


def _size(axes: "Axes", recording: Recording) -> None:
    nfev, archived = recording.series("nfev"), recording.series("archive_size")
    axes.plot(nfev, recording.series("size"), color=_BLUE, linewidth=2, label="members")
    if archived.any():
        axes.fill_between(nfev, archived, color=_BLUE, alpha=0.15, linewidth=0, label="archive")
    axes.set(title="Population size", ylim=(0, None))
