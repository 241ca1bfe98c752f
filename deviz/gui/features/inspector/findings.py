"""What went wrong in the current run, with a way to each moment and to the test of each cause."""

import html

from PySide6.QtCore import Qt, QUrl

from deviz.analysis.diagnosis.findings import Finding
from deviz.analysis.diagnosis.payoff import obstacle
from deviz.analysis.diagnosis.payoff_history import EVALUATIONS
from deviz.engine.recipe import Recipe, spell
from deviz.gui.features.inspector.page import Page
from deviz.gui.model.run_list import Run
from deviz.gui.model.window_model import Model
from deviz.gui.plots.payoff.cost import cost_text
from deviz.gui.widgets.controls import column
from deviz.gui.widgets.rich_text import RichText, paragraph
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup


class FindingsPage(Page):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.text = RichText("Findings")
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.text.anchorClicked.connect(self._follow)
        self._found: list[Finding] | None = None
        column(self.text, on=self).setContentsMargins(0, 4, 0, 0)

    def inputs(self) -> tuple[object, ...]:
        run, analyses = self.model.runs.focus, self.model.analyses
        self._found = analyses.findings(run.recording) if run else None
        return run, self._found, run and analyses.awaits_user(run.recording)

    def refresh(self) -> None:
        run, muted = self.model.runs.focus, self.model.theme.muted
        if run is None or self._found is None:
            self.text.show_html(paragraph("Reading the run …" if run else self.unavailable()))
            return
        pieces = [self._account(run, *each) for each in enumerate(self._found)]
        if not pieces:
            pieces = [paragraph("Nothing was found wrong with this run.", bold=True)]
        if self.model.analyses.awaits_user(run.recording):
            cost = f" That takes up to {cost_text(run, EVALUATIONS)}."
            text = "The limits on F and CR were not checked, as that needs the payoff map."
            pieces += [paragraph(text + cost * run.recording.setup.problem.calls_python, muted)]
            pieces += [self._link("map:0", "Map the whole run")]
        elif reason := obstacle(run.recording):
            pieces += [paragraph(f"No limits on F and CR were checked. {reason}", muted)]
        self.text.show_html(*pieces)

    def _account(self, run: Run, place: int, finding: Finding) -> str:
        test = ""
        if finding.change:
            old = run.recording.recipe_for(finding.fork + 1)
            test = self._link(f"test:{place}", f"Test it: what if {_changes(old, finding.change)}?")
        elif finding.rule == "improving":
            test = self._link(f"longer:{place}", "Test it: run again with twice the budget")
        return (
            f'<p style="margin:{14 * bool(place)}px 0 0 0;font-weight:600"><a href="go:{place}" '
            f'style="color:{self.model.theme.text};text-decoration:none">'
            f"{html.escape(finding.headline)}</a></p>{paragraph(finding.evidence)}"
            f"{self._link(f'go:{place}', f'Go to generation {finding.generation:,}')}{test}"
        )

    def _link(self, target: str, text: str) -> str:
        look = f"color:{self.model.theme.accent};text-decoration:none"
        return (
            f'<p style="margin:2px 0"><a href="{target}" style="{look}">{html.escape(text)}</a></p>'
        )

    def _follow(self, link: QUrl) -> None:
        self.model.messages.attempt(lambda: self._do(link.scheme(), int(link.path())))

    def _do(self, verb: str, place: int) -> None:
        model, run = self.model, self.model.runs.required()
        if verb == "map" or not self._found:
            model.analyses.start_history(run.recording)
            return
        finding, setup = self._found[place], run.recording.setup
        if verb == "go":
            model.playback.stop_at(run.recording.nfev(finding.generation))
            model.requests.view.emit(finding.view)
        elif verb == "test":
            model.requests.what_if.emit(run, finding.fork, finding.change)
        else:
            setup.problem.new_evaluator()  # refuses a saved run whose function is not here
            longer = Setup.checked(
                setup.problem, run.recording.recipe, 2 * setup.budget, setup.seed, **setup.options
            )
            model.runs.add(Recorder(longer), beside=True)
            model.playback.resume()


def _changes(old: Recipe, new: Recipe) -> str:
    """Such as "F=0.4"."""
    settings = {
        name: value
        for name, value in new.values().items()
        if old.values().get(name, value) != value
    }
    swaps = {name: value for name, value in new.changes if (name, value) not in old.changes}
    return ", ".join(f"{name}={spell(value)}" for name, value in (swaps | settings).items())
