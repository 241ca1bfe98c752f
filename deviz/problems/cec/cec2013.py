"""CEC2013, which bends the space between two rotations, A and B."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from deviz.numerics import Array
from deviz.numerics import elementary as el
from deviz.numerics.jit import kernel
from deviz.problems import kernels
from deviz.problems.cec import basics
from deviz.problems.cec.blocks import Simple, describe_composition, flips
from deviz.problems.cec.data import packaged
from deviz.problems.cec.suite import Instance, SuiteFunction
from deviz.problems.pipeline import Component, PipelineTerm, Steps

_DIMS = (2, 5, *range(10, 101, 10))


@kernel
def _oscillate(v: Array, out: Array) -> None:
    """T_osz, which changes only the first and the last variable."""
    for i in range(len(v)):
        for k in range(v.shape[1]):
            out[i, k] = v[i, k]
    for i in (0, len(v) - 1):
        for k in range(v.shape[1]):
            t = v[i, k]
            log = el.log(abs(t))
            c1, c2 = (10.0, 7.9) if t > 0.0 else (5.5, 3.1)
            out[i, k] = t * el.exp(0.049 * (el.sin(c1 * log) + el.sin(c2 * log)))


@kernel
def _skew(beta: float, v: Array, earlier: Array, out: Array) -> None:
    """T_asy. Quirk: where v is not positive, an earlier stage shows through."""
    for i in range(len(v)):
        slope = beta * i / (len(v) - 1)
        for k in range(v.shape[1]):
            size = abs(v[i, k])
            raised, other = size * el.power(size, slope * math.sqrt(size)), earlier[i, k]
            out[i, k] = raised if v[i, k] > 0.0 else other


@kernel
def _round_to_halves(v: Array, out: Array) -> None:
    for i in range(len(v)):
        for k in range(v.shape[1]):
            t = v[i, k]
            out[i, k] = 0.5 * np.floor(2.0 * t + 0.5) if abs(t) > 0.5 else t


@kernel
def _different_powers(v: Array, out: Array) -> None:
    for i in range(len(v)):
        exponent = 2.0 + 4 * i // (len(v) - 1)  # Quirk: the division is an integer one.
        for k in range(v.shape[1]):
            out[0, k] += el.power(abs(v[i, k]), exponent)
    for k in range(v.shape[1]):
        out[0, k] = math.sqrt(out[0, k])


@kernel
def _wide_ackley(v: Array, out: Array) -> None:
    # T_asy takes variables past 2^52, where every float is whole. An exact cos(2 pi v) would be
    # 1 there, a false minimum that the organisers' rounded product does not have.
    for i in range(len(v)):
        for k in range(v.shape[1]):
            out[1, k] += v[i, k] * v[i, k]
            out[2, k] += math.cos(2.0 * math.pi * v[i, k])
    kernels.finish_ackley(len(v), out)


@dataclass(frozen=True)
class _Frame:
    """What one component's transformation works with."""

    steps: Steps
    d: Array  # x - shift
    shift: Array
    a: Array
    b: Array

    def stretch(self, alpha: float) -> Array:
        """The diagonal matrix Lambda^alpha."""
        return np.diag(alpha ** np.linspace(0, 0.5, len(self.d)))

    def times(self, matrix: Array, v: Array) -> Array:
        return self.steps.multiply(matrix, v)

    def map(self, function: Callable[..., None], *arguments: object) -> Array:
        return self.steps.apply(function, *arguments, rows=len(self.d))


def _linear(f: _Frame, rate: float = 1.0, alpha: float = 1.0) -> Array:
    return f.times(rate * f.stretch(alpha) @ f.a, f.d)


def _oscillated(f: _Frame) -> Array:
    return f.map(_oscillate, _linear(f))


def _skewed(f: _Frame, rate: float = 1.0, alpha: float = 1.0) -> Array:
    t = f.d if rate == 1 else f.map(np.multiply, f.d, rate)
    return f.times(f.b @ f.stretch(alpha), f.map(_skew, 0.5, f.times(f.a, t), t))


def _rastrigin(f: _Frame, stepped: bool = False) -> Array:
    t = _linear(f, 5.12 / 100)
    t = f.map(_round_to_halves, t) if stepped else t
    return f.times(f.a @ f.stretch(10) @ f.b, f.map(_skew, 0.2, f.map(_oscillate, t), t))


def _katsuura(f: _Frame) -> Array:
    return f.times(0.05 * f.b @ f.stretch(100) @ f.a, f.d)


def _lunacek(f: _Frame) -> Array:
    flip = np.diag(0.1 * flips(f.shift))
    return f.times(np.vstack([flip, f.b @ f.stretch(100) @ f.a @ flip]), f.d)


