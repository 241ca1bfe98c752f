"""Giving Qt's widgets a theme's colours."""

from functools import lru_cache

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from deviz.gui.model.themes import Theme


@lru_cache(maxsize=256)
def tint(colour: str, opacity: float) -> QColor:
    """The result is shared, and must not be changed."""
    tinted = QColor(colour)
    tinted.setAlphaF(opacity)
    return tinted


def rgba(colour: str) -> tuple[int, ...]:
    return (*bytes.fromhex(colour[1:]), 255)


def apply(theme: Theme) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.control), QColor(theme.window))
    for colour, roles in {
        theme.text: (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        theme.card: (role.Base, role.ToolTipBase),
        theme.window: (role.AlternateBase,),
        theme.muted: (role.PlaceholderText,),
        theme.accent: (role.Highlight, role.Link, role.Accent),
        theme.on_accent: (role.HighlightedText,),
    }.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(theme.muted, 0.65))
    if not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(palette)
    application.setStyleSheet(_STYLE.format(t=theme))


_STYLE = """
QToolTip {{ background: {t.card}; color: {t.text}; border: 1px solid {t.border}; padding: 4px; }}
QMenu {{ background: {t.card}; border: 1px solid {t.border}; padding: 4px; }}
QMenu::item {{ padding: 4px 20px 4px 12px; }}
QMenu::item:selected {{ background: {t.accent}; color: {t.on_accent}; }}
QMenu::item:disabled {{ color: {t.muted}; }}
QMenu::separator {{ height: 1px; background: {t.border}; margin: 4px 0; }}
QMainWindow::separator, QSplitter::handle {{ background: {t.window}; width: 6px; height: 6px; }}
QDockWidget::title {{ background: {t.window}; padding: 5px 4px; }}
QFrame[kind="card"] {{ background: {t.card}; border: 1px solid {t.border}; border-radius: 8px; }}
QFrame[kind="figure"] {{ background: {t.card}; border: none; }}
QFrame[kind="highlight"] {{
    background: {t.card}; border: 2px solid {t.accent}; border-radius: 8px;
}}
QFrame[kind="warning"] {{ background: {t.card}; border: 1px solid {t.alert}; border-radius: 8px; }}
QLabel[kind="title"] {{ font-weight: 600; }}
QLabel[kind="readout"] {{
    background: {t.card}; border: 1px solid {t.muted}; border-radius: 5px; padding: 3px 5px;
}}
QLabel[kind="note"] {{ color: {t.muted}; }}
QLabel[kind="alert"] {{ color: {t.alert}; }}
QLineEdit, QPlainTextEdit {{
    background: {t.card}; border: 1px solid {t.border}; border-radius: 4px; padding: 3px;
}}
QLineEdit:focus, QPlainTextEdit:focus {{ border-color: {t.accent}; }}
QLineEdit:disabled {{ background: {t.window}; }}
QPushButton {{
    background: {t.control}; border: 1px solid {t.border}; border-radius: 5px; padding: 4px 10px;
}}
QPushButton:hover, QPushButton:focus {{ border-color: {t.accent}; }}
QPushButton[kind="picker"] {{ text-align: left; padding-left: 6px; }}
QPushButton[kind="link"] {{
    background: transparent; border-color: transparent; color: {t.accent}; padding: 0 4px;
}}
QPushButton[kind="link"]:disabled {{ color: {t.muted}; }}
QPushButton[kind="link"]:hover, QPushButton[kind="link"]:focus {{ border-color: {t.accent}; }}
QPushButton[kind="primary"] {{
    background: {t.accent}; color: {t.on_accent}; border-color: {t.accent}; font-weight: 600;
    padding: 7px 16px;
}}
QPushButton[kind="primary"]:hover, QPushButton[kind="primary"]:focus {{ border-color: {t.text}; }}
QPushButton[kind="primary"]:disabled {{
    background: {t.control}; color: {t.muted}; border-color: {t.border};
}}
QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 3px; }}
QToolButton:hover, QToolButton:focus {{ border-color: {t.accent}; }}
QToolButton:checked {{ background: {t.border}; }}
QToolButton[kind="fold"] {{ background: transparent; font-weight: 600; }}
QToolButton[kind="help"] {{ color: {t.muted}; font-weight: 600; padding: 3px 0; }}
QToolButton::menu-indicator {{ image: none; }}
QCheckBox::indicator:unchecked, QListView::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {t.muted}; border-radius: 2px;
    background: {t.card};
}}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QTabWidget::pane {{ border: none; margin-top: 4px; }}
QTabBar::tab {{ color: {t.muted}; padding: 4px 7px; border-bottom: 2px solid transparent; }}
QTabBar::tab:selected {{ color: {t.text}; border-bottom-color: {t.accent}; }}
QTabBar::tab:focus {{ background: {t.control}; }}
QAbstractItemView, QTextBrowser {{ border: 1px solid {t.border}; border-radius: 5px; }}
QTextBrowser[kind="plain"] {{ border: none; }}
QListWidget::item:selected {{ background: {t.border}; color: {t.text}; }}
QHeaderView {{ background: {t.card}; border: none; }}
QHeaderView::section {{ background: {t.card}; color: {t.muted}; border: none; padding: 3px; }}
QSlider {{ min-height: 18px; }}
QSlider::groove {{ height: 4px; background: {t.border}; border-radius: 2px; }}
QSlider::sub-page {{ background: {t.accent}; border-radius: 2px; }}
QSlider::handle {{
    width: 12px; margin: -6px 0; background: {t.accent}; border: 2px solid {t.window};
    border-radius: 8px;
}}
QSlider::handle:hover, QSlider::handle:focus {{ border-color: {t.text}; }}
QSlider::handle:disabled, QSlider::sub-page:disabled {{ background: {t.border}; }}
QPushButton[kind="link"]:disabled {{ color: {t.muted}; }}
QProgressBar {{ background: {t.border}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {t.accent}; border-radius: 3px; }}
"""
