import io
import json
import zipfile

import nbformat
import pytest

from lifeboot.cli import main
from lifeboot.course.checks import identify
from lifeboot.course.manifest import read_manifest
from lifeboot.course.roster import Student, file_stem, read_class
from lifeboot.course.source import assignment_paths
from lifeboot.errors import DataError, ResultWarning

pytest.importorskip("otter")


@pytest.fixture
def roster(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "roster.csv").write_bytes(text.encode(encoding))
        return tmp_path / "roster.csv"

    return write


def read_roster(*arguments):
    return read_class(*arguments)[0]


def assign(out, *options, part="transformed"):
    return main(["assign", part, "--no-check", "--out", str(out), *map(str, options)])


def handed_out(out):
    return {path.name: path.read_bytes() for path in (out / "student").iterdir()}


def test_the_same_again_whatever_the_order_and_the_company(tmp_path, roster):
    assert assign(tmp_path / "a", "--roster", roster("id\n007\n7\n")) == 0
    assert assign(tmp_path / "b", "--roster", roster("id\nlate\n7\n007\n")) == 0
    first = handed_out(tmp_path / "a")
    assert len(first) == 2 and first.items() < handed_out(tmp_path / "b").items()
    manifest = read_manifest(tmp_path / "b")
    assert len({handout.digest for handout in manifest.handouts}) == 4
    assert len(manifest.seed) == 32
    # A folder remembers its seed, so a late student can be added on another machine.
    (tmp_path / "config/lifeboot/course-seed").unlink()
    assert assign(tmp_path / "a", "--roster", tmp_path / "roster.csv") == 0
    assert handed_out(tmp_path / "a") == handed_out(tmp_path / "b")


def test_new_parameters_give_new_data_but_never_replace_a_key_by_accident(tmp_path, capsys):
    out = tmp_path / "out"
    assert assign(out) == 0
    before = handed_out(out)
    for change in (["--seed", "next year"], ["-p", "seed", "5"], ["-p", "level", "0.9"]):
        assert assign(out, *change) == 1
        assert "--replace" in capsys.readouterr().err
    assert handed_out(out) == before
    assert assign(out, "-p", "level", "0.9", "--replace") == 0
    assert b"level = 0.9\\n" in handed_out(out)["transformed.ipynb"]


def test_an_edited_notebook_is_not_overwritten(tmp_path):
    assert assign(tmp_path / "out") == 0
    (tmp_path / "out/student/transformed.ipynb").write_text("mine")
    assert assign(tmp_path / "out", "--replace") == 1
    assert handed_out(tmp_path / "out") == {"transformed.ipynb": b"mine"}


def test_no_id_writes_outside_the_folder(tmp_path, roster):
    ids = ["../x", "..", "/etc/x", "a/b", "a\\b", "a_b", "C:x", "CON", "é", "è", "x" * 400, "o'k"]
    path = roster("id,name\n" + "".join(f"{student},n\n" for student in ids))
    out = tmp_path / "deep/out"
    assert assign(out, "--roster", path, "--seed", "long enough to keep") == 0
    assert all(out in p.parents for p in tmp_path.rglob("*") if p.is_file() and p != path)
    assert len(handed_out(out)) == len(ids)
    assert [handout.id for handout in read_manifest(out).roster] == ids
    assert file_stem("part", "007") == "part-007"


def test_the_bundle_needs_neither_lifeboot_nor_the_seed_nor_a_token(course):
    course = course("burr-x")
    with zipfile.ZipFile(io.BytesIO(course.bundle)) as archive:
        files = {name: archive.read(name).decode() for name in archive.namelist()}
    assert {"setup.sh", "run_autograder"} <= files.keys()
    assert "lifeboot" not in files["environment.yml"] + files["setup.sh"]
    assert "token" not in files["otter_config.json"]
    for text in files.values():
        assert course.seed not in text
        assert "from lifeboot." not in text and "\nimport lifeboot" not in text
    nbformat.validate(course.blank())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["burrx"], "Did you mean 'burr-x'"),
        (["burr-x", "-p", "levl", "0.9"], "Did you mean 'level'"),
        (["burr-x", "-p", "level", "95"], "must lie in"),
        (["burr-x", "--roster", "absent.csv"], "absent.csv"),
        (["burr-x", "--id-column", "x"], "--roster"),
        ([__file__], "is not an assignment"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(tmp_path, capsys, options, message):
    assert main(["assign", *options, "--out", str(tmp_path / "out")]) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ('# %% tags=["solution"]', "# %%", "lacks the tag"),
        ("  # SOLUTION", "", "to say what to remove"),
        ("level)  # SOLUTION\nconveyor", "level)  # SOLUTION!\nconveyor", "to say what to remove"),
        ("    # END SOLUTION\n", "", "do not pair up"),
        ("(claim_share, expect)", "(claim_share, key)", "is public"),
        ("def draw", "def drew", "must define draw"),
        ("scale=scale, belts", "scale=np.nan, belts", "finite numbers"),
        ("prediction_interval(hours", "prediction_interval(hour", "fails. NameError"),
    ],
)
def test_a_faulty_source_is_refused_not_handed_out(tmp_path, capsys, right, wrong, message):
    source = assignment_paths()["burr-x"].read_text(encoding="utf-8")
    mine = tmp_path / "mine.py"
    mine.write_text(source.replace(right, wrong), encoding="utf-8")
    assert assign(tmp_path / "out", part=str(mine)) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("command", [["assign", "burr-x"], ["grade", "a", "b"]])
