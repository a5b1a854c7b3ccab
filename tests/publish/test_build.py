import json
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import psutil
import pytest
from bs4 import BeautifulSoup

from lifeboot import cache
from lifeboot.cli import main
from lifeboot.errors import DataError
from lifeboot.publish import execution, kernel, pdf
from lifeboot.publish.book import Book, Page
from lifeboot.publish.forks import ForkedKernel
from lifeboot.publish.labels import check_labels

needs_tex = pytest.mark.skipif(not pdf.tex_is_installed(), reason="XeLaTeX is not installed")


def build(folder, *arguments):
    places = ["--book", str(folder / "source"), "--out", str(folder / "out")]
    return main(["build", "--profile", "quick", *places, *arguments])


def read_page(folder, name):
    return BeautifulSoup((folder / "out" / "html" / f"{name}.html").read_text(), "html.parser")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def first_build(copy_book, tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    copy_book(folder / "source")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LIFEBOOT_CACHE", str(folder / "cache"))
        assert build(folder, "--pdf", "--jobs", "2") == 0
    return folder


@pytest.fixture
def built(first_build, tmp_path, monkeypatch):
    """A private copy of the sample book's source, output and cache."""
    folder = shutil.copytree(first_build, tmp_path / "built")
    monkeypatch.setenv("LIFEBOOT_CACHE", str(folder / "cache"))
    return folder


def test_pages_are_numbered_cited_and_offline(built):
    page = read_page(built, "notebooks/first")
    text = page.article.get_text()
    assert "Efron (1979) began it (Efron, 1979); see The summary and (A.1)." in text
    assert "Quick profile" in text
    assert "(0.95, [5, 10], 20, True)" in text
    assert "lifeboot lab first" in text
    assert "Quick profile" in (built / "out/html/_sources/notebooks/first.ipynb").read_text()
    assert page.figcaption.get_text().strip().startswith("Figure 1.1 Sizes")
    assert page.figure.img["alt"] == "A rising line."
    assert page.select_one("details.table summary").get_text().startswith("Table 1.1 Lengths.")
    assert read_page(built, "notebooks/summary").article.h1.get_text().startswith("2. The summary")
    needed = page.select("script[src], link[rel=stylesheet], img, a[download]")
    for address in (tag.get("src") or tag["href"] for tag in needed):
        assert (built / "out" / "html" / "notebooks" / address.partition("?")[0]).is_file()


def test_the_last_chapter_reads_the_joined_audit(built):
    rows = (built / "out" / "audit.csv").read_text().splitlines()
    assert rows == [",".join(execution.AUDIT_HEADER), "efron1979,,,,,,,agrees,,,,,,,"]
    text = read_page(built, "notebooks/summary").article.get_text()
    assert "1 agreed" in text
    assert "audit.csv" not in text


def test_an_unchanged_book_is_neither_run_nor_rendered(built, capsys):
    before = snapshot(built / "out")
    assert build(built, "--pdf") == 0
    output = capsys.readouterr().out
    assert output.count(": unchanged") == 2
    assert "Rendering" not in output
    assert snapshot(built / "out") == before


@needs_tex
def test_the_site_carries_the_pdf_and_keeps_it_through_a_build_without_one(built, capsys):
    assert build(built) == 0
    assert "Rendering" not in capsys.readouterr().out
    (link,) = read_page(built, "notebooks/first").select("header a[href$='book.pdf']")
    linked = built / "out/html/notebooks" / link["href"]
    assert linked.read_bytes() == (built / "out/book.pdf").read_bytes()


def test_without_solutions_or_tex_no_solution_is_left(built, monkeypatch, capsys):
    monkeypatch.setattr(pdf, "tex_is_installed", lambda: False)
    assert b"xyzzy" in (built / "out/html/_sources/notebooks/first.ipynb").read_bytes()
    assert build(built, "--no-solutions", "--pdf") == 0
    assert "apt-get install" in capsys.readouterr().out
    assert not list((built / "out").rglob("book.pdf"))
    assert not read_page(built, "notebooks/first").select("a[href$='book.pdf']")
    assert not [path for path, content in snapshot(built / "out").items() if b"xyzzy" in content]
    assert "Find the median." in read_page(built, "notebooks/first").get_text()
    assert json.loads((built / "out" / "build.json").read_text())["solutions"] is False


def test_faulty_pages_fail_and_leave_the_last_good_book(built, capsys):
    before = snapshot(built / "out")
    faults = r"{ref}`nowhere`, {cite:p}`nobody`, $\bm{x}$, $5%$ and an open $\alpha."
    edit(built / "source/notebooks/summary.py", "Recall", faults)
    assert build(built) == 1
    error = capsys.readouterr().err
    for expected in ("summary.py, cell 1", "nowhere", "nobody", r"\bm,", "has a %", "raw markup"):
        assert expected in error
    assert snapshot(built / "out") == before


def test_a_partial_build_tolerates_missing_pages(built):
    (built / "source" / "notebooks" / "first.py").unlink()
    with pytest.raises(DataError, match="do not exist: notebooks/first"):
        Book(built / "source").select([])
    assert build(built, "--only", "sum*") == 0
    assert read_page(built, "notebooks/summary").article.h1.get_text().startswith("2. ")
    assert not (built / "out" / "html" / "notebooks" / "first.html").exists()


def test_a_proof_is_printed_without_a_box(built, monkeypatch):
    sources = []

    def typeset(folder):
        sources.append((folder / "book.tex").read_text())
        return folder / "book.tex"

    monkeypatch.setattr(pdf, "tex_is_installed", lambda: True)
    monkeypatch.setattr(pdf, "typeset", typeset)
    assert build(built, "--pdf", "--only", "first") == 0
    assert sources[0].count(r"\begin{lifebootproof}") == 1


@needs_tex
def test_the_pdf_fails_on_what_tex_lets_pass(built, capsys):
    assert (built / "out" / "book.pdf").read_bytes().startswith(b"%PDF")
    table = "|" + "a|" * 30 + "\n|" + "-|" * 30 + "\n|" + "0.123456|" * 30
    (built / "source/book/notes.md").write_text(
        f"# Notes\n\n$$ {'x + ' * 60} y $$\n\n{table}\n\n漢\n"
    )
    assert build(built, "--pdf", "--only", "notes") == 1
    error = capsys.readouterr().err
    assert "book/notes, formula `x + x" in error
    assert "book/notes, table" in error
    assert "lacks '漢'" in error


def chapter(folder, name, code, header=""):
    path = folder / f"{name}.py"
    path.write_text(f"{header}# %% [markdown]\n# # Title\n\n# %%\n{code}\n")
    return Page(name, path)


def execute(*pages, jobs=1):
    chapters, lines = [execution.Chapter(replace(page), {}, "quick") for page in pages], []
    execution.execute_chapters(chapters, jobs, {}, lines.append)
    return [c.notebook.cells[-1].outputs[0].text for c in chapters], "\n".join(lines)


def test_the_cache_is_shared_never_stale_and_survives_damage(tmp_path, monkeypatch):
    library = tmp_path / "library"
    library.mkdir()
    monkeypatch.setattr(cache, "_PACKAGE", library)
    page = chapter(tmp_path, "a", "print(1)")
    with ThreadPoolExecutor(2) as pool:
        assert [texts for texts, _ in pool.map(execute, [page, page])] == [["1\n"]] * 2
    edit(page.path, "Title", "Another title")
    assert "unchanged" in execute(page)[1]
    (entry,) = cache.cache_root().rglob("*.json.gz")
    entry.write_bytes(entry.read_bytes()[:-9])
    assert "unchanged" not in execute(page)[1]
    (library / "table.csv").write_text("new data")
    assert "unchanged" not in execute(page)[1]


def test_an_edit_to_a_tool_runs_only_the_chapters_that_import_it(tmp_path, monkeypatch):
    (tmp_path / "library" / "cli").mkdir(parents=True)
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path / "library")
    user = chapter(tmp_path, "b", "from lifeboot import cli\nprint(2)")
    pages = [chapter(tmp_path, "a", "print(1)"), user]
    execute(*pages)
    (tmp_path / "library" / "cli" / "fit.py").write_text("edited")
    report = execute(*pages)[1]
    assert "a: unchanged" in report
    assert "b: unchanged" not in report


