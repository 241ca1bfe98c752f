"""Finding the kernels of deviz."""

import importlib
import pkgutil
from functools import partial

from numba.core.dispatcher import Dispatcher

import deviz


def all_kernels():
    values = (
        getattr(value, "__wrapped__", None) if isinstance(value, partial) else value  # `direct`
        for module in pkgutil.walk_packages(deviz.__path__, "deviz.")
        for value in vars(importlib.import_module(module.name)).values()
    )
    return {value for value in values if isinstance(value, Dispatcher)}