def test_without_the_extra_the_install_line_is_given(monkeypatch, capsys, command):
    monkeypatch.setattr("lifeboot.course.find_spec", lambda name: None)
    assert main(command) == 1
    assert "pip install '.[course]'" in capsys.readouterr().err


def test_assign_alone_lists_the_parts(capsys):
    assert main(["assign"]) == 0
    assert "empirical-bayes: " in capsys.readouterr().out


def test_a_roster_is_read_as_tolerantly_as_data(roster):
    text = "Statistics 501\n\nFirst Name;Last Name;Student ID;E-mail\n"
    text += "É;One;007;a@example.org\nB;Two;1e3;\n"
    with pytest.warns(ResultWarning, match="text above the table"):
        students = read_roster(roster(text, "utf-16"))
    assert students == [Student("007", "É One", "a@example.org"), Student("1e3", "B Two")]
    assert read_roster(roster("Kennung,Name\nNA,x\n"), "kennung") == [Student("NA", "x")]
    with pytest.warns(ResultWarning, match="as an ID"):
        assert [s.id for s in read_roster(roster("001\n002\n"))] == ["001", "002"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id\nab\ncd\nab\n", "Duplicate ID .* rows 2 and 4"),
        ("id\nab\nAB\n", "Duplicate ID"),
        ("id,email\n1,a@example.org\n2,A@example.org\n", "Duplicate email"),
        ("id,name\n1,a\n,b\n", "Row 3 has no ID"),
        ("a,b\n1,2\n", "--id-column"),
        ("id\n", "no data"),
    ],
)
def test_a_faulty_roster_is_refused(roster, text, message):
    with pytest.raises(DataError, match=message):
        read_roster(roster(text))


def test_gradescopes_account_outranks_the_notebook():
    students = {"": {"email": ""}, "007": {"email": "a@example.org"}, "7": {"email": ""}}
    assert identify(students, [{"sid": "7", "email": "a@example.org"}], "007") == "7"
    assert identify(students, [{"sid": None, "email": "A@example.org"}], "7") == "007"
    assert identify(students, [{"sid": "7"}], "") == "7"
    assert identify(students, [{"sid": "007"}, {"sid": "7"}], "7") == "7"
    assert identify(students, [{"email": "teacher@example.org"}], "") == ""
    with pytest.raises(AssertionError, match="roster"):
        identify(students, [{"email": "stranger@example.org"}], "007")


FORMAT_1 = {
    "format": 1,
    "part": "burr-x",
    "seed": "s",
    "parameters": {"level": 0.95},
    "questions": [{"name": "q1", "title": "T", "points": 2, "written": False, "guide": ""}],
    "handouts": [{"id": "", "name": "", "stem": "burr-x", "digest": "0"}],
}


@pytest.mark.parametrize(
    ("change", "message"),
    [({}, None), ({"format": 2}, "later release"), ({"handouts": 3}, "damaged")],
)
def test_format_1_keeps_opening(tmp_path, change, message):
    (tmp_path / "instructor").mkdir()
    (tmp_path / "instructor/assignment.json").write_text(json.dumps(FORMAT_1 | change))
    if message is None:
        assert read_manifest(tmp_path).questions[0].points == 2
    else:
        with pytest.raises(DataError, match=message):
            read_manifest(tmp_path)


def test_what_is_marked_for_otter_to_ignore_is_not_handed_out(tmp_path):
    source = assignment_paths()["transformed"].read_text(encoding="utf-8")
    source += "\n# %%\n## Ignore ##\nsecret = 1\n\n# %%\nshown = 1\nsecret = 2  # IGNORE\n"
    (tmp_path / "mine.py").write_text(source, encoding="utf-8")
    assert assign(tmp_path / "out", part=str(tmp_path / "mine.py")) == 0
    text = handed_out(tmp_path / "out")["mine.ipynb"]
    assert b"shown = 1" in text and b"secret" not in text
