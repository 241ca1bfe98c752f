"""Help > About."""

from importlib.metadata import version

from PySide6.QtWidgets import QMessageBox, QWidget

_ABOUT = """deviz {}

Watch adaptive Differential Evolution think.

The algorithms follow Brest et al. 2017, Choi & Ahn 2021, Meng et al. 2023, Mohamed et al. 2019 \
and Viktorin et al. 2019. The benchmark data are the CEC competition organisers'."""


def show_about(parent: QWidget) -> None:
    QMessageBox.about(parent, "About deviz", _ABOUT.format(version("deviz")))
