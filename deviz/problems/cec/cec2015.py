"""CEC2015 (learning-based), whose data no package carries.

Until the user imports the organisers' files, the same formulas run on CEC2014's data: the stand-in.
"""

import zipfile
from functools import partial
from pathlib import Path

import numpy as np

from deviz.numerics import Array
from deviz.problems.cec import blocks, tables
from deviz.problems.cec.data import Data, packaged
from deviz.problems.cec.suite import SuiteFunction
from deviz.support import folders

_DIMS = (2, 10, 30, 50, 100)
_STAND_IN_FILES = (1, 2, 3, 4, 5, 17, 19, 21, 23, 24, 25, 26, 27, 28, 29)


def data_file() -> Path:
    return folders.data_folder() / "cec2015.npz"


def is_stand_in() -> bool:
    return not data_file().is_file()


def _read_imported(name: str) -> Array:
    try:
        with data_file().open("rb") as file:
            return np.load(file, allow_pickle=False)[name]
    except (OSError, EOFError, LookupError, ValueError, zipfile.BadZipFile):
        raise ValueError(f"{data_file()} is damaged; import the CEC2015 data again.") from None


def _data(number: int, dim: int) -> Data:
    if not is_stand_in():
        return Data(_read_imported, number, dim)
    if (number, dim) == (15, 2):
        raise ValueError("cec2015:15 has no stand-in at D = 2; import the organisers' data first.")
    return Data(packaged(2014), _STAND_IN_FILES[number - 1], dim, stand_in=True)


ENTRIES: list[SuiteFunction] = [
    blocks.entry(definition, _DIMS, 100 * number, partial(_data, number))
    for number, definition in enumerate(tables.CEC2015, start=1)
]
