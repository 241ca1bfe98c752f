"""What the scatter and the inspector show of a run at the cursor. Made off the GUI thread."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from deviz.engine.state import State
from deviz.gui.model.motion import Moves, Trails, cloud_of, moves_of
from deviz.numerics import Array
from deviz.recording.explain import WriteExplanation, explain_write, last_write
from deviz.recording.recording import Recording
from deviz.recording.replay import ReplayedGeneration, Replayer, ReplayError

Axes = tuple[int, int] | None  # two coordinates, or None for the principal components


@dataclass(frozen=True, eq=False)
class Plane:
    origin: Array
    basis: Array  # (2, D), orthonormal; at D = 1 the second row is zero
    axes: Axes
    explained: tuple[float, float] = (0.0, 0.0)  # the components' shares of the variance

    def project(self, points: Array) -> Array:
        return points[..., list(self.axes)] if self.axes else (points - self.origin) @ self.basis.T


class SceneRequest(NamedTuple):
    generation: int
    axes: Axes
    with_step: bool = False
    with_write: bool = False
    slot: int | None = None
    is_last: bool = False
    version: int = 0  # of the run
    layers: frozenset[str] = frozenset()  # of LAYERS, and "glide"


@dataclass(frozen=True, eq=False)
class Scene:
    request: SceneRequest
    state: State  # without its points, which at D = 100 are megabytes to copy
    plane: Plane
    members: Array  # in the plane
    archive: Array
    ghosts: Array  # the members of the run as it was before a drag
    step: ReplayedGeneration | None  # the generation after the cursor, or the last one
    write: WriteExplanation | None
    moves: Moves | None = None  # these three are in the plane, and there only if asked for
    trails: Array | None = None
    cloud: Array | None = None


class SceneBuilder:
    """Makes one run's scenes, reusing its replay from each to the next."""

    def __init__(self, recording: Recording, ghost: Recording | None = None) -> None:
        self.recording, self._ghost = recording, ghost
        self._ghost_replayer = Replayer(ghost) if ghost and ghost.length else None
        self._replayer = Replayer(recording)
        self._trails = Trails(recording)
        self._writes = Replayer(recording)
        self._basis: Array | None = None

    @property
    def recordings(self) -> tuple[Recording, Recording | None]:
        return self.recording, self._ghost

    def scene(self, request: SceneRequest) -> Scene:
        step = write = None
        try:
            wants_step = request.with_step or request.layers & {"glide", "steps"}
            if wants_step and (explained := request.generation + (not request.is_last)):
                step = self._replayer.generation(explained)
            if request.with_write and (
                g := last_write(self.recording, request.slot, request.generation)
            ):
                write = explain_write(self._writes.generation(g))
        except ReplayError:
            pass  # the recording now holds the reason, and the window shows it
        if step:
            state = step.after if request.is_last else step.before
        else:
            state = self._replayer.state_at(request.generation)
        plane, bare = (
            self._plane(state, request.axes),
            replace(state, x=state.x[:0], stores={}).copy(),
        )
        members, archive = plane.project(state.population), plane.project(state.archive)
        ghosts = np.zeros((0, 2))
        if self._ghost and self._ghost_replayer:
            former = self._ghost_replayer.state_at(self._ghost.generation_at(state.nfev))
            ghosts = plane.project(former.population)
        scene = Scene(request, bare, plane, members, archive, ghosts, step, write)
        return self._with_layers(scene, state) if request.layers else scene

    def _with_layers(self, scene: Scene, state: State) -> Scene:
        request, project = scene.request, scene.plane.project
        moves = trails = cloud = None
        if scene.step and not request.is_last:
            moves = moves_of(scene.step)
            moves = moves._replace(starts=project(moves.starts), ends=project(moves.ends))
        if "trails" in request.layers:
            trails = project(self._trails.at(request.generation))
        if "cloud" in request.layers:
            cloud = project(cloud_of(self.recording, state))
        return replace(scene, moves=moves, trails=trails, cloud=cloud)

    def _plane(self, state: State, axes: Axes) -> Plane:
        dim = state.dim
        if dim > 2 and axes is None:
            self._basis, explained = principal_components(state.population, self._basis)
            return Plane(0.5 * (state.low + state.high), self._basis, None, explained)
        if axes is None or dim <= 2 or max(axes) >= dim:
            axes = (0, min(1, dim - 1))
        basis = np.zeros((2, dim))
        basis[0, axes[0]], basis[1, axes[1]] = 1.0, float(dim > 1)
        return Plane(np.zeros(dim), basis, axes)


def principal_components(
    points: Array, previous: Array | None
) -> tuple[Array, tuple[float, float]]:
    """The two directions of widest spread, signed to lie closest to the previous ones."""
    centred = points - points.mean(axis=0)
    centred = centred / (np.abs(centred).max() or 1.0)
    variances, vectors = np.linalg.eigh(centred.T @ centred)
    basis = vectors[:, :-3:-1].T
    alignment = basis.sum(axis=1) if previous is None else (basis * previous).sum(axis=1)
    first, second = variances[:-3:-1] / (variances.sum() or 1.0)
    return np.where(alignment[:, None] < 0, -basis, basis), (float(first), float(second))
