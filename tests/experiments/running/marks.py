import ctypes
import sys

import pytest

_IS_WINE = sys.platform == "win32" and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version")
with_dask = pytest.mark.skipif(
    _IS_WINE, reason="Dask waits for Windows' coarse clock to stand still, which Wine's never does"
)
