"""What result files may leave open, as a form."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFormLayout, QWidget

from deviz.experiments.exchange.results import Hints
from deviz.gui.widgets.controls import Choice, field
from deviz.problems.catalogue import SUITES
from deviz.problems.function_lists import parse_dims

RESULT_FILES = ["Results (*.csv *.tsv *.txt *.dat *.mat *.json *.zip)", "All files (*)"]
_NUMBERINGS = [
    ("ask if it is unclear", 0),
    ("1 to 30, the original", 30),
    ("1 to 29, without F2", 29),
]


class HintsForm(QWidget):
    def __init__(
        self, default_suite: str, first: Sequence[QWidget] = (), last: Sequence[QWidget] = ()
    ) -> None:
        """`first` and `last` are the owner's fields, to stand in line with these."""
        super().__init__()
        self.name, self.encoding = field("Algorithm's name"), field("Encoding")
        self.name.setPlaceholderText("as in the files")
        self.encoding.setPlaceholderText("UTF-8 or UTF-16")
        self.dim, self.variable = field("Dimension"), field("MATLAB variable")
        self.dim.setPlaceholderText("as in the files")
        self.variable.setPlaceholderText("the one that holds errors")
        self.suite = Choice("Suite", [(default_suite, ""), *((id_, id_) for id_ in SUITES)])
        self.numbering = Choice("CEC2017 numbering", _NUMBERINGS)
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        own = self.dim, self.suite, self.numbering, self.name, self.variable, self.encoding
        for widget in (*first, *own, *last):
            form.addRow(widget.accessibleName(), widget)

    def hints(self) -> Hints:
        return Hints(
            self.suite.currentData() or None,
            self.name.text().strip() or None,
            self.numbering.currentData() or None,
            self.encoding.text().strip() or None,
            parse_dims([dim])[0] if (dim := self.dim.text().strip()) else None,
            self.variable.text().strip() or None,
        )
