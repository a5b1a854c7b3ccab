"""Grading from end to end. A kernel costs seconds, so each run here shows several things."""

import csv
import json
import os
import re
import subprocess
import sys
import textwrap
import threading
import time
import zipfile
from types import SimpleNamespace

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from lifeboot.cli import main
from lifeboot.course import runner
from lifeboot.course.autograder import lay_out, private_environment, run_limited
from lifeboot.course.owners import Owners
from lifeboot.course.submissions import read_submissions

PART = "transformed"


def grade(assignment, folder, out, *options):
    assert main(["grade", str(assignment), str(folder), "--out", str(out), *options]) == 0
    with (out / "scores.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def collect(folder, manifest, out):
    return Owners(manifest).match(read_submissions(folder, manifest.part, out))


def answer_late(notebook):
    """Move an answer below its check, and reuse the name of another after the end."""
    at = next(i for i, c in enumerate(notebook.cells) if "def tail_errors" in c.source)
    check = next(i for i, c in enumerate(notebook.cells) if 'check("q5")' in c.source)
    notebook.cells.insert(check, notebook.cells.pop(at))
    notebook.cells.append(new_code_cell("gain_limits = 'a name used again'"))


def is_gone(pid):
    for _ in range(100):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.1)
    return False


def test_a_class_with_every_kind_of_submission(course, tmp_path, monkeypatch, capsys):
    course, folder, out = course(PART), tmp_path / "in", tmp_path / "in/grades"
    (folder / "7").mkdir(parents=True)
    monkeypatch.setenv("INSTRUCTORS_PASSWORD", "x")
    monkeypatch.setenv("LIFEBOOT_PROGRESS", "1")

    # Renamed, zipped, made with another kernel, and with a cell that crashes.
    own = course.solved("007")
    own.metadata.kernelspec.name = "conda-env-of-mine"
    own.cells.insert(4, new_code_cell("import os\nos.environ['INSTRUCTORS_PASSWORD']"))
    answer_late(own)
    # Habits that would keep Otter from its tests, or from saving their results.
    own.cells[:0] = map(new_code_cell, ["%reset -f", "import os; os.chdir('..')", "exit()"])
    own.cells.append(new_code_cell("open = True"))
    with zipfile.ZipFile(folder / "=final.zip", "w") as archive:
        archive.writestr("../../mine.ipynb", nbformat.writes(own))
        archive.writestr(".OTTER_LOG", "not a log")
    nbformat.write(course.solved("007"), folder / "7/copied.ipynb")
    (folder / "s4.ipynb").touch()
    (folder / f"{PART}-s5.ipynb").write_text(nbformat.writes(own)[:999])
    (folder / "s6.pdf").write_bytes(b"%PDF-1.7 \xff")
    own.metadata.otter.assignment_name = "grouped"
    nbformat.write(own, folder / "s7.ipynb")
    nbformat.write(new_notebook(), folder / "whose.ipynb")

    rows = grade(course.folder, folder, out)
    assert [(row["student"], row["status"], row["automatic"]) for row in rows] == [
        ("007", "graded", "16"),
        ("7", "graded", "14"),
        ("../x", "missing", "0"),
        ("s4", "unreadable", "0"),
        ("s5", "unreadable", "0"),
        ("s6", "unreadable", "0"),
        ("s7", "wrong assignment", "0"),
        ("s8", "missing", "0"),
        ("s9", "missing", "0"),
        ("", "unidentified", "0"),
    ]
    assert all(row["note"] and row["q1"] == "" and row["out_of"] == "16" for row in rows)
    assert (
        "Renamed" in rows[0]["note"] and "1 cell(s) failed, first with KeyError" in rows[0]["note"]
    )
    assert 'issued to "007"' in rows[1]["note"] and rows[1]["q4"] == "0"
    assert (rows[0]["file"], rows[1]["name"]) == ("'=final.zip", "'=HYPERLINK(1)")
    assert all("matches that of the shipped solution" in row["note"] for row in rows[:2])
    assert rows[2]["name"] == "Third, É"
    assert "2/2" in capsys.readouterr().err

    assert len(list((out / "feedback").iterdir())) == len(rows)
    feedback = (out / f"feedback/{PART}-7.txt").read_text(encoding="utf-8")
    assert (
        "Your panels: 0 of 2\n    - ratio_limits is wrong for the data issued to you." in feedback
    )
    assert "key." not in feedback and "shipped" not in feedback
    written = nbformat.read(out / "written/q6.ipynb", 4)
    nbformat.validate(written)
    assert sum("lower error" in str(cell.get("outputs")) for cell in written.cells) == 2

    # Marks typed into the scores survive a second run, which stops before any grading.
    (out / "scores.csv").write_text("marked")
    assert main(["grade", str(course.folder), str(folder), "--out", str(out)]) == 1
    assert (out / "scores.csv").read_text() == "marked"


