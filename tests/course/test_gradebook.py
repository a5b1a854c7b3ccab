"""From a course site's gradebook and back to it. No kernel runs: every notebook scores 12."""

import csv
import io
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from lifeboot.cli import main
from lifeboot.course import submissions
from lifeboot.course.autograder import Result
from lifeboot.course.roster import Student, read_class

pytest.importorskip("otter")

ROSTERS = Path(__file__).parent / "rosters"
STORED = Path(__file__).parents[1] / "released/ccd329a/stored/assignment"
ONE, TWO, THREE = "30010001", "30010002", "30010003"
OWN_CODE = """
def fit_twin(new, old):
    values = [np.sqrt(sample) for sample in (new, old)]
    spreads = [np.sqrt(np.mean((v - v.min()) ** 2)) for v in values]
    return sum(-len(v) * np.log(s) for v, s in zip(values, spreads))
"""


def assign(out, *options):
    options = ["--no-check", "--seed", "a seed long enough", "--out", out, *options]
    return main(["assign", "transformed", *map(str, options)])


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    root = tmp_path_factory.mktemp("assignments")
    for roster in ROSTERS.iterdir():
        assert assign(root / roster.stem, "--roster", roster) == 0
    assert assign(root / "shared") == 0
    return root


def work(student, *code):
    cells = [new_code_cell(source) for source in (f"student_id = {student!r}", *code)]
    return nbformat.writes(new_notebook(cells=cells))


def read(path):
    return list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


class Desk:
    def __init__(self, made, root):
        self.made, self.zip, self.out, self.runs = made, root / "in.zip", root / "grades", []

    def autograde(self, notebook, bundle, student, **_):
        self.runs.append(student)
        return Result(scores={"q2": 4, "q3": 6, "q4": 2})

    def run(self, site, files=None, *options):
        if files is not None:
            with zipfile.ZipFile(self.zip, "w", zipfile.ZIP_DEFLATED) as archive:
                for name, content in files.items():
                    archive.writestr(name, content)
        return main(["grade", *map(str, [self.made / site, self.zip, "--out", self.out, *options])])

    def grade(self, site, files=None, *options):
        assert self.run(site, files, *options) == 0
        header, *rows = read(self.out / "scores.csv")
        return [dict(zip(header, row, strict=True)) for row in rows]

    def totals(self, numbers=("12345", "12346", "12347")):
        """Return the totals for Canvas, with None for a student who has no row."""
        found = {row[1]: row[-1] for row in read(self.out / "gradebook.csv")[2:]}
        return [found.get(number) for number in numbers]

    def type(self, row, encoding="utf-8", delimiter=",", **cells):
        """Edit the sheet as a spreadsheet does, which also takes IDs for numbers."""
        header, *rows = read(self.out / "marks.csv")
        rows = [dict(zip(header, row, strict=True)) | {"student": "3E+07"} for row in rows]
        rows[row] |= cells
        with (self.out / "marks.csv").open("w", encoding=encoding, newline="") as stream:
            writer = csv.DictWriter(stream, list(rows[row]), delimiter=delimiter)
            writer.writeheader()
            writer.writerows(rows)


@pytest.fixture
def desk(made, tmp_path, monkeypatch):
    desk = Desk(made, tmp_path)
    monkeypatch.setattr("lifeboot.course.grade.autograde", desk.autograde)
    return desk


def canvas(name, number, student):
    return f"{name}_{number}_555_transformed-{student}.ipynb"


CLASS = {
    canvas("onestudent", 12345, ONE): work(ONE),
    canvas("twöstudent_LATE", 12346, TWO): work(TWO),
}


def test_each_sites_export_is_a_roster():
    ids = {path.stem: [s.id for s in read_class(path)[0]] for path in ROSTERS.iterdir()}
    assert ids == {
        "canvas": [ONE, TWO, THREE],
        "blackboard": [ONE, "stwo"],
        "brightspace": [ONE, TWO],
        "moodle-grades": ["one@example.org", "two@example.org", "three@example.org"],
    }