def _never_rotated(f: _Frame) -> Array:
    """Quirk: the organisers' program computes this rotation and then discards it."""
    return f.map(np.multiply, f.d, 5 / 100)


@dataclass(frozen=True)
class _Form:
    basic: Simple
    transform: Callable[[_Frame], Array]

    def unrotated(self) -> "_Form":
        return replace(self, basic=self.basic.unrotated())

    def component(self, c: int, dim: int) -> Component:
        read = packaged(2013)
        shift = read("shift_data")[c * dim : (c + 1) * dim]  # Quirk: line ends are ignored.
        a, b = read(f"M_D{dim}").reshape(-1, dim, dim)[c : c + 2]
        if not self.basic.rotated:
            a = b = np.eye(dim)

        def terms(steps: Steps, d: Array) -> list[PipelineTerm]:
            return [PipelineTerm(self.basic.kernel, self.transform(_Frame(steps, d, shift, a, b)))]

        return Component(shift, terms)


_SPH = _Form(basics.SPH.unrotated(), _linear)
_ELL = _Form(basics.ELL, _oscillated)
_CIG = _Form(basics.CIG, _skewed)
_DIS = _Form(basics.DIS, _oscillated)
_DPW = _Form(replace(basics.POW, kernel=_different_powers), _linear)
_ROS = _Form(basics.ROS, partial(_linear, rate=2.048 / 100))
_SF7 = _Form(basics.SF7, partial(_skewed, alpha=10))
_ACK = _Form(replace(basics.ACK, kernel=_wide_ackley), partial(_skewed, alpha=10))
_WEI = _Form(basics.WEI, partial(_skewed, rate=0.5 / 100, alpha=10))
_GRW = _Form(basics.GRW, partial(_linear, rate=6, alpha=100))
_RAS = _Form(basics.RAS, _rastrigin)
_NCR = _Form(replace(basics.RAS, name="Stepped Rastrigin"), partial(_rastrigin, stepped=True))
_SWF = _Form(basics.SWF, partial(_linear, rate=10, alpha=10))
_KAT = _Form(basics.KAT, _katsuura)
_LUN = _Form(basics.LUN, _lunacek)
_GRO = _Form(basics.GRO, _never_rotated)
_SF6 = _Form(basics.SF6, _skewed)

# fmt: off
_SIMPLE = (
    _SPH, _ELL, _CIG, _DIS, _DPW.unrotated(), _ROS, _SF7, _ACK, _WEI, _GRW,
    _RAS.unrotated(), _RAS, _NCR, _SWF.unrotated(), _SWF, _KAT, _LUN.unrotated(), _LUN, _GRO, _SF6,
)
_COMPOSITIONS = (  # forms, sigmas, heights
    ((_ROS, _DPW, _CIG, _DIS, _SPH), (10, 20, 30, 40, 50), (1, 1e-6, 1e-26, 1e-6, 0.1)),
    ((_SWF.unrotated(),) * 3, (20, 20, 20), (1, 1, 1)),
    ((_SWF,) * 3, (20, 20, 20), (1, 1, 1)),
    ((_SWF, _RAS, _WEI), (20, 20, 20), (0.25, 1, 2.5)),
    ((_SWF, _RAS, _WEI), (10, 30, 50), (0.25, 1, 2.5)),
    ((_SWF, _RAS, _ELL, _WEI, _GRW), (10, 10, 10, 10, 10), (0.25, 1, 1e-7, 2.5, 10)),
    ((_GRW, _RAS, _SWF, _WEI, _SPH), (10, 10, 10, 20, 20), (100, 10, 2.5, 25, 0.1)),
    ((_GRO, _SF7, _SWF, _SF6, _SPH), (10, 20, 30, 40, 50), (2.5, 2.5e-3, 2.5, 5e-4, 0.1)),
)
# fmt: on


def _entry(
    bias: int, forms: Sequence[_Form], sigmas: Sequence[float], heights: Sequence[float]
) -> SuiteFunction:
    def load(dim: int) -> Instance:
        components = [
            replace(form.component(c, dim), sigma=sigmas[c], height=heights[c], offset=100 * c)
            for c, form in enumerate(forms)
        ]
        return Instance(components, components[0].shift)

    if len(forms) > 1:
        return SuiteFunction(
            *describe_composition([form.basic.name for form in forms]), _DIMS, bias, load
        )
    basic = forms[0].basic
    return SuiteFunction(basic.title, basic.kind, basic.hint, _DIMS, bias, load)


ENTRIES = [
    _entry(bias, *row)
    for bias, row in zip(
        (bias for bias in range(-1400, 1401, 100) if bias),
        [*(((form,), (1,), (1,)) for form in _SIMPLE), *_COMPOSITIONS],
        strict=True,
    )
]
