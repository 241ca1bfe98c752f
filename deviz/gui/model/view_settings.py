"""How the plots look at the runs."""

from dataclasses import dataclass

from deviz.gui.model.playback import Playback
from deviz.gui.model.scenes import Axes
from deviz.gui.model.themes import DARK, Theme

# What can be added to the population's plot: its name, its title and its key.
LAYERS = (
    ("trails", "Trails of the members", "T"),
    ("steps", "All steps of the generation", "A"),
    ("cloud", "Where trials could land", "C"),
    ("surface", "3-D surface", "D"),
)
_LEAST_SPAN = 10  # evaluations


@dataclass
class ViewSettings:
    theme: Theme = DARK
    span: tuple[float, float] | None = None  # the evaluations that time plots zoom in on
    axes: Axes = (0, 1)
    follow: bool = False  # population plots zoom in with their populations
    payoff: bool = False  # the payoff map is open, and the memories' plot shows what pays
    layers: frozenset[str] = frozenset()  # names from LAYERS
    turn: tuple[float, float] = (335.0, 42.0)  # the surface's azimuth and elevation, in degrees

    def use_theme(self, theme: Theme) -> None:
        self.theme = theme

    def show_span(self, span: tuple[float, float] | None) -> None:
        self.span = span

    def show_axes(self, axes: Axes) -> None:
        self.axes = axes

    def set_follow(self, follow: object) -> None:
        self.follow = bool(follow)

    def toggle_layer(self, name: str) -> None:
        self.layers ^= {name}

    def show_layers(self, layers: frozenset[str]) -> None:
        self.layers = layers

    def turn_by(self, azimuth: float, elevation: float) -> None:
        self.turn = (self.turn[0] + azimuth) % 360, min(max(self.turn[1] + elevation, 5), 90)

    def show_payoff(self, shown: bool) -> None:
        self.payoff = shown

    def zoom(self, factor: float, playback: Playback) -> None:
        """Narrow the time axes around the cursor, or with a factor below 1 widen them."""
        low, high = self.span or (0, playback.extent)
        width = max((high - low) / factor, _LEAST_SPAN)
        low = min(max(playback.cursor - width / 2, 0), playback.extent - width)
        self.span = None if width >= playback.extent else (low, low + width)