def test_an_endless_loop_or_an_exit_costs_only_its_own_marks(course, tmp_path):
    course, folder = course(PART), tmp_path / "in"
    folder.mkdir()
    notebook = course.solved("007")
    last = next(i for i, c in enumerate(notebook.cells) if c.metadata.get("lifeboot") == "q6")
    # Bringing the alarm forward spares the wait, without a limit that a busy machine could miss.
    loop = "import signal\nsignal.setitimer(signal.ITIMER_REAL, 0.2)\nwhile True:\n"
    loop += "    try: print('x' * 1000)\n    except Exception: pass"
    endless = "def tail_errors(*_):\n" + textwrap.indent(loop, "    ")
    for cell in notebook.cells:
        cell.source = endless if "def tail_errors" in cell.source else cell.source
    notebook.cells[last + 1 :] = [new_code_cell(f"# my study\n{loop}")]
    notebook.cells.insert(0, new_code_cell("import os; os._exit(3)"))
    nbformat.write(notebook, folder / "007.ipynb")
    row = grade(course.folder, folder, tmp_path / "out")[0]
    assert (row["status"], row["automatic"], row["q5"]) == ("graded", "12", "0")
    feedback = (tmp_path / f"out/feedback/{PART}-007.txt").read_text(encoding="utf-8")
    assert re.search(r'Still running.*the cell that begins "import signal"', feedback)
    assert re.search(r'Python stopped.*the cell that begins "import os; os._exit', feedback)
    assert "tail_errors: Still running" in feedback
    assert (tmp_path / "out/written/q6.ipynb").stat().st_size < 2 * runner.MAX_PRINTED


def test_feedback_speaks_of_the_students_own_code(course, tmp_path):
    course, folder = course(PART), tmp_path / "in"
    folder.mkdir()
    notebook, blank = course.solved("007"), course.blank("007")
    last = next(i for i, c in enumerate(notebook.cells) if c.metadata.get("lifeboot") == "q6")
    del notebook.cells[last:]
    for cell in notebook.cells:
        if "def tail_errors" in cell.source:
            cell.source = next(c.source for c in blank.cells if "def tail_errors" in c.source)
        elif "def gain_interval" in cell.source:
            cell.source = "def gain_interval(*given, **named):\n    return nq.sum(given)"
        elif "def fit_twin" in cell.source:
            cell.cell_type = "markdown"
            del cell["outputs"], cell["execution_count"]
    nbformat.write(notebook, folder / "007.ipynb")
    grade(course.folder, folder, tmp_path / "out")
    feedback = (tmp_path / f"out/feedback/{PART}-007.txt").read_text(encoding="utf-8")
    assert "In your gain_interval, at `return nq.sum(given)`: NameError" in feedback
    assert "Not attempted: tail_errors" in feedback and "`return` missing" not in feedback
    assert "fit_twin is not defined" in feedback and "Code in a Markdown cell" in feedback


def test_each_stop_leaves_time_for_what_follows(monkeypatch):
    clock, alarms = [0.0], []
    monkeypatch.setattr(runner, "time", SimpleNamespace(time=lambda: clock[0]))
    watch = object.__new__(runner.Watch)
    watch.deadline, watch.stops, watch._set_alarm = 270.0, 0, alarms.append
    watch._allow()
    for _ in range(10):
        clock[0] += alarms[-1]
        with pytest.raises(runner.Stopped):
            watch._stop()
    assert alarms[0] == 135 and alarms[-1] > 5 and clock[0] < 240


def test_a_run_that_cannot_even_start_in_time_gets_its_row(course, tmp_path):
    (tmp_path / "in").mkdir()
    nbformat.write(new_notebook(), tmp_path / "in/007.ipynb")
    row = grade(course(PART).folder, tmp_path / "in", tmp_path / "out", "--time-limit", "0.1")[0]
    assert (row["status"], row["note"][:32]) == ("timed out", "Still running after 0.1 seconds.")


@pytest.mark.parametrize("shell", ["google.colab._shell.Shell", "ipykernel.zmqshell"])
def test_the_public_checks_need_no_file(course, tmp_path, monkeypatch, shell):
    """Otter knows Colab by the name of its shell. Two other notebooks lie in the folder."""
    course = course(PART)
    monkeypatch.setattr("otter.check.utils.get_ipython", lambda: shell)
    hook = "otter.test_files.ExceptionTestFile._generate_error_message"
    monkeypatch.setattr(hook, None)  # so that the notebook's own is undone afterwards
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    for name in ("renamed.ipynb", "another.ipynb"):
        nbformat.write(new_notebook(), tmp_path / name)
    (source,) = (c.source for c in course.blank().cells if c.metadata.get("lifeboot") == "checks")
    for notebook, passes in ((course.solved(), True), (course.blank(), False)):
        names = course.run(notebook)
        exec(source, names)
        assert bool(names["grader"].interpreter) == ("colab" in shell)
        for question in course.points:
            result = eval(f"grader.check({question!r})", names)
            assert result.passed_all == passes
            assert ("Not attempted" in result.summary()) != passes
            assert "Error at line" not in result.summary()


