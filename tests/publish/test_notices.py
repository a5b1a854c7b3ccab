import importlib.util
import re
import shlex
import subprocess

import pytest

from lifeboot.errors import DataError
from lifeboot.publish.book import Book, Run
from lifeboot.publish.notices import changes_notice, mark_defaults, shell_word
from lifeboot.publish.parameters import resolve
from lifeboot.publish.plain import Rewriter
from lifeboot.publish.repository import Repository


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("-0.5", "-0.5"),
        ("[20, 40]", '"[20, 40]"'),
        ("a,b", '"a,b"'),
        ("Bob's fans & pumps.csv", '"Bob\'s fans & pumps.csv"'),
        ("", '""'),
    ],
)
def test_usual_words_are_quoted_alike_for_every_shell(word, expected):
    assert shell_word(word, windows=True) == shell_word(word, windows=False) == expected
    assert shlex.split(expected) == [word]


@pytest.mark.parametrize(
    ("word", "for_cmd"),
    [
        ("$5 cost", '"$5 cost"'),
        ('3" pipe', '"3"" pipe"'),
        ("a%b%", '"a"^%"b"^%""'),
        ("a\\", '"a\\\\"'),
    ],
)
def test_awkward_words_are_quoted_for_the_system(word, for_cmd):
    assert shell_word(word, windows=True) == for_cmd
    assert shlex.split(shell_word(word, windows=False)) == [word]


def test_the_profiles_own_values_are_no_changes(book):
    page = Book(book).chapter("first")
    for overrides, changed in (({}, []), ({"replications": 1000}, []), ({"level": 0.9}, ["level"])):
        values = resolve(page.parameters, overrides, "quick")
        assert re.findall(r"`(\w+)`:", changes_notice(Run(page, values, "quick"))) == changed


def test_the_mark_leaves_headings_and_the_ends_of_a_solution_outside():
    code, start = "```python\n# a comment\n```", "```{solution-start} a\n```"
    marked = mark_defaults(f"(label)=\n## Advice\n\nOne.\n\n{code}\n{start}\nTwo.")
    assert marked.split("`" * 7)[::2] == ["(label)=\n## Advice\n\n", f"\n\n{start}\n\n", ""]
    assert f"One.\n\n{code}" in marked


@pytest.mark.parametrize(
    ("myst", "plain"),
    [
        ("Write ``{eq}`first-cdf` ``.", "Write ``{eq}`first-cdf` ``."),
        ("```text\n(a)=\n{ref}`first`\n```", "```text\n(a)=\n{ref}`first`\n```"),
        ("See {ref}`the\nlast <summary>`.\n\n% A comment", "See the last."),
        ("| a | b |\n|-|-|\n| {eq}`first-cdf` | {numref}`first` |", "| (1.1) | Chapter 1 |"),
        ("1. Step\n\n   ```{admonition} Mind\n   {eq}`first-cdf`\n   ```", "   >\n   > (1.1)"),
        ("~~~{exercise}\n---\nlabel: first-median\n---\nDo.\n~~~", "### Exercise 1.1\n\nDo."),
    ],
)
def test_plain_markdown_reads_myst_as_sphinx_does(book, myst, plain):
    assert Rewriter(Book(book), Book(book).chapter("first")).rewrite(myst).endswith(plain)


@pytest.mark.parametrize(
    "url",
    [
        "",
        "git@github.com:owner/name.git",
        "https://user:secret@github.com/owner/name",
        "https://github.com/owner/name/tree/main",
        'https://github.com/owner/na"me',
    ],
)
def test_an_address_that_cannot_be_published_is_refused(url):
    with pytest.raises(DataError, match="public address") as error:
        Repository.parse(url, "gh-pages")
    assert "secret" not in str(error.value)


def test_another_host_gets_binder_alone():
    buttons = Repository.parse("https://example.org/group/sub/name/", "site").buttons("a.ipynb")
    source = "https%3A%2F%2Fexample.org%2Fgroup%2Fsub%2Fname.git"
    assert buttons == {
        "Binder": f"https://mybinder.org/v2/git/{source}/site?urlpath=lab/tree/a.ipynb"
    }


def test_the_first_cell_installs_only_what_is_missing(monkeypatch):
    repository, calls = Repository.parse("https://example.org/owner/name", "site"), []
    monkeypatch.setattr(subprocess, "run", lambda command, **_: calls.append(command[2:]))
    exec(repository.install_cell().source, {})
    assert not calls
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    exec(repository.install_cell().source, {})
    assert calls == [["pip", "install", "--quiet", repository.requirement]]
