"""What a rule in NumPy costs over the built-in one: python -m tests.benchmarks.rules"""

import deviz
from deviz.algorithms import find_algorithm, recipe_from_source, templates
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup
from deviz.support.stopping import stop_when
from tests.benchmarks.measuring import finish, report, seconds

RULES = {
    "weights": ["weights"],
    "learn": ["update"],
    "sample": ["control"],
    "sample and learn": ["control", "update"],
    "size": ["population"],
    "mutation": ["mutation"],
}


def from_templates(original, roles):
    source = templates.new_file(original, roles[0], "Mine")
    for role in roles[1:]:
        source = templates.with_part(source, recipe_from_source("mine.py", source), role)
    return recipe_from_source("mine.py", source)


def as_in_the_window(setup):
    with stop_when(lambda: False):
        Recorder(setup).run()


if __name__ == "__main__":
    problem, original = deviz.problem("cec2017:5", 30), find_algorithm("l-shade")
    for name, roles in RULES.items():
        setups = [
            Setup.checked(problem, r, None, 1) for r in (original, from_templates(original, roles))
        ]
        for mode, run in (("plain", Setup.run), ("as in the window", as_in_the_window)):
            times = [[seconds(lambda s=s, run=run: run(s)) for s in setups] for _ in range(5)]
            built_in, own = map(min, zip(*times, strict=True))
            report(f"L-SHADE's {name}, {mode}", own / built_in, "x", at_most=10)
    finish()
