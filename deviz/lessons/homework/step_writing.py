"""Adding a step to a lesson's file, as the YAML that a person would write."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import yaml

from deviz.engine.plugin import python_parts
from deviz.lessons.document import Mistake, decoded, read_document
from deviz.lessons.lesson import Lesson
from deviz.lessons.reading import MAX_BYTES, load_lesson, read_lesson
from deviz.problems import catalogue
from deviz.problems.problem import Problem
from deviz.runs.setup import Setup
from deviz.support.file_kinds import LESSON
from deviz.support.files import read_small, replacing

Value = str | int | Sequence[str]  # an empty one leaves its field out


def run_fields(runs: Sequence[Setup]) -> dict[str, Value]:
    """Raises ValueError for runs that a lesson cannot describe."""
    described = [
        {**_problem_fields(run.problem), "budget": run.budget, "seed": run.seed} for run in runs
    ]
    for run, fields in zip(runs, described, strict=True):
        if python_parts(run.recipe):
            raise ValueError(f"{run.recipe.label} has parts in Python, and a lesson holds no code.")
        if run.options:
            raise ValueError("A lesson's runs cannot have an x0 or a target.")
        for name in (name for name in fields if fields[name] != described[0].get(name)):
            raise ValueError(
                f"A step's runs share their function, dimension, budget and seed, but the runs "
                f"that are shown differ in '{name}'. Untick those that do not belong."
            )
    return {"runs": [run.recipe.spec for run in runs], **described[0]}


def _problem_fields(problem: Problem) -> dict[str, Value]:
    if problem.id in catalogue.FUNCTIONS:
        return {"function": problem.id, "dim": problem.dim}
    if problem.calls_python or not problem.formula:
        raise ValueError("This function is in Python, and a lesson holds no code; use a formula.")
    pairs = [f"[{low!r}, {high!r}]".replace(".0,", ",").replace(".0]", "]")
             for low, high in problem.bounds.tolist()]  # fmt: skip
    return {
        "formula": problem.formula,
        "bounds": ", ".join(pairs if len(set(pairs)) > 1 else pairs[:1]),
        "constraints": list(problem.constraint_texts),
        "maximise": "yes" * problem.maximise,
        "dim": problem.dim,
    }


def add_step(path: Path, title: str, runs: Sequence[Setup], fields: Mapping[str, Value]) -> Lesson:
    """`title` is for a new file. An old one keeps its text, comments too, or else is untouched."""
    setting = run_fields(runs)
    if path.exists():
        old = load_lesson(path)
        text, count = decoded(read_small(path, MAX_BYTES)), len(old.steps)
        if run_fields(old.steps[-1].runs) == setting:
            setting = {}
    else:
        text, count = "", 0
    step = {"title": fields["title"], **setting, **fields}
    if text:
        text = _with_step(text, step)
    else:
        head = "\n".join(_lines({"format": LESSON.version, "title": title.strip() or path.stem}))
        text = f"{head}\nsteps:\n{_item(step, 2)}"
    content = text.encode(errors="replace")
    if len(content) > MAX_BYTES:
        raise ValueError(f"The lesson would pass the limit of {MAX_BYTES >> 10} kB.")
    try:
        lesson = read_lesson(content)
    except Mistake as mistake:
        raise ValueError(mistake.cause) from None
    if len(lesson.steps) != count + 1:
        raise ValueError(f"The step cannot be added to {path.name} as that is laid out.")
    with replacing(path) as file:
        file.write(content)
    return lesson


def _with_step(text: str, step: Mapping[str, Value]) -> str:
    newline = "\r\n" if "\r\n" in text else "\n"
    text = text.replace("\r\n", "\n").rstrip("\n") + "\n"
    head = read_document(text.encode()).fields(("format", "title", "steps"))
    steps, version = head["steps"].node, head["format"].node
    if not isinstance(steps, yaml.SequenceNode) or steps.flow_style:
        raise ValueError("To add to this lesson, start each of its steps on a line with '- '.")
    lines = re.findall(r"[^\n\r\x85\u2028\u2029]*.", text, re.DOTALL)  # as YAML counts them
    start, end = version.start_mark, version.end_mark
    line = lines[start.line]
    lines[start.line] = f"{line[: start.column]}{LESSON.version}{line[end.column :]}"
    lines.insert(steps.end_mark.line, "\n" + _item(step, steps.start_mark.column))
    return "".join(lines).replace("\n", newline)


def _item(fields: Mapping[str, Value], indent: int) -> str:
    first, *rest = _lines(fields)
    lines = [f"- {first}", *(f"  {line}" for line in rest)]
    return "".join(f"{' ' * indent}{line}".rstrip() + "\n" for line in lines)


def _lines(fields: Mapping[str, Value]) -> list[str]:
    lines = []
    for name, value in fields.items():
        texts = [str(value)] if isinstance(value, str | int) else value
        texts = [text.strip() for text in texts if text.strip()]
        if texts[1:]:
            lines += [f"{name}:", *(f"  - {_scalar(text)}" for text in texts)]
        elif texts and "\n" in texts[0] and texts[0].replace("\n", "").isprintable():
            lines += [f"{name}: |", *(f"  {line}" for line in texts[0].split("\n"))]
        elif texts:
            lines.append(f"{name}: {_scalar(texts[0])}")
    return lines


def _scalar(text: str) -> str:
    """On one line, and in quotes only where YAML would misread it."""
    style = None if text.isprintable() else '"'
    node = yaml.ScalarNode("tag:yaml.org,2002:str", text, style=style)
    written = yaml.serialize(node, Dumper=yaml.BaseDumper, allow_unicode=True, width=2**30)
    return written.partition("\n")[0]
