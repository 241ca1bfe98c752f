import subprocess
import sys

from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.algorithms.overview import GROUPS, OWN, RECOMMENDED, VERIFICATION, verification


def test_every_algorithm_has_one_group_and_a_verification():
    grouped = [id_ for ids in GROUPS.values() for id_ in ids]
    assert sorted(grouped) == sorted(VERIFICATION) == sorted(ALGORITHMS)
    assert set(RECOMMENDED) < set(ALGORITHMS)


def test_a_changed_algorithm_is_not_called_verified():
    assert verification(find_algorithm("jso(p=0.3)")).level == OWN
    assert verification(find_algorithm("jso(name=Same)")) == VERIFICATION["jso"]


def test_cmaes_is_loaded_only_to_run_it():
    code = "import deviz, sys; deviz.minimize; sys.exit('cmaes' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
