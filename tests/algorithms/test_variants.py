"""Variants saved under a name."""

import json
import shutil

import pytest

import deviz
from deviz.algorithms import find_algorithm, variants
from deviz.algorithms.variants import delete_variant, save_variant, saved_variants
from deviz.cli import main
from deviz.reporting.tables import short_names
from tests.reference import ROOT


def test_a_name_works_in_the_library_in_runs_and_in_experiments(capsys, tmp_path):
    save_variant(find_algorithm("jso(weights=distance)"), " Zoe\u0308's  jSO ")
    p = deviz.problem("rastrigin", 3)
    mine, dish = (
        deviz.minimize(p, algorithm=a, seed=1, max_evals=999) for a in ("zoë's-jso", "dish")
    )
    assert mine.x.tolist() == dish.x.tolist()
    common = ["--functions=sphere", "--dims=2", "--runs=2", "--max-evals=200", "--jobs=1"]
    assert (
        main(["experiment", "--algorithms=Zoë's jSO,dish", *common, f"--out={tmp_path / 'e'}"]) == 0
    )
    saving = ["--function=sphere", "--max-evals=400", f"--save={tmp_path / 'a.deviz'}"]
    assert main(["run", "--algorithm=Zoë's jSO", *saving]) == 0
    delete_variant("Zoë's jSO")  # what was stored does not depend on it
    assert not saved_variants() and main(["report", str(tmp_path / "e")]) == 0
    report = capsys.readouterr().out
    assert "\nZoë's jSO  " in report and "Zoë's jSO is jso(weights=distance)." in report
    assert deviz.load(tmp_path / "a.deviz").algorithm == "jso(weights=distance, name=Zoë's jSO)"


def test_a_changed_variant_loses_its_name_and_saving_again_replaces_it():
    save_variant(find_algorithm("de(F=0.7)"), "mine")
    assert find_algorithm("mine(F=0.7)").label == "mine"
    assert find_algorithm("mine(CR=0.2)").spec == "de(CR=0.2, F=0.7)"
    assert find_algorithm(find_algorithm("mine").spec, {"F": 0.5}).spec == "de"
    save_variant(find_algorithm("jade"), "MINE")
    assert [each.spec for each in saved_variants()] == ["jade(name=MINE)"]
    with pytest.raises(ValueError, match="did you mean 'MINE'"):
        find_algorithm("mien")


def test_tables_keep_whole_specs_where_a_name_would_be_ambiguous():
    specs = ["de(name=a)", "de(F=1, name=b)", "de(F=2, name=b)", "jso(name=c)", "c", 3.0]
    assert short_names(specs) == {"de(name=a)": "a"}


def test_names_that_would_share_a_file_do_not():
    for name in ("a.b", "a b c", "a..b", "nul"):
        save_variant(find_algorithm("de"), name)
    assert len(saved_variants()) == len(list(variants.folder().iterdir())) == 4


@pytest.mark.parametrize("name", ["", "../x", "a,b", "a(b)", "=1", "$HOME", "x" * 41, "L_SHADE"])
def test_names_that_are_refused(name):
    with pytest.raises(ValueError, match="name"):
        save_variant(find_algorithm("de"), name)
    assert not saved_variants()


def test_the_file_of_format_1_still_opens():
    variants.folder().mkdir(parents=True)
    shutil.copy(ROOT / "tests/data/variant-1.json", variants.folder())
    recipe = find_algorithm("jumping dish")
    assert (recipe.id, recipe.weights.weights, recipe.perturbation.pj) == ("jso", "distance", 0.1)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("{\n,", "not valid JSON at line 2"),
        ("[" * 9000, "not valid JSON"),
        (" " * 20_000, "limit"),
        ("[]", "not a deviz variant"),
        ({"version": 2}, "newer deviz"),
        ({"algorithm": "mine"}, "Unknown algorithm"),
        ({"algorithm": 3}, "by name"),
        ({"name": None}, "name"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_damaged_file_is_named_and_spoils_no_other(content, cause):
    save_variant(find_algorithm("de"), "mine")
    save_variant(find_algorithm("de"), "other")
    path = variants.folder() / "mine.json"
    path.write_text(
        content if isinstance(content, str) else json.dumps(json.loads(path.read_text()) | content)
    )
    with pytest.raises(ValueError, match=rf"mine\.json.*{cause}"):
        find_algorithm("mine")
    assert [each.alias for each in saved_variants()] == ["other"]
