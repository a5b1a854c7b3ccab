import string

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it.renderer import RendererHTML
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.mdit import create_md_parser

from lifeboot.display import page
from lifeboot.errors import DataError

EXTENSIONS = {"amsmath", "colon_fence", "deflist", "dollarmath"}
MYST = create_md_parser(MdParserConfig(enable_extensions=EXTENSIONS), RendererHTML)


def cells(frame, **options):
    """Return the inline tokens of each cell, as MyST parses the table that a notebook is sent."""
    shown = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(page, "_in_notebook", lambda: True)
        patch.setattr(page, "_display", lambda data, metadata: shown.append(data["text/markdown"]))
        page.show_table(frame, "Caption.", **options)
    inline = [token.children for token in MYST.parse(shown[0]) if token.type == "inline"]
    return [[(token.type, token.content) for token in cell] for cell in inline[1:]]


@given(st.text(string.punctuation + "ab1 \n", min_size=1).filter(str.strip))
@example("<script>alert(1)</script> $x$ {ref}`a` [a](b) \\input{c} &amp; \\| d\\")
def test_escaped_text_stays_text(text):
    expected = [("text", " ".join(text.split()))]
    (paragraph,) = (token for token in MYST.parse(page.escape(text)) if token.type == "inline")
    assert [(token.type, token.content) for token in paragraph.children] == expected
    assert cells(pd.DataFrame({page.escape(text): [page.escape(text)]})) == [expected] * 2


@pytest.mark.parametrize(
    ("values", "spec", "expected"),
    [
        ([0.95, np.inf, -np.inf, np.nan], ".3f", ["0.950", "∞", "−∞", "—"]),
        ([1000, None], ",d", ["1,000", "—"]),
        ([-0.0001], ".2f", ["0.00"]),
        ([-0.5, -1e-9], ".2g", ["−0.5", "−1e-09"]),
        (
            ["-2.7 to -0.29", "B-10", "$x = -1$", "`a -1`"],
            None,
            ["−2.7 to −0.29", "B-10", "x = -1", "a -1"],
        ),
        ([0.5, "exact"], ".1%", ["50.0%", "exact"]),
        ([2], lambda value: f"{value} h", ["2 h"]),
        ([0.123456, 0.9], None, ["0.1235", "0.9000"]),
        ([1.0, 10.0, 100.0], None, ["1", "10", "100"]),
        ([1e-9, 12345.6], None, ["1e-09", "12346"]),
        ([True, False], None, ["yes", "no"]),
    ],
)
def test_cells_are_formatted(values, spec, expected):
    formats = {"x": spec} if spec else None
    shown = cells(pd.DataFrame({"x": values}), formats=formats)
    assert [cell[0][1] for cell in shown[1:]] == expected


def test_maths_may_hold_a_bar():
    assert cells(pd.DataFrame({"$|z|$": [1]}))[0] == [("math_inline", r"\vert{}z\vert{}")]


def test_a_format_for_no_column_is_refused():
    with pytest.raises(DataError, match="Did you mean 'coverage'"):
        page.show_table(pd.DataFrame({"coverage": [1]}), "", formats={"coverag": ".3f"})


def test_a_script_prints_plain_text(capsys):
    page.say(f"Read {page.escape('my_file.csv')}.")
    assert capsys.readouterr().out == "Read my_file.csv.\n\n"


def test_prose_has_minus_signs_but_for_maths_code_and_a_users_text(capsys):
    kept = f"$$a = -1$$, ``-2``, {page.escape('$ -3')}, 4-5"
    page.say(f"{kept}: -0.5 (-1 to 0)")
    assert capsys.readouterr().out == "$$a = -1$$, ``-2``, $ -3, 4-5: −0.5 (−1 to 0)\n\n"