def test_canvas_with_split_names_a_posting_policy_and_a_guest(tmp_path):
    (tmp_path / "r.csv").write_text(
        "LastName,FirstName,ID,SIS User ID,SIS Login ID,Section,HW (1)\n"
        ",,,,,,Manual Posting\n    Points Possible,,,,,,27\n"
        "Student,Test,5,007,real@example.org,A,\nGuest,A,6,,guest,A,\nStudent,Test,9,,4f1c,A,\n"
    )
    assert read_class(tmp_path / "r.csv")[0] == [
        Student("007", "Test Student", "real@example.org"),
        Student("6", "A Guest"),
    ]


@pytest.mark.parametrize(("site", "warned"), [("canvas", True), ("brightspace", False)])
def test_a_roster_without_emails_is_warned_of(tmp_path, capsys, site, warned):
    assert assign(tmp_path / "out", "--roster", ROSTERS / f"{site}.csv") == 0
    assert ("Gradescope" in capsys.readouterr().err) == warned
    # The same people under other IDs would be given other data.
    assert assign(tmp_path / "out", "--roster", ROSTERS / f"{site}.csv", "--id-column", "2") == 1


def test_totals_for_canvas(desk):
    desk.grade("canvas", CLASS, "--item", "homework 1")
    assert read(desk.out / "gradebook.csv") == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Homework 1 (87568490)"],
        ["    Points Possible", "", "", "", "", "26"],
        ["One, Student", "12345", ONE, "sone", "STAT 610", "12"],
        ["Twö, Student", "12346", TWO, "stwo", "STAT 610", "12"],
        ["Three, Student", "12347", THREE, "sthree", "STAT 610", "0"],
    ]


def test_totals_for_moodle(desk):
    files = {"week/Student Twö_81_assignsubmission_file/hw.ipynb": work("two@example.org")}
    desk.grade("moodle-grades", files, "--item", "HW1")
    assert read(desk.out / "gradebook.csv")[::2] == [
        ["First name", "Last name", "ID number", "Email address", "Assignment: HW1 (Real)"],
        ["Student", "Twö", "", "two@example.org", "12"],
    ]


def test_totals_for_brightspace(desk):
    files = {"71-44 - Student One - Dec 5, 2030 1149 AM/hw.ipynb": work(ONE), "index.html": "<p>"}
    assert len(desk.grade("brightspace", files)) == 2
    assert read(desk.out / "gradebook.csv") == [
        ["OrgDefinedId", "Username", "transformed Points Grade", "End-of-Line Indicator"],
        [f"#{ONE}", "#sone", "12", "#"],
        [f"#{TWO}", "#stwo", "0", "#"],
    ]


def test_a_class_that_shared_one_notebook_gets_its_gradebook(desk, tmp_path):
    roster = (ROSTERS / "canvas.csv").read_text("utf-8").replace("One, Student", "=1+1")
    (tmp_path / "r.csv").write_text(roster, "utf-8")
    desk.grade("shared", {"11_12345_9_hw.ipynb": work("")}, "--roster", tmp_path / "r.csv")
    assert (desk.totals(), desk.runs) == (["12", "0", "0"], [""])
    assert read(desk.out / "gradebook.csv")[2][0] == "'=1+1"


def test_an_assignment_of_the_first_release_gets_its_gradebook(desk, tmp_path):
    (tmp_path / "r.csv").write_text("Student,ID,SIS User ID,SIS Login ID,Section\nA,41,9,007,S\n")
    old = shutil.copytree(STORED, tmp_path / "old")
    desk.grade(old, {"a_41_9_hw.ipynb": work("007")}, "--roster", tmp_path / "r.csv")
    assert (desk.totals(["41"]), desk.runs) == (["12"], ["007"])


@pytest.mark.parametrize(
    "name",
    [
        canvas("onestudent", 12345, TWO),
        "onestudent_LATE_12345_555_final.ipynb",
        f"Week 6_sone_attempt_2030-01-02-10-00-00_transformed-{TWO}.ipynb",
        f"Student One_81_assignsubmission_file_/{TWO}.ipynb",
        f"71-44 - Student One - Dec 5, 2030 1149 AM - transformed-{TWO}.ipynb",
    ],
)
def test_a_friends_notebook_is_credited_to_no_one_until_the_instructor_says(desk, capsys, name):
    copier, friend, _ = desk.grade("canvas", {name: work(TWO)})
    assert (copier["file"], friend["status"], desk.runs) == (name, "missing", [ONE])
    for text in (copier["note"], capsys.readouterr().out):
        assert f'named for "{ONE}", but the notebook was issued to "{TWO}"' in text
    assert desk.totals() == [None, None, "0"]
    desk.type(0, accept="yes")
    desk.type(1, accept="yes")
    desk.grade("canvas")
    assert desk.totals() == ["12", "0", "0"]


