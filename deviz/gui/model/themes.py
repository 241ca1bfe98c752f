"""The colours of the light and the dark look. Data follow Okabe and Ito's colour-blind-safe set."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Theme:
    name: str
    window: str
    card: str
    control: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    alert: str
    series: tuple[str, ...]  # one per compared run
    terrain: tuple[str, str]  # the landscape's lowest and highest ground


DARK = Theme(
    "dark", "#13161b", "#1b1f26", "#262c36", "#343c49", "#e8ebf0", "#9aa5b5", "#56b4e9", "#0c1620",
    "#ff8a5c", ("#f0a818", "#56b4e9", "#20c08f", "#e08cba", "#f0e442", "#f07a30"),
    ("#0b111b", "#55688a"),
)  # fmt: skip
LIGHT = Theme(
    "light", "#eef1f5", "#ffffff", "#ffffff", "#cdd4de", "#1b2330", "#586476", "#0072b2", "#ffffff",
    "#b23c00", ("#d97a00", "#0072b2", "#009e73", "#c0609a", "#4b4b55", "#45a5dc"),
    ("#8fa3c2", "#fbfcfe"),
)  # fmt: skip
THEMES = {theme.name: theme for theme in (LIGHT, DARK)}
