"""The kernel cache, seen from new processes. Numba's own events say what was compiled."""

import os
import shutil
import subprocess
import sys
import time

import pytest

from deviz.numerics import kernel_cache, processor
from deviz.numerics.jit import kernel
from tests.numerics.kernels import all_kernels
from tests.reference import ROOT

EVALUATE = """
from numba.core import event
with event.install_recorder("numba:compile") as compiled:
    import deviz
    print(deviz.problem("rastrigin", 1)([0.25]), len(compiled.buffer))
"""
FROZEN = "import sys; sys.frozen = 1"
RIGHT = 0.25**2 + 10  # the cosine is 0 there


def evaluate(cache, tree=ROOT, folder=None, first="", **environment):
    """The value, and whether anything was compiled for it."""
    environment |= {"DEVIZ_CACHE_DIR": str(cache), "PYTHONPATH": str(tree)}
    output = subprocess.check_output(
        [sys.executable, "-c", first + EVALUATE], cwd=folder or tree, env=os.environ | environment
    )
    value, events = output.split()
    return round(float(value), 6), int(events) > 0


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    cache = tmp_path_factory.mktemp("cache")
    assert evaluate(cache) == (RIGHT, True)
    return cache


@pytest.fixture
def cache(filled, tmp_path):
    return shutil.copytree(filled, tmp_path / "cache é")


@pytest.mark.slow
def test_a_moved_copy_compiles_nothing_but_a_changed_helper_does(cache, tmp_path):
    shutil.copytree(ROOT / "deviz", tmp_path / "deviz")
    assert evaluate(cache, tmp_path, folder=cache) == (RIGHT, False)
    helper = tmp_path / "deviz/numerics/elementary.py"
    helper.write_text(helper.read_text("utf-8").replace("return s * s", "return 0.0 * s"), "utf-8")
    assert evaluate(cache, tmp_path) == (0.0625, True)


@pytest.mark.slow
def test_another_processor_gets_its_own_code(cache):
    assert evaluate(cache, NUMBA_CPU_NAME="generic") == (RIGHT, True)
    assert evaluate(cache) == (RIGHT, False)


@pytest.mark.slow
def test_a_standalone_build_is_known_by_its_stamp(tmp_path):
    shutil.copytree(ROOT / "deviz", tmp_path / "deviz")
    compiled = []
    for stamp in (b"one", b"one", b"two"):
        (tmp_path / "deviz" / kernel_cache.BUILD_STAMP).write_bytes(stamp)
        compiled.append(evaluate(tmp_path / "c", tmp_path, first=FROZEN)[1])
    assert compiled == [True, False, True]


@pytest.mark.slow
@pytest.mark.skipif(not processor.runs_common_code(), reason="this processor is too old")
def test_shipped_kernels_serve_unless_damaged_or_too_new_for_the_processor(tmp_path):
    package = shutil.copytree(ROOT / "deviz", tmp_path / "deviz")
    (package / kernel_cache.BUILD_STAMP).write_bytes(b"one")
    common = {"NUMBA_CPU_NAME": processor.NAME, "NUMBA_CPU_FEATURES": processor.FEATURES}
    assert evaluate(package, tmp_path, first=FROZEN, **common) == (RIGHT, True)

    assert evaluate(tmp_path / "new", tmp_path, first=FROZEN) == (RIGHT, False)
    assert not (tmp_path / "new").exists()
    if processor.NAME != "generic":
        older = FROZEN + "; import numba; numba.config.CPU_FEATURES = '+sse2,-avx'"
        assert evaluate(tmp_path / "old", tmp_path, first=older) == (RIGHT, True)
    flip_a_bit(package.glob("kernels/*/*"))
    assert evaluate(tmp_path / "new", tmp_path, first=FROZEN) == (RIGHT, True)


def flip_a_bit(files):
    for file in files:
        content = bytearray(file.read_bytes())
        content[len(content) // 4] ^= 1
        file.write_bytes(content)


def cut_short_or_replace_by_a_folder(files):
    files[0].unlink()
    files[0].mkdir()
    for file in files[1:]:
        file.write_bytes(file.read_bytes()[:100])


def swap(files):
    contents = [file.read_bytes() for file in files]
    for file, content in zip(files, contents[1:] + contents[:1], strict=True):
        file.write_bytes(content)


def replace_the_folder_by_a_file(files):
    shutil.rmtree(files[0].parent)
    files[0].parent.touch()


@pytest.mark.slow
@pytest.mark.parametrize(
    "damage", [flip_a_bit, cut_short_or_replace_by_a_folder, swap, replace_the_folder_by_a_file]
)
def test_a_damaged_cache_heals(cache, damage):
    files = sorted(cache.glob("kernels/*/*"))
    assert len(files) > 1
    damage(files)
    assert evaluate(cache) == (RIGHT, True)
    assert evaluate(cache) == (RIGHT, False)


def test_only_folders_long_unused_are_pruned(cache):
    (own,) = (cache / "kernels").iterdir()
    ages = {own.name: 99, "a" * 16: 31, "b" * 16: 29, "someone else's": 99}
    for name, days in ages.items():
        (own.parent / name).mkdir(exist_ok=True)
        os.utime(own.parent / name, (time.time() - days * 86_400,) * 2)
    assert evaluate(cache) == (RIGHT, False)
    assert {each.name for each in own.parent.iterdir()} == set(ages) - {"a" * 16}


def test_an_unusable_cache_folder_only_costs_time(tmp_path):
    (tmp_path / "file").touch()
    assert evaluate(tmp_path / "file/cache") == (RIGHT, True)


def test_a_kernel_outside_the_digested_sources_is_never_stored():
    @kernel
    def outsider(x):
        return x + 1

    assert outsider(1) == 2
    assert not list(kernel_cache.folder().glob("outsider*"))


def test_every_kernel_of_deviz_is_stored():
    kernels = all_kernels()
    assert kernels
    assert not [each for each in kernels if not isinstance(each._cache, kernel_cache.KernelCache)]