def test_a_stranger_earns_nothing_for_the_student_whose_notebook_it_is(desk):
    rows = desk.grade("canvas", {canvas("dropped", 777, ONE): work(ONE)})
    assert "not on the roster" in rows[0]["note"] and desk.totals()[0] is None


@pytest.mark.parametrize(
    "name", ["onestudent_12345_link.html", "onestudent_LATE_12345_text.html", "_12345_link.html"]
)
def test_a_link_gets_no_total(desk, name):
    row = desk.grade("canvas", {name: "<html>"})[0]
    assert row["student"] == ONE and "A link" in row["note"] and desk.totals()[0] is None


@pytest.mark.parametrize("flagged", [True, False], ids=["flagged as UTF-8", "not flagged"])
def test_a_sender_named_in_devanagari(desk, tmp_path, flagged):
    roster = (ROSTERS / "canvas.csv").read_text("utf-8").replace("One, Student", "विद्यार्थी, एक")
    (tmp_path / "r.csv").write_text(roster, "utf-8")
    name = canvas("विद्यार्थीएक", 12345, TWO)
    filler = "x" * len(name.encode())
    desk.run("canvas", {name if flagged else filler: work(TWO)}, "--time-limit", "0")
    desk.zip.write_bytes(desk.zip.read_bytes().replace(filler.encode(), name.encode()))
    row = desk.grade("canvas", None, "--roster", tmp_path / "r.csv")[0]
    assert (row["student"], row["file"], desk.totals()) == (ONE, name, [None, None, "0"])


@pytest.mark.parametrize(
    "files",
    [
        {"teama_12345_9_hw.ipynb": work(ONE)},  # Canvas names the group, and numbers one member
        {f"{ONE}.ipynb": work(ONE, f"# With Student Twö and {THREE}.")},
        {f"{ONE}.ipynb": work(ONE), "ours.ipynb": work("nobody")},
    ],
)
def test_teammates_get_no_zero(desk, files):
    rows = desk.grade("canvas", files)
    assert desk.totals() == ["12", None, None] and "may have a part in" in rows[1]["note"]
    desk.type(1, accept="yes", adjustment="12")
    desk.type(2, accept="yes")
    desk.grade("canvas")
    assert desk.totals() == ["12", "12", "0"]


def test_a_file_that_is_set_aside_holds_back_no_zero(desk):
    desk.grade("canvas", CLASS | {"notes.txt": "mine"})
    assert desk.totals() == ["12", "12", None]
    desk.type(3, accept="no")
    desk.grade("canvas")
    assert desk.totals() == ["12", "12", "0"]


def test_a_moodle_team_gets_no_totals(desk):
    desk.grade("canvas", {"Team A_7_assignsubmission_file/hw.ipynb": work(ONE)})
    assert desk.totals() == [None, None, None]


@pytest.mark.parametrize(
    "name",
    [
        "anon_aB3x{}_9_hw.ipynb",
        "LATE_anon_1234{}_9_hw.ipynb",
        "Participant_8{}_assignsubmission_file/hw.ipynb",
    ],
)
def test_blind_marking_takes_owners_from_the_notebooks(desk, name):
    rows = desk.grade("canvas", {name.format(5): work(TWO), name.format(6): work(THREE)})
    assert desk.totals() == [None, "12", "12"] and "cannot be checked" in rows[1]["note"]
    desk.grade("canvas", {name.format(5): work(TWO), name.format(6): work(TWO)})
    assert desk.totals()[1] is None


def test_a_brightspace_export_without_names(desk, tmp_path):
    (tmp_path / "r.csv").write_text(f"OrgDefinedId,End-of-Line Indicator\n#{ONE},#\n#{TWO},#\n")
    assert assign(tmp_path / "nameless", "--roster", tmp_path / "r.csv") == 0
    folder = "7{0}-44 - Student {0} - Dec 5, 2030 1149 AM/hw.ipynb"
    desk.grade(tmp_path / "nameless", {folder.format(1): work(ONE), folder.format(2): work(TWO)})
    assert [row[1] for row in read(desk.out / "gradebook.csv")[1:]] == ["12", "12"]