@pytest.mark.parametrize("parent_ends", [False, True])
def test_no_process_outlives_a_run_even_in_a_session_of_its_own(tmp_path, parent_ends):
    """The shape is that of grader, kernel, and a process that the kernel has let go of."""
    kernel = "(sleep 600 & echo $! > draft); sleep 2; mv draft orphan; sleep 600"
    script = (
        "import os, subprocess, time\n"
        f"subprocess.Popen(['sh', '-c', {kernel!r}], start_new_session=True)\n"
        f"while not ({parent_ends} and os.path.exists('orphan')): time.sleep(0.05)"
    )
    cancel = threading.Event()
    if not parent_ends:
        cancel.is_set = (tmp_path / "orphan").exists
    status = run_limited(
        [sys.executable, "-c", script],
        folder=tmp_path,
        environment=os.environ,
        time_limit=120,
        cancel=cancel,
    )
    assert status == (0 if parent_ends else None)
    assert is_gone(int((tmp_path / "orphan").read_text()))


def test_the_bundles_own_entry_point_without_lifeboot(course, tmp_path):
    """What Gradescope runs, on a notebook that cannot import lifeboot, known by email alone."""
    course, folder = course(PART), tmp_path / "autograder"
    notebook = course.solved("7")
    notebook.cells.insert(0, new_code_cell("import sys; sys.modules['lifeboot'] = None"))
    answer_late(notebook)
    lay_out(folder, notebook, course.bundle, [{"email": "Second@example.org", "id": 1}])
    entry = folder / "source/run_otter.py"
    entry.write_text(entry.read_text().replace('"/autograder"', repr(str(folder))))
    environment = private_environment(tmp_path)
    subprocess.run([sys.executable, entry], env=environment, check=True, capture_output=True)
    public, *tests = json.loads((folder / "results/results.json").read_text())["tests"]
    assert (public["status"], public["visibility"]) == ("passed", "visible")
    assert {test["name"]: test["score"] for test in tests} == course.points | {"identity": 0}
    assert {test["visibility"] for test in tests} == {"after_published"}


def test_files_are_matched_to_students_by_the_names_that_course_sites_give(course, tmp_path):
    course = course(PART)
    names = {
        f"smith_12_34_{PART}-007-1.ipynb": "007",
        f"{PART}-7_2030_01_01T10_00_00.zip": "7",
        f"submission_1/{PART}-s4 (1).ipynb": "s4",
        f"{PART.upper()}-S4.ipynb.txt": "s4",
        "s5/deep/work.ipynb": "s5",
        f"{PART}-77.ipynb": None,
    }
    for name in [*names, ".DS_Store", "s5/.ipynb_checkpoints/work.ipynb"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(
            new_notebook(cells=[new_code_cell("import lifeboot_checks")]), tmp_path / name
        )
    (tmp_path / "s5/plot.png").write_bytes(b"\x89PNG")
    found = [entry for entry in collect(tmp_path, course.manifest, tmp_path / "out") if entry.file]
    assert {entry.file: entry.owner and entry.owner.id for entry in found} == names
    assert sum("One of 2 files for this student." in entry.notes for entry in found) == 2
    assert all("autograder's own files" in entry.notes[0] for entry in found)


@pytest.mark.parametrize(
    "content",
    [b"[]", b'{"cells": 3}', b'{"cells": [{}]}', b"[" * 10**5, b"PK\x05\x06" + bytes(18), b"\0\1"],
    ids=["list", "cells", "cell", "deep", "empty zip", "binary"],
)
def test_damage_of_any_kind_is_a_row(course, tmp_path, content):
    (tmp_path / "007.ipynb").write_bytes(content)
    result = collect(tmp_path, course(PART).manifest, tmp_path / "out")[0].result
    assert result.status == "unreadable" and result.reason


def test_bad_arguments(course, tmp_path, capsys):
    assignment, empty = str(course(PART).folder), str(tmp_path)
    for arguments, message in [
        ([empty, assignment], "not made by 'lifeboot assign'"),
        ([assignment, empty], "holds no submissions"),
        ([assignment, empty + "/absent"], "not a folder"),
        ([assignment, empty, "--time-limit", "0"], "positive"),
        ([assignment, empty, "--out", empty], "folder of their own"),
    ]:
        assert main(["grade", *arguments]) == 1
        assert message in capsys.readouterr().err
