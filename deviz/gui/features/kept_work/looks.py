"""The cursor and the views, as a comparison stores them. What a file gives is checked."""

from typing import Any

from deviz.gui.features.feature import Context
from deviz.gui.model.view_settings import LAYERS
from deviz.numerics.checks import real_number, whole_number
from deviz.problems.problem import MAX_DIM
from deviz.recording.phases import PHASES
from deviz.runs.setup import MAX_EVALS


def add_looks(context: Context) -> None:
    model, looks, docks = context.model, context.looks, context.layout.docks
    view, playback = model.view, model.playback

    def span(ends: Any) -> None:
        low, high = (real_number(end, "span", 0, MAX_EVALS) for end in ends or (0, 0))
        view.show_span((low, high) if high - low >= 1 else None)

    def axes(pair: Any) -> None:
        first, second = (whole_number(axis, "axis", 0, MAX_DIM) for axis in pair or (0, 0))
        view.show_axes(None if first == second else (first, second))

    def layers(names: Any) -> None:
        for name in view.layers ^ {name for name, _, _ in LAYERS if name in names}:
            view.toggle_layer(name)

    def turn(angles: Any) -> None:
        azimuth, elevation = (real_number(angle, "angle", -360, 360) for angle in angles)
        view.turn_by(azimuth - view.turn[0], elevation - view.turn[1])

    def selection(marks: Any) -> None:
        pairs = zip(marks, (10**9, 10**6, len(PHASES) - 1), strict=True)
        model.selection.mark(
            *(None if n is None else whole_number(n, "", 0, most) for n, most in pairs)
        )

    def open_docks(titles: Any) -> None:
        for dock in docks:
            if dock.isHidden() == (dock.windowTitle() in titles):
                dock.toggleViewAction().trigger()

    looks.add(
        "cursor",
        lambda: playback.cursor,
        lambda at: playback.stop_at(real_number(at, "", 0, MAX_EVALS)),
    )
    looks.add("whole_budget", lambda: playback.whole_budget, playback.show_whole_budget)
    looks.add("span", lambda: view.span and list(map(float, view.span)), span)
    looks.add("axes", lambda: view.axes, axes)
    looks.add("follow", lambda: view.follow, view.set_follow)
    looks.add("layers", lambda: sorted(view.layers), layers)
    looks.add("turn", lambda: view.turn, turn)
    looks.add("docks", lambda: [d.windowTitle() for d in docks if not d.isHidden()], open_docks)
    looks.add("selection", lambda: model.selection.marks, selection)