def test_a_forked_kernel_can_be_killed():
    with subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"]) as process:
        ForkedKernel(process.pid).kill()
        assert process.wait(timeout=60) != 0


@pytest.mark.parametrize("fork", {False, kernel.CAN_FORK})
def test_a_chapter_inherits_nothing_from_the_last(tmp_path, monkeypatch, fork):
    monkeypatch.setattr(kernel, "CAN_FORK", fork)
    code = """\
import os, numpy as np
print(hasattr(np, "mark"), "MARK" in os.environ, os.path.exists("mark"), np.random.rand())
np.mark = os.environ["MARK"] = open("mark", "w").close() or "1"
"""
    before = set(psutil.Process().children())
    texts, _ = execute(chapter(tmp_path, "a", code), chapter(tmp_path, "b", code))
    assert all(text.startswith("False False False") for text in texts)
    assert texts[0] != texts[1]
    assert set(psutil.Process().children()) <= before


def test_a_chapter_waits_for_those_it_names(tmp_path):
    note = f"import pathlib, time\nnote = pathlib.Path({str(tmp_path / 'note')!r})\n"
    header = "# ---\n# jupyter:\n#   lifeboot: {after: [b]}\n# ---\n\n"
    first = chapter(tmp_path, "a", note + "print(note.exists())", header)
    second = chapter(tmp_path, "b", note + "time.sleep(0.5)\nprint(note.touch())")
    assert execute(first, second, jobs=2)[0][0] == "True\n"


