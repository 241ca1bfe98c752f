"""The common level of processor for which a standalone build carries compiled kernels."""

import platform

import numba
from numba.core.codegen import get_host_cpu_features

# Level 3 of the x86-64 psABI, in LLVM's words. Like most processors it fuses multiply and add,
# so it rounds as they do. On ARM, the plainest 64-bit processor does that.
_X86_64_V3 = (
    "+avx,+avx2,+bmi,+bmi2,+cmov,+cx16,+f16c,+fma,+lzcnt,+movbe,+popcnt,+sahf,"
    "+sse,+sse2,+sse3,+sse4.1,+sse4.2,+ssse3,+xsave"
)
NAME, FEATURES = (
    ("x86-64-v3", _X86_64_V3)
    if platform.machine().lower() in ("x86_64", "amd64")
    else ("generic", "+neon")
)


def runs_common_code() -> bool:
    """LLVM counts a feature only if the operating system supports it too.

    Whoever names a processor in Numba's settings gets code for that one.
    """
    if numba.config.CPU_NAME is not None:
        return False
    features = numba.config.CPU_FEATURES
    present = (get_host_cpu_features() if features is None else features).split(",")
    return NAME == "generic" or set(FEATURES.split(",")) <= set(present)
