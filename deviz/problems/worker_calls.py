"""What a worker sends back for one call: the value with its point's name, or the error."""

import os
import pickle
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from deviz.numerics import Array
from deviz.problems.random_streams import Draw, Streams
from deviz.problems.return_values import real_numbers


class Label(NamedTuple):
    point: bytes  # the coordinates that the value belongs to
    draws: tuple[Draw, ...]


class _LabelledFloat(float):
    label: Label | None = None


class _LabelledArray(np.ndarray):
    label: Label | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _labelled, (np.asarray(self), self.label)


def _labelled(values: Array, label: Label | None) -> Any:
    """Still a float or an array, since a user's map may compute with what it gets."""
    value = values.view(_LabelledArray) if values.ndim else _LabelledFloat(values)
    value.label = label
    return value


def label_of(value: object) -> Label | None:
    return value.label if isinstance(value, _LabelledFloat | _LabelledArray) else None


class LabellingCall:
    """A user's function as workers get it. A class, so that multiprocessing can send it."""

    def __init__(self, function: Callable[[Array], Any]) -> None:
        self._function, self._caller = function, os.getpid()
        self._streams: Streams | None = None  # found in each worker

    def __call__(self, given: Any) -> Any:
        point = given.tobytes() if isinstance(given, np.ndarray) else b""
        if os.getpid() == self._caller:
            returned, draws = self._function(given), tuple[Draw, ...]()
        else:
            returned, draws = self._call_in_worker(given)
        values = real_numbers(returned)
        if not point or values is None or values.size != (len(given) if given.ndim == 2 else 1):
            return returned  # for the caller to refuse, or for a map of the user's to read
        return _labelled(values, Label(point, draws))

    def _call_in_worker(self, given: Any) -> tuple[Any, tuple[Draw, ...]]:
        streams = self._streams = self._streams or Streams(self._function)
        before = streams.states()
        try:
            return self._function(given), streams.draws_since(before)
        except Exception as error:
            if _arrives_whole(error):
                raise
            raise ErrorInTransit(error) from error


class WorkerTraceback(Exception):
    """Stands as an error's cause, to show where in the worker it was raised."""


class ErrorInTransit(Exception):
    """Unpickles as the error that it holds, also if that one's `__init__` has other arguments."""

    def __init__(self, error: BaseException) -> None:
        self.error: BaseException = error.error if isinstance(error, ErrorInTransit) else error

    def __reduce__(self) -> tuple[Any, ...]:
        error = self.error
        trace = "\n" + "".join(traceback.format_exception(error)).rstrip()
        if _arrives_whole(error):
            return _with_trace, (error, trace)
        attributes = {name: _packed(value) for name, value in vars(error).items()}
        parts = _packed(type(error)), _packed(error.args) or _packed((str(error),)), attributes
        return _rebuilt, (*parts, type(error).__name__, str(error), trace)


def _arrives_whole(error: BaseException) -> bool:
    with suppress(Exception):
        return bool(packed := _packed(error)) and str(pickle.loads(packed)) == str(error)
    return False


def _packed(value: object) -> bytes:
    """Empty if it cannot be sent. A class goes by its name where it can, and so stays itself."""
    import cloudpickle

    for dumps in (pickle.dumps, cloudpickle.dumps):
        with suppress(Exception):
            return bytes(dumps(value))
    return b""


def _rebuilt(
    kind: bytes, args: bytes, attributes: dict[str, bytes], name: str, text: str, trace: str
) -> BaseException:
    with suppress(Exception):
        class_ = pickle.loads(kind)
        error: BaseException = class_.__new__(class_)
        error.args = pickle.loads(args)
        vars(error).update({key: pickle.loads(each) for key, each in attributes.items() if each})
        if str(error) != text:
            error.args = (text,)
        if str(error) == text:
            return _with_trace(error, trace)
    return _with_trace(RuntimeError(f"{name}: {text}"), trace)


def _with_trace(error: BaseException, trace: str) -> BaseException:
    error.__cause__ = WorkerTraceback(trace)
    return error
