"""A lesson's step as rich text, in which whatever the lesson's file supplied stays text."""

import html

from deviz.gui.model.themes import Theme
from deviz.gui.teaching.lesson_progress import LessonProgress
from deviz.gui.teaching.student_work import StudentWork
from deviz.gui.widgets.rich_text import paragraph
from deviz.lessons.lesson import LessonStep, Question

LETTERS = "ABCDE"


def step_html(progress: LessonProgress, theme: Theme, size: int, brief: bool = False) -> str:
    """A `brief` text has only the task, for where the whole step does not fit."""
    step = progress.step
    assert step
    title = paragraph(step.title, bold=True)
    blocks = [f'<div style="font-size:{round(1.2 * size)}px">{title}</div>']
    if not brief:
        blocks += _prose(step.text)
    if step.question and not brief:
        blocks.append(_section("Predict", step.question.text, theme))
        if progress.revealed:
            blocks.append(_answer(step.question, progress.chosen, theme))
        else:
            blocks.append(_choices(step.question, theme))
    if progress.revealed:
        blocks += _task(step, progress.work, theme)
    gap = f'<p style="margin:0;font-size:{size // 3}px">&nbsp;</p>'
    return f'<div style="font-size:{size}px">{gap.join(blocks)}</div>'


def _task(step: LessonStep, work: StudentWork, theme: Theme) -> list[str]:
    blocks = [_section("Try it", step.task, theme)] * bool(step.task)
    if goal := step.goal:
        claims = "\n".join(goal.worded(claim.text) for claim in goal.claims)
        is_evident = bool(step.sliders) and step.sliders == goal.may_change
        rules = "" if is_evident else paragraph(goal.rules, theme.muted)
        blocks.append(_section("Goal", claims, theme) + rules)
    blocks += [_section("In your own words", step.ask, theme)] * bool(step.ask)
    for number, hint in enumerate(step.hints[: work.hints_shown], start=1):
        blocks.append(_section(f"Hint {number} of {len(step.hints)}", hint, theme))
    later = [_verdict(step, work, theme), _solution(step, work, theme)]
    return blocks + [block for block in later if block]


def _verdict(step: LessonStep, work: StudentWork, theme: Theme) -> str:
    feedback, answer, good = work.feedback, work.answer, theme.series[2]
    if work.is_checking:
        return paragraph("Checking …", theme.muted, bold=True)
    if feedback:
        headline = paragraph(feedback.headline, good if feedback.met else theme.alert, bold=True)
        return headline + "".join(_prose(feedback.details if step.goal else ""))
    if answer.met:
        how = paragraph(f"You met it with {answer.algorithm}.") if step.goal else ""
        return paragraph("Done", good, bold=True) + how
    return ""


def _solution(step: LessonStep, work: StudentWork, theme: Theme) -> str:
    if work.shows_solution:
        recipe = step.goal and step.goal.solution
        text = f"{recipe.label if recipe else ''}\n{step.explanation}".strip()
        return _section("Solution", text, theme) if text else ""
    # With a question, the explanation may be its model answer.
    earned = work.feedback and work.feedback.met and step.explanation and not step.ask
    return _section("One way, and why it works", step.explanation, theme) if earned else ""


def _section(heading: str, text: str, theme: Theme) -> str:
    return paragraph(heading, theme.accent, bold=True) + "".join(_prose(text))


def _choices(question: Question, theme: Theme) -> str:
    look = f"color:{theme.text};text-decoration:none"
    return "".join(
        f'<p style="margin:5px 0"><a href="{place}" style="{look}">'
        f"<b>{LETTERS[place]}.</b> {html.escape(choice)}</a></p>"
        for place, choice in enumerate(question.choices)
    )


def _answer(question: Question, chosen: int | None, theme: Theme) -> str:
    correct = question.correct
    if chosen is None:
        verdict = paragraph("Answer", theme.accent, bold=True)
    elif chosen == correct:
        verdict = paragraph("Right", theme.series[2], bold=True)
    else:
        verdict = paragraph(f"Not {LETTERS[chosen]}, but", theme.alert, bold=True)
    if correct is not None:
        verdict += paragraph(f"{LETTERS[correct]}. {question.choices[correct]}", bold=True)
    return verdict + "".join(_prose(question.answer))


def _prose(text: str) -> list[str]:
    return [paragraph(line) for line in text.splitlines() if line.strip()]
