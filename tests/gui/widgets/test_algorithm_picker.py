import pytest
from PySide6.QtCore import Qt

from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.algorithms.overview import GROUPS, RECOMMENDED
from deviz.gui.features.run_setup.function_picker import FunctionPicker
from deviz.gui.widgets.recipes.algorithm_picker import AlgorithmPicker
from deviz.gui.widgets.recipes.family_tree import FamilyTree
from deviz.problems.catalogue import find_function
from deviz.problems.problem import Function

Key, LEFT = Qt.Key, Qt.MouseButton.LeftButton


@pytest.fixture
def picker(qtbot):
    own = [find_algorithm("jso(weights=distance, name=Mine)")]
    widget = AlgorithmPicker(ALGORITHMS["jso"], lambda: own)
    qtbot.addWidget(widget)
    widget.picks = []
    widget.picked.connect(lambda: widget.picks.append(widget.recipe.spec))
    widget.show()
    qtbot.mouseClick(widget, LEFT)
    return widget


def groups(picker):
    tree = picker.popup.tree
    return [tree.topLevelItem(k) for k in range(tree.topLevelItemCount())]


def test_a_newcomer_sees_only_the_recommended_ones_and_the_groups(picker):
    first, *others = groups(picker)
    assert [each.text(0) for each in others] == ["Your variants", *GROUPS]
    assert first.isExpanded() and not any(each.isExpanded() for each in others)
    assert first.childCount() == len(RECOMMENDED)
    assert [first.child(0).text(k) for k in (0, 1)] == ["jSO", "reproduces whole runs"]
    assert "Brest et al. 2017" in picker.popup.hint.text()


@pytest.mark.parametrize(
    ("typed", "picks"),
    [
        ("shade", ["shade"]),
        ("LSHADE", ["l-shade"]),
        ("code", ["code"]),
        ("cma", ["cma-es"]),
        ("approximate", ["lpalmde"]),
        ("ensemble three trials", ["code"]),
        ("mine", ["jso(weights=distance, name=Mine)"]),
        ("nothing like it", []),
    ],
)
def test_searching_by_keyboard(qtbot, picker, typed, picks):
    qtbot.keyClicks(picker.popup.search, typed)
    qtbot.keyClick(picker.popup.search, Key.Key_Return)
    assert picker.picks == picks
    assert picks or picker.popup.hint.text() == "No algorithm matches."


def test_choosing_from_code_is_silent(picker):
    picker.choose(find_algorithm("de(F=0.7, name=Bold)"))
    assert (picker.text(), picker.picks) == ("Bold …", [])


def test_the_family_tree_by_mouse_and_keyboard(qtbot, picker):
    qtbot.mouseClick(picker.family, LEFT)
    dialog = picker.findChild(FamilyTree)
    tree = dialog.tree
    assert set(tree.nodes) == set(ALGORITHMS) and tree.current.id == "jso"
    for id_, recipe in ALGORITHMS.items():
        qtbot.mouseClick(tree.nodes[id_], LEFT)
        assert recipe.summary in dialog.details.toPlainText()
        assert not recipe.parent or tree.nodes[recipe.parent.id].x() < tree.nodes[id_].x()
    assert len({node.pos().toTuple() for node in tree.nodes.values()}) == len(ALGORITHMS)

    qtbot.mouseClick(tree.nodes["jso"], LEFT)
    for key, reached in [
        (Key.Key_Left, "il-shade"),
        (Key.Key_Right, "jso"),
        (Key.Key_Right, "lshade-rsp"),
        (Key.Key_Up, "lshade-rsp"),
        (Key.Key_Down, "dish"),
    ]:
        qtbot.keyClick(tree.nodes[tree.current.id], key)
        assert tree.current.id == reached
    text = dialog.details.toPlainText()
    assert "Changed from jSO" in text and "how far it moved from its parent" in text
    assert "Mutation" not in text and not picker.picks
    qtbot.keyClick(tree.nodes["dish"], Key.Key_Return)
    assert picker.picks == ["dish"]


def test_the_function_list_opens_on_a_function_that_it_lacks(qtbot):
    picker = FunctionPicker(Function("formula", "a & b", "", "", "Yours", (2,), None))
    qtbot.addWidget(picker)
    qtbot.mouseClick(picker, LEFT)
    assert picker.text() == "a && b …"
    assert picker.popup.isVisible() and not picker.popup.tree.selectedItems()
    picker.popup.hide()


def test_the_function_picker_offers_an_instance_for_bbob_alone(qtbot):
    picker = FunctionPicker(find_function("rastrigin"))
    qtbot.addWidget(picker)
    picker.show()
    for typed, shown, picked in (
        ("bbob:15@3", True, "bbob:15@3"),
        ("katsuura @ 12", True, "bbob:23@12"),
        ("bbob:2", True, "bbob:2@12"),
        ("sphere", False, "sphere"),
        ("bbob:2@0", False, "sphere"),
    ):
        qtbot.mouseClick(picker, LEFT)
        qtbot.keyClicks(picker.popup.search, typed)
        assert picker.instance.isVisible() == shown
        qtbot.keyClick(picker.popup.search, Key.Key_Return)
        assert picker.function.id == picked
