import re
import runpy

import pytest

import deviz
from deviz.cli import deviz as commands
from deviz.experiments.reports.report import TABLES
from deviz.gui.features.help.manual import anchor
from tests.reference import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_generated_pages_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/generate.py"))["pages"]().items():
        assert path.read_text("utf-8") == text, "run docs/generate.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, place in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.is_file(), target
        if place:
            assert place in map(anchor, re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M))


@pytest.mark.parametrize("page", ["README.md", "docs/interface.md"])
def test_the_examples_run(page):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    exec(code, scope := {})
    assert any(isinstance(value, deviz.Result) and value.success for value in scope.values())


def test_the_whole_public_surface_is_listed():
    text = (ROOT / "docs/interface.md").read_text("utf-8")
    flags = [
        name
        for c in commands.commands.values()
        for p in c.params
        for name in p.opts
        if "--" in name
    ]
    assert not [name for name in (*deviz.__all__, *commands.commands, *flags) if name not in text]
    assert all(f"`{name}`" in (ROOT / "docs/reports.md").read_text("utf-8") for name in TABLES)
