"""The compiled kernels that a build carries, so that its first launch waits for no compiler."""

import os
import subprocess
import sys
from pathlib import Path

from deviz.numerics import processor
from standalone.project import ROOT, WORK

_CACHE = WORK / "shipped"
_FILL = """
from deviz.gui.app.every_kernel import fill_cache
from deviz.numerics import kernel_cache
assert kernel_cache.folder().name == kernel_cache.shipped_folder().name
fill_cache()
"""


def compile_all() -> None:
    """Kernels are compiled by calling them, so this processor must be able to run them."""
    if not processor.runs_common_code():
        sys.exit(f"The build needs an {processor.NAME} processor, and no NUMBA_CPU_NAME.")
    environment = {name: text for name, text in os.environ.items() if not name.startswith("NUMBA_")}
    environment |= {
        "NUMBA_CPU_NAME": processor.NAME,
        "NUMBA_CPU_FEATURES": processor.FEATURES,
        "DEVIZ_CACHE_DIR": str(_CACHE),
    }
    subprocess.run([sys.executable, "-c", _FILL], check=True, cwd=ROOT, env=environment)


def files() -> dict[str, Path]:
    """By their places in the build."""
    found = _CACHE.glob("kernels/*/*")
    return {f"deviz/{path.relative_to(_CACHE).as_posix()}": path for path in found}
