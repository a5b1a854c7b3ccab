"""The back matter, the floats and the figures for slides, on one build of a small book."""

import csv
import re
import shutil
import subprocess

import numpy as np
import pytest
from bs4 import BeautifulSoup
from docutils import nodes
from PIL import Image

from lifeboot.cli import main
from lifeboot.publish import pdf
from lifeboot.publish.book import Book
from lifeboot.publish.extension import passages, subjects

CHAPTER = r"""# %% [markdown]
# (long)=
# # Long things
#
# A **pivot** helps. **Interval reliability** is a share of an interval, and **close** is close.
#
# **A bold sentence is no term.** See {ref}`first`, {numref}`notes` and {ref}`long-fans`.

# %% tags=["remove-input"]
import pandas as pd

from lifeboot.display import show_live, show_table

show_table(pd.DataFrame({"row": range(7000, 7020)}), "Many rows.", fold=True)
show_table(pd.DataFrame({"row": [1, 2]}), "Few rows.")
rates = pd.DataFrame({"n": [1, 2, 1, 2], "law": list("aabb"), "rate": [1, 2, 3, 4]})
show_live(rates, r"Rates of $\theta$.", "A line.", x="n", y="rate", marks="line", controls=["law"])

# %% [markdown]
# (long-fans)=
# ## The fans
#
# ```{exercise}
# :label: long-sum
# Add them.
# ```

# %% [markdown] tags=["solution"]
# ```{solution} long-sum
# The **plugh** is
#
# $$ s = 3 $$ (long-three)
# ```

# %% [markdown]
# $$ t = 4 $$ (long-four)
#
# So {eq}`long-four` ends the chapter.
"""
PRIMER = """# ---
# jupyter:
#   lifeboot:
#     needs: [first, long]
# ---

# %% [markdown]
# (primer)=
# # A way in
#
# $$ u = 5 $$ (primer-five)

# %% [markdown] tags=["web-only"]
# (primer-detail)=
# ## A referee's detail
#
# A **quibble** is unprinted.

# %% tags=["web-only"]
import pandas as pd

from lifeboot.display import show_table

print("unprinted" + " output")
show_table(pd.DataFrame({"row": [1]}), "An unprinted table.")

# %% [markdown]
# So {eq}`primer-five` is printed.
#
# ```{exercise}
# :label: primer-try
# Try it.
# ```

# %% [markdown] tags=["solution"]
# ```{solution} primer-try
# It was tried.
# ```
"""
GLOSSARY = r"""# Glossary

```{glossary}
Pivot
  It turns. {numref}`long`.
```

```{api} lifeboot.interval
Interval
```

```{raw} latex
\clearpage Top.\par\vspace*{570pt} Foot.\par
```

```{admonition} Pushed over
"""
GLOSSARY += "Still visible. " * 24 + "\n```\n"
INDEX = """# Index

```{subject-index}
- close
data sets / generator fans = fan
```
"""


@pytest.fixture(scope="module")
def out(copy_book, tmp_path_factory):
    folder = tmp_path_factory.mktemp("printed")
    book = copy_book(folder / "source", "primer", "long")
    (book / "notebooks/primer.py").write_text(PRIMER)
    (book / "notebooks/long.py").write_text(CHAPTER)
    (book / "book/index.md").write_text(INDEX)
    (book / "book/glossary.md").write_text(GLOSSARY)
    with (book / "_toc.yml").open("a") as toc:
        toc.write("      - file: book/glossary\n      - file: book/index\n")
    typeset = pdf.typeset

    def keep_source(latex):
        shutil.copy(latex / "book.tex", folder)
        return typeset(latex)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pdf, "typeset", keep_source)
        patch.setenv("LIFEBOOT_CACHE", str(folder / "cache"))
        places = ["--book", str(book), "--out", str(folder / "out")]
        assert main(["build", "--profile", "quick", "--pdf", "--jobs", "2", *places]) == 0
    return folder / "out"


@pytest.fixture(scope="module")
def printed(out):
    """The text of each page of the PDF, by its printed number."""
    if not (pdf.tex_is_installed() and shutil.which("pdftotext")):
        pytest.skip("XeLaTeX or pdftotext is not installed")
    text = subprocess.check_output(["pdftotext", out / "book.pdf", "-"], encoding="utf-8")
    return dict(enumerate((" ".join(page.split()) for page in text.split("\f")[2:]), start=1))


