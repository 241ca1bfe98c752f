"""The user's runs and views, which are set aside for a lesson and given back after it."""

from deviz.gui.features.feature import Context


class OwnSetup:
    def __init__(self, context: Context) -> None:
        model = self._model = context.model
        self._looks, self._seen = context.looks, context.looks.read()
        self._current = model.runs.current
        self._compared = [run for run in model.runs if run.compared]
        self._condition, self._from_here = model.playback.condition, model.tuning.from_here
        self._payoff = model.view.payoff
        for dock in context.layout.docks:  # a step shows only what it talks about
            dock.hide()

    def give_back(self) -> None:
        model, runs = self._model, self._model.runs
        runs.untick_all()
        is_listed = self._current in list(runs)
        if is_listed:
            runs.select(self._current)
        for run in (run for run in self._compared if run in runs):
            runs.compare(run, True)
        self._looks.apply(self._seen)
        if not is_listed:  # one that was made during the lesson may be shown
            model.playback.stop_at(model.playback.reach)
        model.view.show_payoff(self._payoff)
        model.playback.break_when(self._condition)
        model.tuning.set_from_here(self._from_here)
