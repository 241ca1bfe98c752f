"""What the window shows, as the fields of a lesson's step."""

from typing import NamedTuple

from deviz.gui.features.feature import Context
from deviz.gui.plots.card import Card
from deviz.lessons.claims import MAX_SEEDS
from deviz.lessons.homework.step_writing import Value, run_fields
from deviz.lessons.lesson import LAYERS
from deviz.recording.phases import PHASES
from deviz.runs.setup import Setup


class ShownStep(NamedTuple):
    runs: list[Setup]
    current: int  # an index into the runs
    cursor: str
    look: list[str]
    fields: dict[str, Value]  # the other ways of looking


def shown_step(context: Context) -> ShownStep:
    """Raises ValueError if a lesson cannot show these runs."""
    model, view = context.model, context.model.view
    current, shown = model.runs.required(), model.runs.shown
    for run in (run for run in shown if run.recording.branches):
        raise ValueError(
            f"{run.label} changes its settings midway, which a lesson cannot describe."
        )
    member, slot, phase = model.selection.marks
    if not model.selection.is_empty:  # in a lesson, these refer to the first run
        shown.sort(key=lambda run: run is not current)
    runs = [run.recording.setup for run in shown]
    run_fields(runs)
    seeds = current.bands.runs if current.bands else 0
    fields: dict[str, Value] = {
        "zoom": f"{round(view.span[1])} evaluations" if view.span else "",
        "member": "" if member is None or member >= runs[0].size else member + 1,
        "slot": "" if slot is None else slot + 1,
        "phase": "" if phase is None else PHASES[phase],
        "follow": "yes" * view.follow,
        "layers": ", ".join(name for name in LAYERS if name in view.layers),
        "axes": _axes(view.axes, runs[0].problem.dim),
        "seeds": min(seeds, MAX_SEEDS) or "",
    }
    cursor = _cursor(model.playback.cursor, runs[0])
    return ShownStep(runs, shown.index(current), cursor, _look(context), fields)


def _axes(axes: tuple[int, int] | None, dim: int) -> str:
    if axes is None or axes == (0, 1) or max(axes) >= dim:
        return ""
    return f"{axes[0] + 1}, {axes[1] + 1}"


def _cursor(nfev: float, setup: Setup) -> str:
    if nfev >= setup.budget:
        return "end"
    return "start" if nfev <= setup.size else f"{int(nfev)} evaluations"


def _look(context: Context) -> list[str]:
    """Up to four, with those that the user opened on purpose before the main plots."""
    if step := context.progress.step:
        return list(step.look)
    cards = context.layout.window.findChildren(Card)
    titles = {card.accessibleName() for card in cards if not card.visibleRegion().isEmpty()}
    names = [name for name, view in context.views.items() if view.title in titles]
    names += ["trial"] * (context.model.selection.member is not None)
    names += ["write"] * (context.model.selection.slot is not None)
    names += ["phases"] * (context.model.selection.phase is not None)
    names = list(dict.fromkeys(names))
    return (names[4:] + names[:4])[:4]
