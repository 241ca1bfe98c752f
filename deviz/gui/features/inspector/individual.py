"""One member's trial, from the slot that it drew to the verdict."""

import numpy as np

from deviz.engine.state import CROSSED, PERTURBED, REPAIRED, ROTATED
from deviz.gui.features.inspector.page import Page
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.array_table import ArrayTable
from deviz.gui.widgets.controls import column
from deviz.gui.widgets.numbers import cost, number
from deviz.gui.widgets.rich_text import RichText, grid, paragraph
from deviz.numerics import Array
from deviz.problems.problem import Problem
from deviz.recording.explain import TrialStory, explain_trial, row_of

_BITS = {"crossed": CROSSED, "perturbed": PERTURBED, "repaired": REPAIRED}
_ORIGINS = [
    ", ".join(name for name, bit in _BITS.items() if bits & bit) or "kept"
    for bits in range(ROTATED)
]
_ORIGINS += ["rotated" + ", repaired" * bool(bits & REPAIRED) for bits in range(ROTATED)]


class IndividualPage(Page):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.text, self.sheet = (
            RichText("The trial in words"),
            ArrayTable("The trial by coordinate"),
        )
        column((self.text, 3), (self.sheet, 2), on=self)

    def refresh(self) -> None:
        run, member = self.model.runs.focus, self.model.selection.member
        step = run.scene.step if run and run.scene else None
        story = explain_trial(step, member) if step and member is not None else None
        self.sheet.setVisible(story is not None)
        if story and run and run.scene:
            self.text.show_html(
                *self._account(story, run.recording.setup.problem, run.scene.plane.axes)
            )
            self.sheet.show_columns(coordinates(story))
        elif step is None:
            self.text.show_html(paragraph(self.unavailable()))
        elif member is None:
            self.text.show_html(
                paragraph("Click a point of the population, or a row under Members.")
            )
        elif row_of(step.before, member) is None:
            self.text.show_html(
                paragraph(
                    f"Member {member + 1} is not in the population by now. Step back to follow it."
                )
            )
        elif step.after.nfev < step.after.budget:
            self.text.show_html(paragraph(f"Member {member + 1} was not drawn as a parent."))
        else:
            self.text.show_html(
                paragraph(f"The budget ended before member {member + 1} had its turn.")
            )

    def _account(
        self, story: TrialStory, problem: Problem, axes: tuple[int, int] | None
    ) -> list[str]:
        theme, formula = self.model.theme, story.formula
        values = [("parent", cost(problem, story.parent_value, 13))] * story.has_parent
        values += [
            (
                "trial" if len(story.attempts) == 1 else attempt.formula,
                cost(problem, attempt.value, 13)
                + " ◂" * (len(story.attempts) > 1 and attempt.row == story.row),
            )
            for attempt in story.attempts
        ]
        good = story.accepted if story.has_parent else story.success
        return [
            paragraph(f"Member {story.member + 1} in generation {story.generation:,}", bold=True),
            grid(_facts(story), theme.muted),
            paragraph(f"{formula.name}: {formula.text}", theme.muted),
            paragraph(worked_formula(story, axes[0] if axes else 0)),
            paragraph(_crossing(story), theme.muted) * story.has_parent,
            grid(values, theme.muted),
            paragraph(_verdict(story), theme.series[2] if good else theme.alert, bold=True),
        ]


def worked_formula(story: TrialStory, j: int) -> str:
    if not story.donors:
        return f"v{j + 1} = {number(story.mutant[j], 6)}"
    a, b, c, *rest = (float(donor.x[j]) for donor in story.donors)

    def term(factor: float, plus: float, minus: float) -> str:
        less = f"{'+' if minus < 0 else '−'} {number(abs(minus), 6)}"
        more = f"{'−' if factor < 0 else '+'} {number(abs(factor), 6)}"
        return f" {more} × ({number(plus, 6)} {less})"

    terms = [term(story.factors[j], b, c)] * bool(story.formula.factor)
    terms += [term(story.F, d, e) for d, e in zip(rest[::2], rest[1::2], strict=True)]
    return f"v{j + 1} = {number(a, 6)}{''.join(terms)} = {number(story.mutant[j], 6)}"


def coordinates(story: TrialStory) -> dict[str, Array]:
    columns = {"j": np.arange(1, len(story.trial) + 1)}
    if story.has_parent:
        columns |= {"origin": np.array(_ORIGINS)[story.origin], "parent": story.parent}
        columns["mutant"] = story.mutant
    columns["trial"] = story.trial
    if story.formula.per_coordinate:
        columns[story.formula.factor] = story.factors
    return columns | {donor.role: donor.x for donor in story.donors if donor.role != "i"}


def _facts(story: TrialStory) -> list[tuple[str, str]]:
    facts, formula = [], story.formula
    if story.slot is not None and story.slot_held:
        M_F, M_CR = story.slot_held
        held = f"M_F {number(M_F)}, M_CR {'terminal' if M_CR < 0 else number(M_CR)}"
        facts.append((f"slot {story.slot + 1}", held))
    facts += [(name, told if isinstance(told, str) else number(told)) for name, told in story.facts]
    for name, drawn, used in zip(("F", "CR"), story.drawn, (story.F, story.CR), strict=True):
        limited = f", limited from {number(drawn, 6)}" * (drawn != used)
        facts += [(name, number(used, 6) + limited)] * (not np.isnan(used))
    if formula.factor not in ("", "F"):
        told = "one per coordinate" if formula.per_coordinate else number(story.Fw, 6)
        facts.append((formula.factor, told))
    for donor in {d.role: d for d in story.donors if d.role != "i"}.values():
        standing = f"rank {donor.rank}" if donor.rank else "just replaced"
        who = (
            "from the archive" if donor.member is None else f"member {donor.member + 1}, {standing}"
        )
        facts.append((donor.role, who))
    return facts


def _crossing(story: TrialStory) -> str:
    counts = {name: np.count_nonzero(story.origin & bit) for name, bit in _BITS.items()}
    if story.origin[0] & ROTATED:
        return f"Crossed along the principal axes; {counts['repaired']} coordinates repaired."
    listed = ", ".join(f"{count} {name}" for name, count in counts.items())
    return f"Of {len(story.origin)} coordinates: {listed}."


def _verdict(story: TrialStory) -> str:
    weight = "" if story.weight is None else f", with weight {number(story.weight, 3)}"
    if not story.has_parent:
        verdict = f"The sample is in the {'better' if story.success else 'worse'} half{weight}."
    elif not story.accepted:
        verdict = "The parent stays."
    elif story.success:
        verdict = f"The trial wins{weight}."
    else:
        verdict = "A tie: the trial takes the place."
    return verdict + " Then the member is removed." * story.removed
