"""One member's trial, from the slot that it drew to the verdict."""

import numpy as np

from deviz.engine.state import CROSSED, PERTURBED, REPAIRED, ROTATED
from deviz.gui.features.inspector.page import Page
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.array_table import ArrayTable
from deviz.gui.widgets.controls import column
from deviz.gui.widgets.numbers import cost, number
from deviz.gui.widgets.rich_text import RichText, grid, paragraph
from deviz.gui.widgets.typesetting import rounded, rounded_text
from deviz.numerics import Array
from deviz.numerics.ranges import INFEASIBLE
from deviz.problems.problem import Problem
from deviz.recording.explain import TrialExplanation, explain_trial, row_of
from deviz.runs.setup import Setup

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
        explanation = explain_trial(step, member) if step and member is not None else None
        self.sheet.setVisible(explanation is not None)
        if explanation and run and run.scene:
            setup, columns = run.recording.setup, coordinates(explanation)
            self.text.show_html(*self._account(explanation, setup, run.scene.plane.axes))
            if _is_plain_mutant(explanation, setup):
                del columns["origin"], columns["mutant"]
            self.sheet.show_columns(columns)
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
        self, explanation: TrialExplanation, setup: Setup, axes: tuple[int, int] | None
    ) -> list[str]:
        theme, formula, problem = self.model.theme, explanation.formula, setup.problem
        facts = [fact for fact in _facts(explanation) if fact[0] != "CR" or _uses_CR(setup)]
        is_mixed = explanation.has_parent and not _is_plain_mutant(explanation, setup)
        values = [("parent", _value(problem, explanation.parent_value))] * explanation.has_parent
        values += [
            (
                "trial" if len(explanation.attempts) == 1 else attempt.formula,
                _value(problem, attempt.value)
                + " ◂" * (len(explanation.attempts) > 1 and attempt.row == explanation.row),
            )
            for attempt in explanation.attempts
        ]
        if (
            explanation.has_parent
            and max(explanation.parent_value, explanation.trial_value) < INFEASIBLE
        ):
            values.append(("gain", rounded(explanation.parent_value - explanation.trial_value)))
        good = explanation.accepted if explanation.has_parent else explanation.success
        colour = theme.series[2] if good else theme.alert
        j = axes[0] if axes else 0
        if setup.recipe.step and not explanation.origin[j]:  # it may move a few coordinates only
            j = int(np.argmax(explanation.origin > 0))
        return [
            paragraph(
                f"Member {explanation.member + 1} in generation {explanation.generation:,}",
                bold=True,
            ),
            grid(facts, theme.muted),
            paragraph(f"{formula.name}: {formula.text}", theme.muted, maths=True),
            paragraph(worked_formula(explanation, j), maths=True),
            paragraph(_crossing(explanation), theme.muted) * is_mixed,
            grid(values, theme.muted),
            paragraph(
                _verdict(explanation),
                theme.text if len(formula.verdicts) == 1 else colour,
                bold=True,
            ),
        ]


def _value(problem: Problem, value: float) -> str:
    return rounded_text(cost(problem, value, 4), cost(problem, value, 17))


def worked_formula(explanation: TrialExplanation, j: int) -> str:
    if not explanation.donors:
        return f"v{j + 1} = {rounded(explanation.mutant[j])}"
    a, b, c, *rest = (float(donor.x[j]) for donor in explanation.donors)

    def term(factor: float, plus: float, minus: float) -> str:
        less = f"{'+' if minus < 0 else '−'} {rounded(abs(minus))}"
        more = f"{'−' if factor < 0 else '+'} {rounded(abs(factor))}"
        return f" {more} × ({rounded(plus)} {less})"

    terms = [term(explanation.factors[j], b, c)] * bool(explanation.formula.factor)
    terms += [term(explanation.F, d, e) for d, e in zip(rest[::2], rest[1::2], strict=True)]
    return f"v{j + 1} = {rounded(a)}{''.join(terms)} = {rounded(explanation.mutant[j])}"


def coordinates(explanation: TrialExplanation) -> dict[str, Array]:
    columns = {"j": np.arange(1, len(explanation.trial) + 1)}
    if explanation.has_parent:
        columns |= {"origin": np.array(_ORIGINS)[explanation.origin], "parent": explanation.parent}
        columns["mutant"] = explanation.mutant
    columns["trial"] = explanation.trial
    if explanation.formula.per_coordinate:
        columns[explanation.formula.factor] = explanation.factors
    donors = {donor.role: donor.x for donor in explanation.donors if donor.role != "i"}
    return columns | donors | explanation.vectors


def _uses_CR(setup: Setup) -> bool:
    return setup.recipe.values().get("crossover") != "none"


def _is_plain_mutant(explanation: TrialExplanation, setup: Setup) -> bool:
    return not _uses_CR(setup) and bool((explanation.origin == CROSSED).all())


def _facts(explanation: TrialExplanation) -> list[tuple[str, str]]:
    facts, formula = [], explanation.formula
    if explanation.slot is not None and explanation.slot_held:
        M_F, M_CR = explanation.slot_held
        held = f"M_F {rounded(M_F)}, M_CR {'terminal' if M_CR < 0 else rounded(M_CR)}"
        facts.append((f"slot {explanation.slot + 1}", held))
    facts += [
        (name, told if isinstance(told, str) else rounded(told)) for name, told in explanation.facts
    ]
    for name, drawn, used in zip(
        ("F", "CR"), explanation.drawn, (explanation.F, explanation.CR), strict=True
    ):
        limited = f", limited from {rounded(drawn)}" * (drawn != used)
        facts += [(name, rounded(used) + limited)] * (not np.isnan(used))
    if formula.factor not in ("", "F"):
        told = "one per coordinate" if formula.per_coordinate else rounded(explanation.Fw)
        facts.append((formula.factor, told))
    for donor in {d.role: d for d in explanation.donors if d.role != "i"}.values():
        standing = f"rank {donor.rank}" if donor.rank else "just replaced"
        who = (
            "from the archive" if donor.member is None else f"member {donor.member + 1}, {standing}"
        )
        facts.append((donor.role, who))
    return facts


def _crossing(explanation: TrialExplanation) -> str:
    counts = {name: np.count_nonzero(explanation.origin & bit) for name, bit in _BITS.items()}
    if explanation.origin[0] & ROTATED:
        return f"Crossed along the principal axes; {counts['repaired']} coordinates repaired."
    listed = ", ".join(f"{count} {name}" for name, count in counts.items() if count)
    return f"Of {len(explanation.origin)} coordinates: {listed or 'all kept'}."


def _verdict(explanation: TrialExplanation) -> str:
    weight = "" if explanation.weight is None else f", with weight {number(explanation.weight, 3)}"
    if verdicts := explanation.formula.verdicts:
        verdict = verdicts[-1 if explanation.success else 0]
    elif not explanation.has_parent:
        verdict = (
            f"The sample is in the {'better' if explanation.success else 'worse'} half{weight}."
        )
    elif not explanation.accepted:
        verdict = "The parent stays."
    elif explanation.success:
        verdict = f"The trial wins{weight}."
    else:
        verdict = "A tie: the trial takes the place."
    return verdict + " Then the member is removed." * explanation.removed
