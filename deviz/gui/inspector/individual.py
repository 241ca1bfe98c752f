"""One member's trial, from the slot that it drew to the verdict."""

import numpy as np

from deviz.engine.state import CROSSED, PERTURBED, REPAIRED
from deviz.gui.inspector.page import Page, Prose, Sheet, grid, paragraph
from deviz.gui.scales import number
from deviz.gui.session import Session
from deviz.gui.widgets import column
from deviz.numerics import Array
from deviz.recording.explain import TrialStory, explain_trial, row_of

_BITS = {"crossed": CROSSED, "perturbed": PERTURBED, "repaired": REPAIRED}


class IndividualPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.text, self.sheet = Prose("The trial in words"), Sheet("The trial by coordinate")
        column((self.text, 3), (self.sheet, 2), on=self)

    def refresh(self) -> None:
        run, member = self.session.focus, self.session.member
        step = run.scene.step if run and run.scene else None
        story = explain_trial(step, member) if step and member is not None else None
        self.sheet.setVisible(story is not None)
        if story and run and run.scene:
            self.text.show_html(*self._account(story, run.scene.plane.axes))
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
        else:
            self.text.show_html(
                paragraph(f"The budget ended before member {member + 1} had its turn.")
            )

    def _account(self, story: TrialStory, axes: tuple[int, int] | None) -> list[str]:
        theme, formula = self.session.theme, story.formula
        facts = []
        if story.slot is not None and story.slot_held:
            M_F, M_CR = story.slot_held
            held = f"M_F {number(M_F)}, M_CR {'terminal' if M_CR < 0 else number(M_CR)}"
            facts.append((f"slot {story.slot + 1}", held))
        for name, drawn, used in zip(("F", "CR"), story.drawn, (story.F, story.CR), strict=True):
            limited = f", limited from {number(drawn, 6)}" * (drawn != used)
            facts.append((name, number(used, 6) + limited))
        if formula.factor not in ("", "F"):
            facts.append((formula.factor, number(story.Fw, 6)))
        for donor in {d.role: d for d in story.donors if d.role != "i"}.values():
            who = (
                "from the archive"
                if donor.member is None
                else f"member {donor.member + 1}, rank {donor.rank}"
            )
            facts.append((donor.role, who))
        counts = ", ".join(
            f"{np.count_nonzero(story.origin & bit)} {name}" for name, bit in _BITS.items()
        )
        values = [
            ("parent", number(story.parent_value, 13)),
            ("trial", number(story.trial_value, 13)),
        ]
        return [
            paragraph(f"Member {story.member + 1} in generation {story.generation:,}", bold=True),
            grid(facts, theme.muted),
            paragraph(f"{formula.name}: {formula.text}", theme.muted),
            paragraph(worked_formula(story, axes[0] if axes else 0)),
            paragraph(f"Of {len(story.origin)} coordinates: {counts}.", theme.muted),
            grid(values, theme.muted),
            paragraph(
                _verdict(story), theme.series[2] if story.accepted else theme.alert, bold=True
            ),
        ]


def worked_formula(story: TrialStory, j: int) -> str:
    if not story.donors:
        return f"v{j + 1} = {number(story.mutant[j], 6)}"
    a, b, c, d, e = (float(donor.x[j]) for donor in story.donors)

    def term(factor: float, plus: float, minus: float) -> str:
        less = f"{'+' if minus < 0 else '−'} {number(abs(minus), 6)}"
        return f" + {number(factor, 6)} × ({number(plus, 6)} {less})"

    first = term(story.Fw, b, c) if story.formula.factor else ""
    return f"v{j + 1} = {number(a, 6)}{first}{term(story.F, d, e)} = {number(story.mutant[j], 6)}"


def coordinates(story: TrialStory) -> dict[str, Array]:
    names = np.array(
        [", ".join(n for n, bit in _BITS.items() if bits & bit) or "kept" for bits in range(8)]
    )
    return {
        "j": np.arange(1, len(story.trial) + 1),
        "origin": names[story.origin],
        "parent": story.parent,
        "mutant": story.mutant,
        "trial": story.trial,
        **{donor.role: donor.x for donor in story.donors if donor.role != "i"},
    }


def _verdict(story: TrialStory) -> str:
    if not story.accepted:
        verdict = "The parent stays."
    elif story.weight is not None:
        verdict = f"The trial wins, with weight {number(story.weight, 3)}."
    else:
        verdict = "The trial wins." if story.success else "A tie: the trial takes the place."
    return verdict + " Then the member is removed." * story.removed
