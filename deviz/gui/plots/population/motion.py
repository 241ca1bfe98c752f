"""The population's movement: gliding members, trails, steps and the cloud of possible trials."""

import numpy as np

from deviz.gui.model.motion import Moves
from deviz.gui.model.scenes import Scene
from deviz.gui.model.themes import Theme
from deviz.gui.plots.legend import Key
from deviz.gui.plots.plot import Plot
from deviz.gui.plots.population.overlay import MAX_LINKS, link
from deviz.gui.widgets.theme import tint
from deviz.numerics import Array

_APPEARED = 0.3  # the share of a generation by which its trials are in full view
_OPACITIES = 8  # each needs a picture of its own


def glided(members: Array, moves: Moves, share: float) -> Array:
    """The members, with the winners on their way to their trials."""
    t = max(share - _APPEARED, 0) / (1 - _APPEARED)
    rows, places = moves.places[moves.accepted], members.copy()
    places[rows] += t * t * (3 - 2 * t) * (moves.ends[moves.accepted] - members[rows])
    return places


def trial_opacities(share: float) -> tuple[float, float]:
    """Of accepted and of rejected trials. All appear together, and the rejected fade."""
    rise = min(share / _APPEARED, 1.0)
    fall = min((1 - share) / (1 - _APPEARED), 1.0)
    return round(rise * _OPACITIES) / _OPACITIES, round(rise * fall * _OPACITIES) / _OPACITIES


def trial_keys(theme: Theme) -> list[Key]:
    return [Key("rejected", theme.series[3], "t1"), Key("accepted", theme.series[2], "t1")]


def draw_layers(plot: Plot, scene: Scene, colour: str, theme: Theme) -> list[Key]:
    keys = []
    if scene.cloud is not None:
        plot.dots(scene.cloud, tint(theme.cloud, 0.45), 3, z=-4)
        keys.append(Key("where trials could land", theme.cloud, "o"))
    if scene.trails is not None:
        for k in range(1, len(scene.trails)):
            opacity = 0.9 * (k + 1) / len(scene.trails)
            link(plot, scene.trails[k - 1], scene.trails[k], tint(colour, opacity), width=1.3, z=-3)
        keys.append(Key("trails", colour))
    if "steps" in scene.request.layers and (moves := scene.moves):
        for wins, key in zip((False, True), trial_keys(theme), strict=True):
            rows = np.flatnonzero(moves.accepted == wins)[:MAX_LINKS]
            link(
                plot,
                moves.starts[rows],
                moves.ends[rows],
                tint(key.colour, 0.9 if wins else 0.5),
                z=-2,
            )
            plot.dots(moves.ends[rows], key.colour, 7, key.shape, z=-2)
            keys.append(key)
    return keys
