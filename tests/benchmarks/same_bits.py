"""Whether seeds give the bits that they gave at a commit: python -m tests.benchmarks.same_bits REV

Both sides run on this machine, since the bits depend on the processor and on BLAS.
"""

import json
import os
import subprocess
import sys
import tarfile
import tempfile

from tests.reference import ROOT

# It uses the public library alone, so that it runs at any commit.
DIGESTS = """
import hashlib, json, sys, deviz
found = {}
for name in sys.argv[1:]:
    for function, dim, budget in (("cec2017:5", 10, 20_000), ("spring", 3, 6_000)):
        problem = deviz.problem(function, dim)
        run = deviz.minimize(problem, algorithm=name, max_evals=budget, seed=7, record=True)
        plain = deviz.minimize(problem, algorithm=name, max_evals=budget, seed=7)
        arrays = [plain.x, run.x, *run.population(run.nit)]
        arrays += [run.series[key] for key in sorted(run.series)]
        digest = hashlib.sha256(b"".join(each.tobytes() for each in arrays)).hexdigest()
        found[f"{name} on {function}"] = digest
print(json.dumps({"package": deviz.__file__, "digests": found}))
"""


def output_of(folder, *arguments):
    environment = os.environ | {"PYTHONPATH": str(folder)}
    command = [sys.executable, *arguments]
    return json.loads(subprocess.check_output(command, cwd=folder, env=environment))


def main(revision):
    with tempfile.TemporaryDirectory() as earlier:
        git = subprocess.Popen(["git", "archive", revision], cwd=ROOT, stdout=subprocess.PIPE)
        with git, tarfile.open(fileobj=git.stdout, mode="r|") as archive:
            archive.extractall(earlier, filter="data")
        ids = [
            each["id"] for each in output_of(earlier, "-m", "deviz", "list", "algorithms", "--json")
        ]
        then, now = (output_of(folder, "-c", DIGESTS, *ids) for folder in (earlier, ROOT))
    assert then["package"] != now["package"]
    changed = [name for name, digest in then["digests"].items() if now["digests"][name] != digest]
    print(
        f"{len(then['digests']) - len(changed)} of {len(then['digests'])} runs give the same bits."
    )
    sys.exit(f"Changed: {', '.join(changed)}" if changed else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
