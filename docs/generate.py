"""Rewrite the parts of the manual that come from the code: .venv/bin/python docs/generate.py"""

from pathlib import Path

from PySide6.QtWidgets import QApplication

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.overview import GROUPS, VERIFICATION
from deviz.engine.part import Setting
from deviz.engine.recipe import Recipe, differences
from deviz.gui.app.application import opened_window
from deviz.gui.features.help.keys import keys_as_markdown
from deviz.problems.bbob import BBOB
from deviz.problems.cec.suites import SUITES
from deviz.problems.classics import CLASSICS
from deviz.problems.constrained import CONSTRAINED

MARK = "<!-- What follows is written by generate.py. -->"
END = "<!-- The end of what generate.py writes. -->"
FOLDER = Path(__file__).parent


def table(rows: list[list[str]], *header: str) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def algorithm(recipe: Recipe) -> str:
    changed = differences(recipe.parent, recipe)
    rows = [[role, part.explain() if part else "None."] for role, _, part in changed]
    return "\n\n".join(
        [
            f"### {recipe.name}: `{recipe.id}`",
            f"{recipe.summary} ({recipe.source})",
            table(rows, "Part", f"Changed from {recipe.parent.name}" if recipe.parent else "Rule"),
            *["Departures:\n\n" + "\n".join(f"- {text}" for text in recipe.departures)]
            * bool(recipe.departures),
        ]
    )


def allowed(setting: Setting) -> str:
    if setting.kind is bool:
        return "on, off"
    return (
        ", ".join(setting.choices)
        or f"{setting.low:g} to {setting.high:g}" + ", auto" * setting.optional
    )


def leaving_the_box() -> str:
    rows = [
        [recipe.name, f"`{recipe.id}`", part.title]
        for recipe in ALGORITHMS.values()
        for part in recipe.parts.values()
        if "repair_perturbed" in part.settings().keys() & recipe.settings().keys()
    ]
    return table(rows, "Algorithm", "Id", "What moves the trial")


def algorithms() -> str:
    settings = {
        (n, s.help): s for recipe in ALGORITHMS.values() for n, s in recipe.settings().items()
    }
    rows = [[f"`{name}`", allowed(setting), text] for (name, text), setting in settings.items()]
    listed = [
        [group * (id_ == ids[0]), f"`{id_}`", VERIFICATION[id_].level, VERIFICATION[id_].evidence]
        for group, ids in GROUPS.items()
        for id_ in ids
    ]
    sections = ["## Verification", table(listed, "Group", "Id", "Level", "Evidence")]
    sections += ["## Settings", table(rows, "Setting", "Values", "Meaning"), "## Recipes"]
    return "\n\n".join([*sections, *map(algorithm, ALGORITHMS.values())])


def functions() -> str:
    classics = []
    for function in (*CLASSICS, *CONSTRAINED):
        p = function.build(2 if 2 in function.dims else function.default_dim)
        box = " × ".join(dict.fromkeys(f"[{low:g}, {high:g}]" for low, high in p.bounds))
        per_variable = len(function.dims) > 1 and p.optimum
        optimum = f"{(p.optimum or 0) / 2:.6g} D" if per_variable else f"{p.optimum:.7g}"
        classics.append(
            [f"`{function.id}`", function.kind, function.dims_text, box, optimum, function.hint]
        )
    suites = []
    for suite in (suite for suite in SUITES.values() if "-" not in suite.id):
        protocol, dims = suite.protocol, [set(function.dims) for function in suite.functions]
        every = set.intersection(*dims)
        listed = [every, set.union(*dims) - every, protocol.dims]
        budgets = (
            "; ".join(dict.fromkeys(f"{n:,}" for n in protocol.budgets.values())) or "10,000 D"
        )
        suites.append(
            [f"`{suite.id}`", str(len(dims)), *(", ".join(map(str, sorted(d))) for d in listed),
             budgets, str(protocol.runs)]
        )  # fmt: skip
    usual = ", ".join(map(str, BBOB.protocol.dims))
    suites.append(
        [f"`{BBOB.id}`", str(len(BBOB.functions)), BBOB.functions[0].dims_text, "", usual,
         "10,000 D", str(BBOB.protocol.runs)]
    )  # fmt: skip
    bbob = [[f"`{f.id}`", f.name.partition(" ")[2], f.kind, f.hint] for f in BBOB.functions]
    return "\n\n".join(
        [
            "## Suites",
            table(
                suites, "Suite", "Functions", "D for all", "D for some", "Usual D", "Budget", "Runs"
            ),
            "## Classics",
            table(classics, "Id", "Class", "D", "Box", "Optimum", "What is hard"),
            "## The BBOB functions",
            table(bbob, "Id", "Name", "Class", "What is hard"),
        ]
    )


def keys() -> str:
    _application = QApplication.instance() or QApplication(["deviz", "-platform", "offscreen"])
    with opened_window(remember=False) as window:
        return keys_as_markdown(window.context.actions)


def pages() -> dict[Path, str]:
    made = {
        FOLDER / "algorithms.md": [leaving_the_box(), algorithms()],
        FOLDER / "functions.md": [functions()],
        FOLDER / "keys.md": [keys()],
    }
    return {path: between_marks(path.read_text("utf-8"), texts) for path, texts in made.items()}


def between_marks(page: str, texts: list[str]) -> str:
    """The page with one of the texts in each of its pairs of marks, in order."""
    opening, *blocks = page.split(MARK)
    return opening + "".join(
        f"{MARK}\n\n{text}\n\n{END}{block.split(END)[1]}"
        for text, block in zip(texts, blocks, strict=True)
    )


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, "utf-8")
