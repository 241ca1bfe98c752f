"""`direct` kernels trust their arguments' types, so every algorithm is run with the check on."""

import sys
from functools import partial

import numba
import numpy as np
import pytest

import deviz
from deviz.algorithms import ALGORITHMS
from deviz.numerics.jit import bound, direct, kernel
from deviz.recording.replay import Replayer
from tests.recording.making import record


def test_each_is_only_ever_given_one_type_of_array_and_no_fraction_for_an_int():
    modules = [module for name, module in sys.modules.items() if name.startswith("deviz.")]
    calls = {v for module in modules for v in vars(module).values() if isinstance(v, partial)}
    calls = {call: call.func for call in calls if hasattr(call, "__wrapped__")}
    seen = {call.__wrapped__: set() for call in calls}

    def checked(function, *arguments):
        kinds = list(function.py_func.__annotations__.values())
        pairs = list(zip(kinds, arguments, strict=False))
        assert all(isinstance(a, int | np.integer) for kind, a in pairs if kind is int)
        typed = [kind(a) if kind in (int, float, bool) else a for kind, a in pairs]
        seen[function].add(tuple(map(numba.typeof, typed)))
        return function(*typed)

    def point(call, target):
        call.__setstate__((target, (), None, vars(call)))

    for call in calls:
        point(call, lambda *arguments, call=call: checked(call.__wrapped__, *arguments))
    try:
        for spec in (
            *ALGORITHMS,
            "fd-de(restart=as_released, k=0)",
            "lshade-cnepsin(crossover=exp)",
        ):
            for dim in (1, 3):
                Replayer(record(f"{spec}", "sphere", dim, 700)).generation(1)
    finally:
        for call, original in calls.items():
            point(call, original)
    assert len(seen) > 20
    assert {
        function.__name__: len(types) for function, types in seen.items() if len(types) != 1
    } == {}


@kernel
def _scale(values: np.ndarray, factor: float) -> float:
    return values[0] * factor


def test_a_whole_number_in_the_first_call_does_not_make_a_float_an_int():
    scale = direct(_scale)
    assert (scale(np.ones(1), 2), scale(np.ones(1), 2.5)) == (2, 2.5)


def test_a_bound_call_sees_its_arrays_change():
    values = np.ones(4)[::2]
    assert [bound(_scale, np.ones(2, kind), 3.0)() for kind in (float, int)] == [3, 3]
    call = bound(_scale, values, 3.0)
    values[0] = 2
    assert call() == pytest.approx(6) and bound(deviz.problem, "sphere")().id == "sphere"
