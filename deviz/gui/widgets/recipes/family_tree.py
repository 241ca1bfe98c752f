"""The algorithms' family tree, which says what each child changed."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QGridLayout,
    QPushButton,
    QScrollArea,
    QWidget,
)

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.overview import RECOMMENDED, children, verification
from deviz.engine.recipe import Recipe
from deviz.gui.widgets.controls import button, column, label, row, tooltip
from deviz.gui.widgets.recipes.differences import changes
from deviz.gui.widgets.rich_text import RichText, paragraph

_GAP = 18  # between generations, in pixels
_DETAILS_WIDTH = 330
_NODE_STYLE = """
QPushButton { padding: 2px 7px; }
QPushButton:checked { background: palette(highlight); color: palette(highlighted-text); }
"""


def show_family_tree(
    parent: QWidget, recipe: Recipe, use: Callable[[Recipe], object]
) -> "FamilyTree":
    """Open it at `recipe`. `use` gets the algorithm that the user settles on, if any."""
    dialog = FamilyTree(parent, ALGORITHMS[recipe.id])
    dialog.accepted.connect(lambda: use(dialog.tree.current))
    dialog.open()
    return dialog


class FamilyTree(QDialog):
    def __init__(self, parent: QWidget, recipe: Recipe) -> None:
        super().__init__(parent)
        self.setWindowTitle("Family tree")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.tree, self.details = Branches(), RichText("What the algorithm changed")
        self.details.setFixedWidth(_DETAILS_WIDTH)
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QScrollArea.Shape.NoFrame)
        self._area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._area.setWidget(self.tree)
        self.use, close = button("Use", self.accept, "primary"), button("Close", self.reject)
        self.use.setDefault(True)
        note = label(
            "Each is defined by its changes to its parent. Bold ones are recommended.", "note"
        )
        column(
            row((self._area, 1), self.details), row(note, None, close, self.use), on=self, margin=12
        )
        self.tree.moved.connect(self._describe)
        self.tree.move_to(recipe)
        wanted = self.tree.sizeHint()
        room = parent.screen().availableGeometry()
        self.resize(
            min(wanted.width() + _DETAILS_WIDTH + 50, room.width() - 20),
            min(wanted.height() + 80, room.height() - 50),
        )

    def _describe(self) -> None:
        recipe, palette = self.tree.current, self.palette()
        muted, accent = palette.placeholderText().color().name(), palette.link().color().name()
        level, evidence = verification(recipe)
        heading = f"Changed from {recipe.parent.name}" if recipe.parent else "Its parts"
        self.details.setHtml(
            paragraph(recipe.name, bold=True)
            + paragraph(recipe.source, muted)
            + paragraph(recipe.summary)
            + paragraph(f"{level.capitalize()}. {evidence}", muted)
            + paragraph(heading, bold=True)
            + changes(recipe.parent, recipe, muted, accent)
        )
        self.use.setText(f"Use {recipe.name}")
        self._area.ensureWidgetVisible(self.tree.nodes[recipe.id])


class Branches(QWidget):
    """A button per algorithm, with its children to the right. The arrow keys follow the lines."""

    moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setStyleSheet(_NODE_STYLE)
        self.nodes: dict[str, QPushButton] = {}
        self.current = next(iter(ALGORITHMS.values()))
        self._group, self._grid = QButtonGroup(self), QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 4, 0)
        self._grid.setHorizontalSpacing(_GAP)
        self._grid.setVerticalSpacing(3)
        self._columns: dict[int, list[Recipe]] = {}
        self._place(None, 0, 0)

    def move_to(self, recipe: Recipe) -> None:
        self.current = recipe
        self.nodes[recipe.id].setChecked(True)
        self.nodes[recipe.id].setFocus()
        self.update()
        self.moved.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        here = self.current
        cousins = next(each for each in self._columns.values() if here in each)
        place = cousins.index(here)
        ways: dict[int, list[Recipe]] = {
            Qt.Key.Key_Left: [here.parent] if here.parent else [],
            Qt.Key.Key_Right: children(here),
            Qt.Key.Key_Up: cousins[:place][::-1],
            Qt.Key.Key_Down: cousins[place + 1 :],
        }
        for recipe in ways.get(event.key(), [])[:1]:
            self.move_to(recipe)
        return event.key() in ways

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, lineage = self.palette(), [self.current]
        while lineage[-1].parent:
            lineage.append(lineage[-1].parent)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for recipes, pen in (
                (ALGORITHMS.values(), QPen(palette.placeholderText(), 1)),
                (lineage, QPen(palette.link(), 2.5)),
            ):
                for recipe in recipes:
                    if recipe.parent:
                        painter.strokePath(self._line(recipe.parent, recipe), pen)

    def _line(self, parent: Recipe, child: Recipe) -> QPainterPath:
        start, end = (self.nodes[each.id].geometry().toRectF() for each in (parent, child))
        bend, level = end.left() - _GAP / 2 + 0.5, end.center().y()
        path = QPainterPath(QPointF(start.right(), start.center().y()))
        path.lineTo(bend, start.center().y())
        path.lineTo(bend, level)
        path.lineTo(end.left(), level)
        return path

    def _place(self, parent: Recipe | None, line: int, depth: int) -> int:
        """Lay out the descendants from `line` down, and return the first line after them."""
        for recipe in sorted(children(parent), key=_generations, reverse=True):
            self._grid.addWidget(self._node(recipe), line, depth)
            self._columns.setdefault(depth, []).append(recipe)
            line = max(line + 1, self._place(recipe, line, depth + 1))
        return line

    def _node(self, recipe: Recipe) -> QPushButton:
        node = self.nodes[recipe.id] = button(recipe.name, lambda: self.move_to(recipe))
        node.setCheckable(True)
        node.setAutoDefault(False)
        node.setToolTip(tooltip(recipe.summary))
        node.setAccessibleName(recipe.name)
        node.setAccessibleDescription(f"Child of {recipe.parent.name}" if recipe.parent else "")
        node.installEventFilter(self)
        if recipe.id in RECOMMENDED:
            node.setStyleSheet("font-weight: 700")
        self._group.addButton(node)
        return node


def _generations(recipe: Recipe) -> int:
    return 1 + max(map(_generations, children(recipe)), default=0)