def test_totals_for_blackboard(desk, capsys, tmp_path):
    files = {"HW 1_sone_attempt_2030-01-02-10-00-00_hw.ipynb": work(ONE)}
    desk.grade("blackboard", files)
    assert "as text worth 0 points" in capsys.readouterr().err
    # Its other export is tab-separated UTF-16, under the name of a workbook.
    tabbed = (ROSTERS / "blackboard.csv").read_text("utf-8").replace('","', '"\t"')
    (tmp_path / "gc.xls").write_text(tabbed, "utf-16")
    desk.grade("blackboard", None, "--item", "HW 1", "--roster", tmp_path / "gc.xls")
    assert not capsys.readouterr().err
    assert (desk.out / "gradebook.csv").read_text("utf-8-sig").splitlines() == [
        '"Last Name","First Name","Username","Student ID","HW 1 [Total Pts: 26 Score] |270988"',
        f'"One","Student","sone","{ONE}","12"',
        '"Twö","Student","stwo","","0"',
    ]


def test_canvas_finds_its_first_header_as_it_wrote_it(desk, tmp_path):
    roster = (
        f"LastName,FirstName,ID,SIS User ID,SIS Login ID,Section\nTwö,Student,12346,{TWO},s,A\n"
    )
    (tmp_path / "r.csv").write_text(roster, "utf-8")
    desk.grade("shared", {"twöstudent_12346_9_hw.ipynb": work("")}, "--roster", tmp_path / "r.csv")
    assert (desk.out / "gradebook.csv").read_bytes().startswith(b"LastName,FirstName,")


def test_no_total_is_negative(desk):
    desk.grade("canvas", CLASS)
    desk.type(2, adjustment="-2")
    assert "stops at 0" in desk.grade("canvas")[2]["note"] and desk.totals()[2] == "0"


def test_of_two_files_that_differ_the_instructor_chooses(desk):
    files = CLASS | {"onestudent_12345_556_again.ipynb": work(ONE)}
    desk.grade("canvas", files)
    desk.type(0, q1="5")
    desk.grade("canvas")
    assert desk.totals()[0] is None
    desk.type(1, accept="No")
    desk.grade("canvas")
    assert desk.totals()[0] == "17"


def test_receipts_and_enclosures_are_not_rows(desk):
    first, second = (f"Week_6_{name}_attempt_2030-01-02-10-00-00" for name in ("sone", "stwo"))
    inner = io.BytesIO()
    with zipfile.ZipFile(inner, "w") as archive:
        archive.writestr("hw.ipynb", work(ONE))
    files = {f"{first}.txt": "Name:", f"{first}_hw.zip": inner.getvalue(), f"{first}_a.pdf": "%PDF"}
    rows = desk.grade("canvas", files | {f"{second}.txt": "Name:"})
    assert [row["status"] for row in rows] == ["graded", "unreadable", "missing"]
    assert rows[0]["note"] == f"Also handed in: {first}_a.pdf."


@pytest.mark.parametrize("name", ["../x.ipynb", "/x.ipynb", "a\\..\\..\\x.ipynb", "C:x.ipynb"])
def test_a_zip_whose_paths_leave_the_folder_is_refused(desk, capsys, name):
    assert desk.run("canvas", CLASS | {name: work(ONE)}) == 1
    assert "leaves its folder" in capsys.readouterr().err and not desk.out.exists()


@pytest.mark.parametrize(("limit", "value"), [("MAX_UNPACKED_BYTES", 10**6), ("MAX_MEMBERS", 2)])
def test_a_zip_past_the_limit_is_refused(desk, capsys, monkeypatch, limit, value):
    monkeypatch.setattr(submissions, limit, value)
    assert desk.run("canvas", CLASS | {"zeros": bytes(10**6)}) == 1
    assert "holds more than" in capsys.readouterr().err and not desk.out.exists()