def test_a_first_build_starts_with_the_slowest(tmp_path, monkeypatch):
    started = []
    monkeypatch.setattr(kernel, "ThreadPoolExecutor", lambda _: ThreadPoolExecutor(1))
    monkeypatch.setattr(execution, "_run", lambda chapter, *_: started.append(chapter.page.name))
    chapters = [execution.Chapter(chapter(tmp_path, name, "pass"), {}) for name in "abc"]
    execution.execute_chapters(chapters, 1, {}, print, slowest=["c", "b"])
    assert started == ["c", "b", "a"]


def test_no_more_chapters_run_at_once_than_were_asked_for(tmp_path):
    code = "import time\nstart = time.time()\ntime.sleep(1)\nprint(start, time.time())"
    texts, _ = execute(chapter(tmp_path, "a", code), chapter(tmp_path, "b", code))
    first, second = sorted(list(map(float, text.split())) for text in texts)
    assert first[1] < second[0]


def test_chapters_that_wait_for_each_other_are_named(tmp_path):
    header = "# ---\n# jupyter:\n#   lifeboot: {{after: [{}]}}\n# ---\n\n".format
    with pytest.raises(DataError, match=r"wait for another of them: (a, b|b, a)\."):
        execute(chapter(tmp_path, "a", "1", header("b")), chapter(tmp_path, "b", "1", header("a")))


def test_two_pages_may_not_set_one_label(book):
    check_labels(Book(book).pages)
    edit(book / "book/notes.md", "# ", "(first-cdf)=\n# ")
    with pytest.raises(DataError, match="first and book/notes both set the label first-cdf"):
        check_labels(Book(book).pages)


def test_failures_name_chapter_and_cell(tmp_path):
    pages = [
        chapter(tmp_path, "a", "1 / 0"),
        chapter(tmp_path, "b", "import warnings\nwarnings.warn('Careful')"),
        chapter(tmp_path, "c", "import os\nos._exit(1)"),
    ]
    with pytest.raises(DataError) as error:
        execute(*pages, jobs=2)
    assert "a, cell 2 (`1 / 0`): ZeroDivisionError" in str(error.value)
    assert "b, cell 2 (`import warnings`) wrote a warning: UserWarning: Careful" in str(error.value)
    assert "c: Python stopped" in str(error.value)


@pytest.mark.parametrize("command", [["build", "--only"], ["run"]])
def test_an_interrupt_ends_the_kernel(book, tmp_path, command):
    note = tmp_path / "pid"
    code = f"import os, time\nos.symlink(str(os.getpid()), {str(note)!r})\ntime.sleep(600)"
    chapter(book / "notebooks", "first", code)
    # A test runner started in the background may have inherited an ignored SIGINT.
    script = (
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "from lifeboot.cli import main; sys.exit(main())"
    )
    arguments = [sys.executable, "-c", script, *command, "first", "--book", str(book)]
    with subprocess.Popen(arguments, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        while not note.is_symlink() and process.poll() is None:
            time.sleep(0.05)
        kernel = psutil.Process(int(str(note.readlink())))
        process.send_signal(2)
        assert process.communicate(timeout=120)[1] == "lifeboot: interrupted.\n"
    assert process.returncode == 130
    assert not kernel.is_running() or kernel.status() == psutil.STATUS_ZOMBIE
    assert not (tmp_path / "_build").exists()
