"""The number of seeds for a test."""

from PySide6.QtWidgets import QSpinBox

from deviz.recording.repeats import MAX_REPEATS


class SeedCount(QSpinBox):
    def __init__(self) -> None:
        super().__init__(minimum=3, maximum=MAX_REPEATS, value=25)
        self.setAccessibleName("Seeds")
        self.setToolTip("More seeds give narrower intervals, and take longer.")
