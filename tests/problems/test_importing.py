import zipfile

import pytest

import deviz
from deviz.problems.cec import cec2015
from deviz.problems.cec.importing import import_cec2015


@pytest.fixture
def folder(cec2015_zip, tmp_path):
    with zipfile.ZipFile(cec2015_zip) as archive:
        archive.extractall(tmp_path)
    return tmp_path / "input_data"


def test_the_stand_in_says_so_until_data_are_imported(folder):
    before = deviz.problem("cec2015:1", 10)
    assert "stand-in" in before.name
    assert "stand-in" in deviz.minimize(before, max_evals=100).message
    shifts = folder / "shift_data_1.txt"
    shifts.write_text(shifts.read_text("ascii").replace(" ", "\t"), "utf-16")
    import_cec2015(folder.parent)
    after = deviz.problem("cec2015:1", 10)
    assert "stand-in" not in after.name
    assert after([0] * 10) != before([0] * 10)


def test_a_download_that_holds_the_organisers_zip(cec2015_zip, tmp_path):
    with zipfile.ZipFile(tmp_path / "master.zip", "w") as archive:
        archive.write(cec2015_zip, "CEC2015-master/cec15-c-code.zip")
    import_cec2015(tmp_path / "master.zip")
    assert not cec2015.is_stand_in()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "has no M_2_D10.txt"),
        ("1 " * 100, "numbers for F2"),
        ("<html>", "other than numbers"),
    ],
)
def test_wrong_data_are_refused_and_nothing_is_kept(folder, content, cause):
    (folder / "M_2_D10.txt").unlink()
    if content:
        (folder / "M_2_D10.txt").write_text(content, "ascii")
    with pytest.raises(ValueError, match=cause):
        import_cec2015(folder)
    assert cec2015.is_stand_in()


def test_a_cut_zip_and_a_damaged_copy(cec2015_zip, tmp_path):
    (tmp_path / "cut.zip").write_bytes(cec2015_zip.read_bytes()[:5000])
    with pytest.raises(ValueError, match="not a readable zip"):
        import_cec2015(tmp_path / "cut.zip")
    kept = import_cec2015(cec2015_zip)
    kept.write_bytes(kept.read_bytes()[:5000])
    with pytest.raises(ValueError, match="import the CEC2015 data again"):
        deviz.problem("cec2015:1", 10)
