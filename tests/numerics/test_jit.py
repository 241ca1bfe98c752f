import os
import shutil
import subprocess
import sys

from tests.reference import ROOT

EVALUATE = "import deviz; print(deviz.problem('rastrigin', 1)([0.25]))"


def evaluate(folder, cache):
    environment = os.environ | {"DEVIZ_CACHE_DIR": str(cache)}
    command = [sys.executable, "-c", EVALUATE]
    return float(subprocess.check_output(command, cwd=folder, env=environment))


def test_a_change_to_a_helper_in_another_file_is_compiled_afresh(tmp_path):
    shutil.copytree(ROOT / "deviz", tmp_path / "deviz")
    assert round(evaluate(tmp_path, tmp_path / "cache"), 6) == 10.0625
    helper = tmp_path / "deviz/numerics/elementary.py"
    helper.write_text(helper.read_text("utf-8").replace("return s * s", "return 0.0 * s"), "utf-8")
    assert evaluate(tmp_path, tmp_path / "cache") == 0.0625


def test_an_unusable_cache_folder_only_costs_time(tmp_path):
    (tmp_path / "file").touch()
    assert round(evaluate(ROOT, tmp_path / "file/cache"), 6) == 10.0625