def page_of(printed, text):
    (number,) = (number for number, page in printed.items() if text in page)
    return number


def web_page(out, name):
    return BeautifulSoup((out / "html" / f"{name}.html").read_text("utf-8"), "html.parser").article


def test_solutions_are_at_the_back_and_linked_both_ways(printed, out):
    exercise, solution = page_of(printed, "Add them."), page_of(printed, "plugh")
    assert solution > page_of(printed, "Appendix A Notes")
    assert f"Solution on page {solution}" in printed[exercise]
    assert f"Exercise on page {exercise}" in printed[solution]
    assert "plugh" in web_page(out, "notebooks/long").select_one(".solution").get_text()


def test_what_moves_keeps_the_number_it_has_on_the_web(printed):
    text, back = page_of(printed, "Few rows."), page_of(printed, "7019")
    assert back > page_of(printed, "plugh")
    assert f"Table 3.1 is long, and is printed on page {back}." in printed[text]
    assert re.search(rf"Table 3.1 Many rows. \(From page {text}", printed[back])
    assert "Table 3.2 Few rows." in printed[text]
    assert "(3.1)" in printed[page_of(printed, "plugh")]
    assert printed[page_of(printed, "ends the chapter")].count("(3.2)") == 2


def test_the_primer_has_no_number_and_its_detail_stays_on_the_web(printed, out):
    page = web_page(out, "notebooks/primer")
    assert page.h1.get_text().startswith("A way in")
    for words in ("So (P.1) is", "Exercise P.1", "referee", "unprinted output"):
        assert words in " ".join(page.get_text().split())
    assert "Exercise P.1" in printed[page_of(printed, "So (P.1) is printed")]
    assert page_of(printed, "It was tried") > page_of(printed, "Appendix A Notes")
    assert "Table P.1 is in the web edition." in printed[page_of(printed, "So (P.1) is printed")]
    assert not re.search("referee|unprinted|quibble", " ".join(printed.values()))
    assert Book(out.parent / "source").chapter("primer").needs == ("first", "long")


def test_figures_and_tables_float_in_the_chapters_only(printed, out):
    source = (out.parent / "book.tex").read_text("utf-8")
    floats = re.findall(r"begin\{lifebootfloatingtable\}.*?caption\{(.*?)\}", source, re.S)
    assert floats == ["Lengths.", "Few rows."]
    assert source.count(r"\begin{figure}[htbp]") == 2


def test_a_numbered_equation_stays_in_its_paragraph(printed, out):
    source = (out.parent / "book.tex").read_text("utf-8")
    assert re.search(r"\S\n\\lifebootnumber\{equation\}\{3.1\}\s?\\begin\{equation\}", source)


@pytest.mark.parametrize(("moved", "passes"), [("unprinted", 2), ("printed", 3)])
def test_tex_runs_again_only_if_a_printed_page_number_moves(tmp_path, monkeypatch, moved, passes):
    runs = []

    def xelatex(command, **_):
        pages = {"printed": 1, "unprinted": 1} | {moved: 2 if runs else 1}
        labels = (rf"\newlabel{{{name}}}{{{{}}{{{page}}}}}" for name, page in pages.items())
        (tmp_path / "book.aux").write_text("\n".join(labels))
        warning = "LaTeX Warning: Reference `printed' on page 1 undefined on input line 1."
        (tmp_path / "book.log").write_text("" if runs else warning)
        runs.append(command)
        return subprocess.CompletedProcess(command, 0)

    (tmp_path / "book.tex").touch()
    monkeypatch.setattr(subprocess, "run", xelatex)
    pdf.typeset(tmp_path)
    assert len(runs) == passes


def test_printed_references_say_where_to_turn(printed, out):
    fans = page_of(printed, "The fans Exercise")
    assert page_of(printed, f"See Chapter 1, Appendix A and “The fans” on page {fans}.")
    words = " ".join(web_page(out, "notebooks/long").get_text().split())
    assert "See The first chapter, Appendix A and The fans." in words


def test_the_index_leads_to_the_passage(out):
    lines = web_page(out, "book/index").select(".subject-index p")
    expected = ["data sets", "generator fans, 3", "interval reliability, 3", "pivot, 3"]
    assert [line.get_text() for line in lines] == expected
    assert [bool(line.strong) for line in lines] == [False, False, True, True]
    page, anchor = lines[-1].a["href"].split("#")
    assert page == "../notebooks/long.html"
    assert web_page(out, "notebooks/long").find(id=anchor).get_text().startswith("A pivot helps")


