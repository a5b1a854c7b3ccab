import re
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request

import nbformat
import numpy as np
import psutil
import pytest

from lifeboot.cli import main
from lifeboot.display import page as display
from lifeboot.errors import DataError
from lifeboot.publish.book import Book
from lifeboot.publish.interactive import BOOK_VARIABLE, prepare


def write(book, *arguments):
    return main(["lab", "--no-start", "--book", str(book), "--out", str(book / "mine"), *arguments])


def test_an_edited_notebook_is_kept_and_the_others_follow_the_book(book, capsys):
    assert write(book) == 0
    (book / "mine" / "summary.ipynb").write_text("my work")
    for chapter in (book / "notebooks").glob("*.py"):
        chapter.write_text(chapter.read_text() + "\n# %% [markdown]\n# A new edition.\n")
    assert write(book, "2") == 0
    assert (book / "mine" / "summary.ipynb").read_text() == "my work"
    assert "A new edition." in (book / "mine" / "first.ipynb").read_text()
    assert "Kept your own version of: summary.ipynb" in capsys.readouterr().out


def test_solutions_can_be_left_out(book):
    assert write(book, "--no-solutions") == 0
    assert "xyzzy" not in (book / "mine" / "first.ipynb").read_text()


def test_refusals_come_before_anything_is_written(book, capsys, monkeypatch):
    assert write(book, "frist") == 1
    monkeypatch.setattr("lifeboot.cli.book.find_spec", lambda name: None)
    assert main(["lab", "--book", str(book), "--out", str(book / "mine")]) == 1
    assert re.search(r"(?s)Did you mean 'first'.*\[lab\]", capsys.readouterr().err)
    assert not (book / "mine").exists()


def test_a_slip_in_the_parameters_stops_there_or_is_mended(book, monkeypatch):
    monkeypatch.setenv(BOOK_VARIABLE, str(book))
    monkeypatch.setattr(display, "rewrite_markdown", None)
    with pytest.raises(DataError, match=r"level must lie in \(0.5, 1\), not 95") as error:
        prepare("first", {"level": 95})
    assert error.value._render_traceback_() == [str(error.value)]
    for typed in (6, (6,), range(6, 7), np.array([6]), np.int64(6)):
        values = {"sizes": typed, "replications": 1e3}
        prepare("first", values)
        assert repr(values) == "{'sizes': [6], 'replications': 1000}"


def test_a_notebook_that_was_only_opened_follows_the_book(book, capsys):
    assert write(book) == 0
    for name in ("contents", "first", "summary"):
        path = book / "mine" / f"{name}.ipynb"
        notebook = nbformat.read(path, 4)
        notebook.metadata.language_info = {"name": "python", "version": "3.11"}  # as autosave does
        if name == "summary":
            code = next(cell for cell in notebook.cells if cell.cell_type == "code")
            code.outputs = [nbformat.v4.new_output("stream", text="my result")]
        nbformat.write(notebook, path)
    chapter = book / "notebooks" / "first.py"
    chapter.write_text(chapter.read_text().replace("The first chapter", "A new title"))
    assert write(book) == 0
    assert "Kept your own version of: summary.ipynb\n" in capsys.readouterr().out
    assert "A new title" in (book / "mine" / "contents.ipynb").read_text()
    assert "my result" in (book / "mine" / "summary.ipynb").read_text()


def test_the_real_chapters_hold_no_markup_that_jupyter_cannot_show(tmp_path):
    assert main(["lab", "--no-start", "--out", str(tmp_path)]) == 0
    assert all((tmp_path / f"{page.name}.ipynb").exists() for page in Book().chapters)
    for path in tmp_path.glob("*.ipynb"):
        cells = nbformat.read(path, 4).cells
        text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
        assert not re.findall(r"\{[a-z:]+\}`|[`:]{3}\{|^[> ]*(?::\w+:|\([\w-]+\)=$)", text, re.M), (
            path
        )
        assert all((tmp_path / to).exists() for to in re.findall(r"\]\(([\w-]+\.ipynb)\)", text))


@pytest.fixture
def server(copy_book, tmp_path, monkeypatch):
    """`lifeboot lab live`, with settings of its own, and the address that it printed."""
    for kind in ("CONFIG", "DATA", "RUNTIME"):
        monkeypatch.setenv(f"JUPYTER_{kind}_DIR", str(tmp_path / kind))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "lifeboot", "lab", "live", "--no-browser", "--allow-root"]
    command += ["--port", str(port), "--book", str(copy_book(tmp_path / "source", "live"))]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            found = (re.search(r"http://127\S+token=\w{32,}", line) for line in process.stderr)
            address = next(filter(None, found))[0]
            while not psutil.Process(process.pid).net_connections():  # it prints, then listens
                time.sleep(0.1)
            yield process, address
        finally:
            process.terminate()
            process.communicate(timeout=60)


def test_a_reader_changes_a_parameter_and_runs_all(server, browser):
    from playwright.sync_api import expect

    expect.set_options(timeout=120_000)
    process, address = server
    page = browser.new_page(viewport={"width": 1200, "height": 5000})
    page.set_default_timeout(120_000)
    page.goto(address)
    notebook = page.locator(".jp-Notebook:visible")
    box = notebook.locator("blockquote", has_text="In this chapter")
    expect(box.locator("mjx-container")).to_have_count(2)
    assert not box.locator("mjx-merror, mjx-c.mjx-c3E").count()  # no > has strayed into a formula
    expect(notebook.get_by_role("heading", name="Exercise 3.1. Derive: the sum")).to_be_visible()
    expect(notebook.locator("p", has_text="Count on your fingers.")).to_be_hidden()
    expect(page.get_by_text(re.compile(r"\| Idle"))).to_be_visible()

    notebook.locator(".jp-CodeCell .cm-content").first.fill("sizes = [7, 70]")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    outputs = notebook.locator(".jp-OutputArea")
    expect(outputs.get_by_text("The sizes add up to 77, as Efron (1979) knew.")).to_be_visible()
    expect(outputs.locator("blockquote", has_text="Wald is the worst.")).to_contain_text("default")
    bars = notebook.locator(".live-figure").nth(1)
    bars.get_by_role("slider").press("End")
    expect(bars.locator(".live-note")).to_have_text("Samples of 70.")

    notebook.get_by_role("link", name="Chapter 1").click()
    expect(notebook.get_by_role("heading", name="The first chapter")).to_be_visible()

    listening = [c for c in psutil.Process(process.pid).net_connections() if c.status == "LISTEN"]
    assert {connection.laddr.ip for connection in listening} == {"127.0.0.1"}
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(f"http://127.0.0.1:{listening[0].laddr.port}/api/contents")
