"""`deviz.variant`: an algorithm with some of its parts written in NumPy."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.algorithms.specs import with_python
from deviz.engine.loop import signals_of
from deviz.engine.plugin import ROLE_OF, Rule, rule_of
from deviz.engine.plugin.python_part import PAIR_MEMORIES
from deviz.engine.recipe import Recipe
from deviz.recording.measures import HISTOGRAMS, MEASURES
from deviz.support import names
from deviz.support.names import brief

_MAX_NAMES = 20
_MAX_SLOTS = 1000


def variant(
    algorithm: str | Recipe,
    name: str,
    *,
    memory: Mapping[str, ArrayLike] | None = None,
    signals: Sequence[str] = (),
    **parts: Callable[[Any], Any],
) -> Recipe:
    """`algorithm` under a new `name`, with some of its parts replaced by NumPy functions.

    Pass the result as the algorithm of `minimize` or `show`. If it is the variable `mine` in the
    file mine.py, the name "mine.py:mine" works wherever an algorithm is named.

    Each part is a function of one argument `g`, which holds a row per member: the points `g.x`,
    their values `g.f`, and what the generation has made so far, such as `g.F` and `g.CR`.

    - `sample` returns F and CR, one of each per member. The algorithm's limits then apply.
    - `limits` returns F and CR again, with 0 < F <= 2 and 0 <= CR <= 1.
    - `mutation` returns the mutants; `crossover`, `repair` and `perturbation` return the trials.
    - `weights` returns a weight per member, of which the successes' count.
    - `learn` changes `g.memory` in place. It has `g.success`, `g.gain` and `g.weights`.
    - `size` returns the number of members for the next generation.

    `g.memory` holds the algorithm's own "M_F" and "M_CR", and the arrays that `memory` names,
    with their first values. `signals` names single numbers in `g.signals`, which start as NaN.
    Both are plotted. Keep nothing else between calls, and take random numbers from `g.rng`, so
    that a run can be rewound. The manual's page "Your own rule" lists all that `g` holds.

    Bad arguments raise ValueError. So does a run whose part fails, naming the cause and the line.

    This is L-SHADE with plain means in place of weighted Lehmer means:

    >>> import deviz
    >>> def learn(g):
    ...     if g.success.any():
    ...         k = int(g.memory["k"][0])
    ...         g.memory["M_F"][k] = g.F[g.success].mean()
    ...         g.memory["M_CR"][k] = g.CR[g.success].mean()
    ...         g.memory["k"][0] = (k + 1) % len(g.memory["M_F"])
    >>> mine = deviz.variant("l-shade", "Plain means", learn=learn, memory={"k": [0]})
    >>> result = deviz.minimize(deviz.problem("sphere", dim=5), algorithm=mine, seed=1)
    >>> result.error < 1e-8
    True
    """
    recipe = find_algorithm(algorithm)
    functions = {names.match(key, ROLE_OF, "part"): function for key, function in parts.items()}
    if not functions:
        raise ValueError(f"Give at least one part, as a function: {', '.join(ROLE_OF)}.")
    for keyword, function in functions.items():
        if not callable(function):
            raise ValueError(f"The {keyword} must be a function, not {brief(function)}.")
    signals = [signals] if isinstance(signals, str) else signals
    if not isinstance(signals, list | tuple) or len(signals) > _MAX_NAMES:
        raise ValueError(f"The signals must be a list of up to {_MAX_NAMES} names.")
    memory = {} if memory is None else memory
    if not isinstance(memory, Mapping) or len(memory) > _MAX_NAMES:
        raise ValueError(f'The memory must be a dict of up to {_MAX_NAMES} lists: {{"k": [0]}}.')
    earlier = rule_of(recipe)
    _check_names("signal", signals, [*earlier.memory])
    own = [each for each in memory if each not in PAIR_MEMORIES]
    _check_names("memory", own, [*signals, *earlier.signals])
    initial = {key: _first_values(key, values) for key, values in memory.items()}
    return with_python(recipe, name, Rule(functions, signals, initial))


def _check_names(kind: str, given: Sequence[object], others: Sequence[str]) -> None:
    # The views know some signals by name, and a branch may bring in any algorithm's.
    taken = {each.name for other in ALGORITHMS.values() for each in signals_of(other, 2)}
    taken |= {*MEASURES, *HISTOGRAMS, "error", "stagnation", *others}
    for name in given:
        if not (isinstance(name, str) and name.isidentifier()) or name in taken:
            raise ValueError(f"A {kind} needs a new name of one word; {brief(name)} will not do.")


def _first_values(name: str, values: ArrayLike) -> tuple[float, ...]:
    try:
        array = np.atleast_1d(np.asarray(values, dtype=float))
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0)
    if array.ndim != 1 or not 1 <= len(array) <= _MAX_SLOTS or not np.isfinite(array).all():
        raise ValueError(
            f"The memory {name} must be a list of 1 to {_MAX_SLOTS:,} finite numbers, "
            f"not {brief(values)}."
        )
    if name == "M_F" and array.min() <= 0:
        raise ValueError(f"The memory M_F must be above 0, not {array.min():g}.")
    return tuple(array.tolist())