def test_the_printed_index_gives_pages(printed):
    assert page_of(printed, f"pivot, {page_of(printed, 'A pivot helps')}")
    assert page_of(printed, f"generator fans, {page_of(printed, 'The fans Exercise')}")


def test_the_glossary_leads_to_the_passage(printed, out):
    link = web_page(out, "book/glossary").select_one(".glossary dd a")
    passage = web_page(out, "notebooks/long").find(id=link["href"].partition("#")[2])
    assert passage.get_text().startswith("A pivot helps")
    assert page_of(printed, f"It turns. Chapter 3, p. {page_of(printed, 'A pivot helps')}.")


def test_the_reference_is_whole_on_the_web_and_brief_in_print(printed, out):
    text = " ".join(web_page(out, "book/glossary").get_text().split())
    assert re.search(r"low, high \(.*?\) – The limits", text)
    assert "The limits" not in printed[page_of(printed, "class lifeboot.Interval")]


def test_parameters_stand_at_the_end_and_the_contents_list_sections(printed, out):
    assert web_page(out, "notebooks/first").select("h2")[-1].get_text().startswith("Run it")
    text = " ".join(printed.values())
    assert text.index("Find the median") < text.index("ran with level = 0.95; sizes = [5, 10]")
    assert not re.search("Range|lifeboot run", text)
    contents = subprocess.check_output(["pdftotext", "-l", "2", out / "book.pdf", "-"], text=True)
    assert f"The fans {page_of(printed, 'The fans Exercise')}" in " ".join(contents.split())


def test_a_box_that_is_pushed_to_the_next_page_keeps_its_ink(printed, out, tmp_path):
    page = page_of(printed, "Still visible.")
    assert page == page_of(printed, "Foot.") + 1
    options = ["-gray", "-r", "50", "-singlefile", "-f", str(page + 2)]
    subprocess.run(["pdftoppm", *options, out / "book.pdf", tmp_path / "page"], check=True)
    assert (np.asarray(Image.open(tmp_path / "page.pgm")) < 200).sum() > 1000


def test_every_figure_is_a_numbered_file(out):
    with (out / "figures/captions.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [(row["file"], row["caption"]) for row in rows] == [
        ("figure-1.1.png", "Sizes $n$."),
        ("figure-3.1.png", r"Rates of $\theta$."),
    ]
    for row, name in zip(rows, ["first", "long"], strict=True):
        figure = web_page(out, f"notebooks/{name}").figure
        assert figure.figcaption.get_text().strip().startswith(row["figure"])
        shown = out / "html/notebooks" / figure.img["src"]
        assert (out / "figures" / row["file"]).read_bytes() == shown.read_bytes()


def passage(chapter, anchor, text, *bold, heading=False):
    return passages.Passage(chapter, anchor, text, list(bold), [text] if heading else [], heading)


def test_the_index_has_definitions_and_headings_but_no_mentions():
    book = [
        passage("a", "section", "Wald’s intervals", heading=True),
        passage("a", "definition", "a Wald interval", "Wald interval"),
        passage("b", "mentions", "Wald interval, " * 9),
        passage("c", "heading", "The Wald-interval", heading=True),
        passage("d", "double", "The double bootstrap", heading=True),
        passage("e", "bootstrap", "the bootstrap", "bootstrap"),
    ]
    lines = ["bootstrap / double = double bootstrap", "$r^*$ = nowhere"]
    index = subjects.compile_index(book, subjects.read_vocabulary(lines, book))
    assert [(entry, [p.anchor for p in found]) for entry, found in index.items()] == [
        ("bootstrap", ["bootstrap"]),
        ("bootstrap / double", ["double"]),
        ("Wald interval", ["definition", "heading"]),
    ]


@pytest.mark.parametrize(
    ("before", "bold", "after", "expected"),
    [
        ("", "Student’s interval", " makes one change.", "Student’s interval"),
        ("", "Step one", ": draw.", None),
        ("", "Use the ratio", " It is better.", None),
        ("It is ", "$r^*$", ".", "r*"),
        ("It is ", "0.95", ".", None),
    ],
)
def test_what_counts_as_a_term(before, bold, after, expected):
    strong = nodes.strong(text=bold)
    nodes.paragraph("", before, strong, nodes.Text(after))
    assert passages._term(strong, " a student ") == expected
