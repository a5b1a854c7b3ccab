import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from bs4 import BeautifulSoup

from lifeboot.cli import main

HOSTILE = "<img src=x> $a$ {ref}`b` **c**"


def run(book, *arguments):
    return main(["run", "first", "--book", str(book), "--out", str(book / "out"), *arguments])


def test_a_misspelt_parameter_is_refused_before_anything_runs(book, hard_inputs, capsys):
    assert run(book, *hard_inputs["papermill-typo"]["input"]["args"]) == 1
    assert "'levle'. Did you mean 'level'?" in capsys.readouterr().err
    assert not (book / "out").exists()


def test_a_run_gives_a_notebook_and_a_report(book, hard_inputs, tmp_path, monkeypatch):
    # A kernel specification that points elsewhere must not be used.
    (tmp_path / "kernels" / "python3").mkdir(parents=True)
    (tmp_path / "kernels" / "python3" / "kernel.json").write_text('{"argv": ["false"]}')
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my data.txt").write_text(HOSTILE)
    arguments = [
        a.replace("levle", "level") for a in hard_inputs["papermill-typo"]["input"]["args"]
    ]
    assert run(book, *arguments, "-p", "data", "my data.txt") == 0

    notebook = nbformat.read(book / "out" / "first.ipynb", 4)
    nbformat.validate(notebook)
    assert notebook.metadata.lifeboot.parameters.sizes == [20, 40]
    assert "plot = False" in notebook.cells[1].source
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert "Efron (1979) began it (Efron, 1979); see “The summary” (Chapter 2)" in prose
    assert "> **Theorem 1.1 (No memory).**" in prose
    assert r"\tag*{(1.1)}" in prose
    assert "```" not in prose

    report = BeautifulSoup((book / "out" / "first.html").read_text(), "html.parser")
    text = report.main.get_text()
    assert "(0.8, [20, 40], 1000, False)" in text
    assert f"Read {HOSTILE}" in text
    assert "Caution. Too few values." in text
    assert "see “The summary” (Chapter 2) and (A.1) of the book" in text
    assert "Efron, B. (1979). Bootstrap methods" in text
    assert 'run first -p level 0.8 -p sizes "[20, 40]" -p plot false -p data "my data.txt"' in text
    assert "level: 0.8 (default: 0.95)" in text
    assert "data: my data.txt (default: none)" in text
    assert "Changed parameters" in prose
    assert str(tmp_path) not in str(report) + nbformat.writes(notebook)
    assert (book / "out" / notebook.metadata.lifeboot.parameters.data).read_text() == HOSTILE
    assert not report.select("link, script[src], img")


def test_a_report_on_a_readers_file_leaves_out_the_lesson(book, tmp_path):
    chapter = book / "notebooks" / "first.py"
    chapter.write_text(chapter.read_text() + '\n# %% [markdown] tags=["book-only"]\n# A lesson.\n')
    (tmp_path / "mine.txt").write_text("mine")
    for arguments, shown in (([], True), (["-p", "data", str(tmp_path / "mine.txt")], False)):
        assert run(book, "-p", "plot", "false", *arguments) == 0
        assert ("A lesson." in (book / "out" / "first.html").read_text()) is shown


def test_a_copy_of_an_earlier_edition_is_shown_in_the_present_theme(book):
    shutil.rmtree(book / "book" / "style" / "theme")
    config = book / "_config.yml"
    config.write_text(config.read_text().replace("theme: theme", "theme: sphinx_book_theme"))
    assert run(book, "-p", "plot", "false") == 0
    page = BeautifulSoup((book / "out" / "first.html").read_text(), "html.parser")
    assert page.select("h1") and not page.select("link[rel=stylesheet], script[src]")


def test_no_report_replaces_another_files(book, tmp_path, capsys):
    for file in ("a/pumps.txt", "b/pumps.txt", "b/pumps.txt"):
        (tmp_path / file).parent.mkdir(exist_ok=True)
        (tmp_path / file).write_text(f"the file in {file[0]}")
        assert run(book, "-p", "plot", "false", "-p", "data", str(tmp_path / file)) == 0
    assert "first.html reports on another file, and is kept" in capsys.readouterr().err
    reports = {path.name: path.read_text() for path in (book / "out").glob("*.html")}
    assert reports.keys() == {"first.html", "first-pumps.html"}
    assert "the file in a" in reports["first.html"]
    assert "the file in b" in reports["first-pumps.html"]


def test_an_error_in_the_data_is_one_plain_line(book, tmp_path, capsys):
    (tmp_path / "empty.txt").touch()
    assert run(book, "-p", "data", str(tmp_path / "empty.txt")) == 1
    assert capsys.readouterr().err == "lifeboot: error: The file is empty.\n"


def test_a_run_overwrites_nothing(book, capsys):
    (book / "out").mkdir()
    (book / "out" / "first.ipynb").write_text("mine")
    assert run(book) == 1
    assert "left alone" in capsys.readouterr().err
    assert (book / "out" / "first.ipynb").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "status", "expected"),
    [
        (["list"], 0, r"1  first: The first chapter\n +level=0.95  sizes=\[5,10\]"),
        (["list", "1"], 0, r"replications = 1000\n.*\[10, 1000000\]\. Quick profile: 20"),
        (["list", "frist"], 1, "Did you mean 'first'"),
        (["run", "first", "-f", "absent.yml"], 1, "absent.yml: No such file"),
        (["build", "--only", "nothing-*"], 1, "Unknown page"),
    ],
)
def test_messages(book, capsys, arguments, status, expected):
    assert main([*arguments, "--book", str(book)]) == status
    assert re.search(expected, "".join(capsys.readouterr()))


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "lifeboot", "--help"]
    process = subprocess.run(command, capture_output=True, text=True, check=True)
    assert all(name in process.stdout for name in ("build", "list", "run", "fit", "assign"))
    assert not re.search(r"\| +(numpy|yaml|pandas|nbformat|sphinx)$", process.stderr, re.M)


def test_the_process_that_drives_a_build_loads_no_plotting():
    code = "import sys, lifeboot.publish.build, lifeboot.publish.kernel; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "pandas", "scipy"} & set(loaded)
