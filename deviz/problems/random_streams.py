"""Noticing that workers draw the same random numbers, each from its own copy of a generator."""

import gc
import random
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from types import CodeType, FunctionType, ModuleType
from typing import Any
from zlib import crc32

import numpy as np

Draw = tuple[int, int]  # digests of a generator's state before a call and after it

_MAX_OBJECTS = 1000
_MAX_DRAWS = 5000
_MAX_COPIES = 64  # more than there are workers


class Streams:
    """The generators that a function can reach in this process."""

    def __init__(self, function: object) -> None:
        self._readers: list[Callable[[], Any]] = [
            partial(np.random.get_state, legacy=False),
            random.getstate,
            *_readers_from(function),
        ]

    def states(self) -> list[int]:
        return [_digest(read()) for read in self._readers]

    def draws_since(self, before: list[int]) -> tuple[Draw, ...]:
        return tuple({(a, b) for a, b in zip(before, self.states(), strict=True) if a != b})


class Repeats:
    """Takes the draws of many calls, to tell whether they repeat."""

    def __init__(self) -> None:
        self._seen: set[Draw] = set()
        self._again: Counter[Draw] = Counter()

    def add(self, draws: Iterable[Draw]) -> None:
        for draw in draws:
            if draw in self._seen:
                self._again[draw] += 1
            elif len(self._seen) < _MAX_DRAWS:
                self._seen.add(draw)

    @property
    def found(self) -> bool:
        """A function that seeds afresh in each call is sound, and repeats one draw per worker."""
        return len(self._again) > 1 or self._again.total() > _MAX_COPIES


def _readers_from(function: object) -> Iterator[Callable[[], Any]]:
    waiting, seen = deque([function]), {id(function)}
    while waiting:
        each = waiting.popleft()
        if isinstance(each, np.random.BitGenerator):
            yield partial(getattr, each, "state")
        elif type(each) is random.Random:
            yield each.getstate
        else:
            for other in _held_by(each):
                if len(seen) < _MAX_OBJECTS and id(other) not in seen and gc.is_tracked(other):
                    seen.add(id(other))
                    waiting.append(other)


def _held_by(holder: object) -> list[Any]:
    """Of a function's globals and their modules, only what its code names."""
    if isinstance(holder, ModuleType):
        return []
    if isinstance(holder, type):
        return [each for each in vars(holder).values() if isinstance(each, FunctionType)]
    if not isinstance(holder, FunctionType):
        return gc.get_referents(holder)[:_MAX_OBJECTS]
    names = _names_in(holder.__code__)
    named = [holder.__globals__[name] for name in names if name in holder.__globals__]
    modules = [vars(each) for each in named if isinstance(each, ModuleType)]
    members = [module[name] for module in modules for name in names if name in module]
    return [holder.__closure__, holder.__defaults__, holder.__kwdefaults__, *named, *members]


def _names_in(code: CodeType) -> list[str]:
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return [*code.co_names, *(name for each in inner for name in _names_in(each))]


def _digest(state: Any) -> int:
    """The same in every process, which Python's hash of a text or of None is not."""
    if isinstance(state, dict):
        state = tuple(state.values())
    if isinstance(state, tuple):
        return hash(state if len(state) > 100 else tuple(map(_digest, state)))  # long: numbers
    if isinstance(state, np.ndarray):
        return crc32(state.tobytes())
    return hash(state) if isinstance(state, int | float) else 0
