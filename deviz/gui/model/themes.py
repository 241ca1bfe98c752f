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
    terrain: tuple[str, ...]  # the landscape's colours, from the lowest ground to the highest
    cloud: str  # of possible trials, which must show on all of those


DARK = Theme(
    "dark", "#13161b", "#1b1f26", "#262c36", "#343c49", "#e8ebf0", "#9aa5b5", "#56b4e9", "#0c1620",
    "#ff8a5c", ("#f0a818", "#56b4e9", "#20c08f", "#e08cba", "#f0e442", "#f07a30"),
    ("#04050d", "#191a40", "#383a70", "#686f9f", "#aab2d0"), "#5ff2d2",
)  # fmt: skip
LIGHT = Theme(
    "light", "#eef1f5", "#ffffff", "#ffffff", "#cdd4de", "#1b2330", "#586476", "#0072b2", "#ffffff",
    "#b23c00", ("#d97a00", "#0072b2", "#009e73", "#c0609a", "#4b4b55", "#45a5dc"),
    ("#6a71b4", "#9299cc", "#b6bce0", "#d6daee", "#f1f3fa"), "#7a0040",
)  # fmt: skip
THEMES = {theme.name: theme for theme in (LIGHT, DARK)}
