"""The models change through their own methods, and hold no widgets."""

import ast
import re

from tests.reference import ROOT

GUI = ROOT / "deviz/gui"
MODELS = r"(^|[._])(model|playback|runs?|model.selection|view|next_run|progress|task)$"


def assignments_to_models(source):
    for node in ast.walk(ast.parse(source)):
        stored = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
        owner = node.value if stored else None
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "setattr":
            owner = node.args[0]
        if owner and re.search(MODELS, ast.unparse(owner)):
            yield ast.unparse(node)


def test_only_the_models_assign_to_the_models():
    planted = "self.model.playback.playing = False; a, run.bands = 1, 2; setattr(view, 'span', 0)"
    assert len(list(assignments_to_models(planted))) == 3
    outside = [path for path in GUI.rglob("*.py") if GUI / "model" not in path.parents]
    found = {path.name: list(assignments_to_models(path.read_text("utf-8"))) for path in outside}
    assert {name: lines for name, lines in found.items() if lines} == {}


def test_the_models_import_no_widgets():
    sources = [path.read_text("utf-8") for path in (GUI / "model").glob("*.py")]
    assert set(re.findall(r"PySide6\.\w+|pyqtgraph", "".join(sources))) == {"PySide6.QtCore"}