def test_copied_code_is_noted_and_costs_nothing(desk, made):
    solution = nbformat.read(made / "canvas/instructor/solution.ipynb", 4)
    pasted = next(cell.source for cell in solution.cells if "def gain_interval" in cell.source)
    blank = nbformat.read(made / f"canvas/student/transformed-{ONE}.ipynb", 4)
    given = [cell.source for cell in blank.cells[3:] if cell.cell_type == "code"]
    disguised = OWN_CODE.replace("values", "roots").replace("old):", "old):  # mine")
    files = {
        f"{ONE}.ipynb": work(ONE, *given, OWN_CODE),
        f"{TWO}.ipynb": work(TWO, *given, disguised),
        f"{THREE}.ipynb": work(THREE, *given, OWN_CODE.replace("** 2", "** 3"), pasted),
    }
    one, two, three = (row["note"] for row in desk.grade("canvas", files))
    assert one == f"Code matches that of {TWO}, in fit_twin." and ONE in two
    assert "shipped solution" in three and "gain_interval" in three and "fit_twin" not in three
    assert desk.totals() == ["12", "12", "12"]


def test_marks_reach_the_totals_and_the_feedback_and_survive_regrading(desk, capsys):
    desk.grade("canvas", CLASS)
    assert "so far worth 0: 4 written answers" in capsys.readouterr().out
    comment = "Très bien; but see (b).\nCheck the sign."
    cells = {"q1": "4,5", "q1_comment": comment, "q6": "3", "adjustment": "-1", "mine": "a note"}
    desk.type(1, "cp1252", ";", comment="A day late.", **cells)
    row = desk.grade("canvas", None, "--reuse")[1]
    assert len(desk.runs) == 2
    assert [row[name] for name in ("q1", "written", "total")] == ["4.5", "7.5", "18.5"]
    feedback = (desk.out / f"feedback/transformed-{TWO}.txt").read_text(encoding="utf-8")
    assert "Total: 18.5 of 26\nA day late." in feedback and "a note" not in feedback
    assert "4.5 of 5\n    - Très bien; but see (b).\n    - Check the sign." in feedback

    # A late student, and a file handed in again under another name.
    files = {f"{TWO}.ipynb": work(TWO, "x = 1"), f"{THREE}.ipynb": work(THREE)}
    row = desk.grade("canvas", files, "--reuse")[1]
    assert "were given for" in row["note"] and desk.runs[2:] in ([TWO, THREE], [THREE, TWO])
    assert desk.totals() == [None, "18.5", "12"]
    assert {comment, "a note"} <= set(read(desk.out / "marks.csv")[2])


def test_grading_the_late_files_alone_gives_nobody_else_a_zero(desk, capsys):
    desk.grade("canvas", CLASS)
    desk.type(0, q1="4")
    for _ in range(2):
        desk.grade("canvas", {f"{THREE}.ipynb": work(THREE)})
        assert desk.totals() == [None, None, "12"]
        assert "grade all the files together" in capsys.readouterr().out
    desk.type(1, accept="yes")  # This one has withdrawn her work.
    desk.grade(
        "canvas", {canvas("onestudent", 12345, ONE): work(ONE), f"{THREE}.ipynb": work(THREE)}
    )
    assert desk.totals() == ["16", "0", "12"]


def test_marks_that_match_no_file_are_kept(desk, capsys):
    desk.grade("shared", {"a.ipynb": work("")})
    desk.type(0, q1="2")
    assert desk.grade("shared", {"b.ipynb": work("")})[0]["total"] == "12"
    assert "match no submission" in capsys.readouterr().err
    assert desk.grade("shared", {"a.ipynb": work("")})[0]["total"] == "14"


@pytest.mark.parametrize(
    "cells", [{"q1": "6"}, {"q1": "-1"}, {"q6": "4/5"}, {"adjustment": "nan"}, {"accept": "maybe"}]
)
def test_a_faulty_mark_is_refused_before_any_grading(desk, capsys, cells):
    desk.grade("canvas", CLASS)
    desk.type(0, **cells)
    typed = (desk.out / "marks.csv").read_bytes()
    assert desk.run("canvas") == 1
    assert f'"transformed-{ONE}", {next(iter(cells))} must be' in capsys.readouterr().err
    assert len(desk.runs) == 2 and (desk.out / "marks.csv").read_bytes() == typed
