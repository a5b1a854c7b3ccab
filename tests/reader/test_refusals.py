"""Bad and ambiguous files are refused by row and value, and every skipped row is reported."""

import shlex
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest

import lifeboot as lb
from lifeboot.errors import spell, spell_options
from lifeboot.reader.options import from_parameters
from lifeboot.reader.table import files, read_table, workbook
from lifeboot.text import csv_text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("\n , \n", "empty"),
        ("hours\n", "no data"),
        ("hours\n1\n.\n2\n", "row 3"),
        ("hours\n1\n1.2.3\n2\n", "row 3"),
        ("installed,removed\n43479,44247\n44300,44367\n", "origin='installed', column='removed'"),
        ("hours\n5\n-6\n7\n-8\n", "negative, but row 3.* write \\+ after"),
        ("hours\n5\n6*\n7\n", "row 3.* censored time as 850"),
        ("hours,survivors\n10,18\n20,15\n40,11\n", "add a row with time 0"),
        ("age,at risk,deaths\n0,20,2\n10,18,3\n20,15,4\n", "timing='next'"),
        ("age,rfstime,status\n61,500,1\n48,700,0\n", '"rfstime" and column "age"'),
        ("hours\n1\nabc\n3\n", r'row 3 of column "hours" has "abc"'),
        ("hours\nabc\n2\n3\n", r'row 2 .*"abc"'),
        ("x\nn/a\n2\n3\n", r'row 2 .*"n/a"'),
        ("nan\n2\n3\n", r'row 1 .*"nan"'),
        ("5\nabc\n2\n3\n", r'row 2 .*"abc"'),
        ("hours\n1\n2\nabc\n", r'row 4 .*"abc"'),
        ("hours\n1\n\ninf\n", r'row 4 .*"inf"'),
        ("hours\n1\n1e999\n", r'row 3 .*"1e999"'),
        ("hours\n1\n1_000\n", r'row 3 .*"1_000"'),
        ("hours\n1\n#N/A\n2\n", r'row 3 .*"#N/A"'),
        ("hours\n12 h\n15 h\n", r'Row 2 .*"h"'),
        ("12 h\n15 min\n", "share one unit"),
        ("Failure time Status\n5 1\n6 0\n", "more words than"),
        ("id,hours\n1,a\n2,b\n3,c\n", r'row 2 .*"a"'),
        ("t,failed\nabc,yes\n2,no\n3,yes\n", r'row 2 .*"abc"'),
        ("hours;failed\n1.5;1\n2,5;0\n", "mixed: row 3 .* row 2"),
        ("hours,failed\n5,1\n1,034,1\n", "Row 3 has more cells"),
        ("hours,failed\n5,1\n6,maybe\n7,0\n", r'Row 3 .*"maybe"'),
        ("hours,failed\n5,1\n6\n7,0\n", "Row 3 .*no status"),
        ("hours,failed\n5,\n6,\n", "Row 2 .*no status"),
        ("hours,failed\n5,1\n6,2\n7,0\n", r'Row 3 .*"2"'),
        ("hours,status\n5,1\n6,2\n7,2\n", r'Row 3 .*"2"'),
        ('hours,note\n5,"open\n6,x\n7,y\n', "Row 2 opens a quotation mark"),
        ("time,count\n10,3\n20,-1\ninf,2\n", r'row 3 .*"-1"'),
        ("time,count\n20,3\n10,1\ninf,2\n", "must increase, but row 3"),
        ("time,failures,survivors\n10,3,17\n20,1,10\n", "row 3.*does not fall"),
        ("id,hours,status\na,NaN,failed\nb,5,running\nc,6,failed\n", r'row 2 .*"NaN"'),
        ("id,hours,status\na,#VALUE!,failed\nb,n/a,failed\nc,5,running\nd,6,failed\n", "row 2"),
        ("site,Mrev,status\nMill,tbd,failed\nMill,5,running\nDock,6,failed\n", "row 2 .*tbd"),
        ("hours,site\nunknown,Mill\n5,Mill\n6,Dock\n", r'row 2 .*"unknown"'),
        ("x,y\n5,failed\nNaN,failed\n6,running\n7,failed\n", r'row 3 .*"NaN"'),
        ("n/a,failed\n5,running\n6,failed\n", r'row 1 .*"n/a"'),
        ("hours,failed\n5,1\n,0\n7,1\n", "did not fail needs its time, but row 3"),
        ("hours,note\n5,\n,still running\n7,\n", "did not fail needs its time, but row 3"),
        ("hours,failed\n5+,1\n7,0\n", "agree with its status .* row 2"),
        ("hours,failed\n0,0\n0,0\n", "Every unit is censored at time 0"),
        ("time,failed,entry\n5,1,6\n7,0,1\n9,1,3\n", 'before it leaves, but row 2 .*"6"'),
        ("time,failed,entry\n5,1,5\n7,0,1\n", "before it fails, but row 2"),
        ("time,failed,entry\n5,1,0\n7,0,\n9,1,2\n", "needs its age at entry, but row 3"),
        ("time,failed,right truncation\n5,1,9\n7,1,9\n", "right truncation"),
        ("left,right\n1,2\n1,3\n2,4\n3,5\n9,7\n", "cannot end before .* row 6"),
        ("left,right\n1,2\n*,*\n3,4\n", "at least one end, but row 3"),
        ("hours,cens\n5,interval\n7,right\n", "both its ends"),
        ("duration\n30:45:00\n12.5\n31:00:00\n", 'one form.* row 3 .*"12.5"'),
        ("installed,removed\n2021-01-01,2021-02-30\n2021-01-01,2021-03-01\n", "date .* row 2"),
        ("installed,removed\n2021-05-01,2021-02-03\n2021-01-01,2021-03-01\n", "before .* row 2"),
        ("installed,removed\n13/01/2021,02/14/2021\n", "mix two orders"),
        ("hours,failed\n,1\n,0\n", "nothing in|no lifetimes"),
        ("hours,failed,count\n5,1,0\n7,0,0\n", "Every count is zero"),
        ("hours,failed,truncated\n5,1,1\n7,0,0\n", "needs each unit's entry age"),
        ("hours,on test,failed,survivors\n10,20,2,17\n", "survivors is unclear"),
        ("hours,at risk,failed,joined\n10,20,2,0\n20,18,3,5\n", "join late"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as xlsx"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
    ],
)
def test_bad_file(save, content, message):
    with pytest.raises(lb.DataError, match=rf"data\.csv: .*{message}"):
        lb.read(save(content))


@pytest.mark.parametrize(
    ("content", "option", "value", "times"),
    [
        ("a,b\n5,7\n6,9\n", "column", "B", [7, 9]),
        ("5.5,7\n6,9\n", "column", 2, [7, 9]),
        ("hours,cycles\n5,7\n6,9\n", "column", "cycles", [7, 9]),
        ('x\n"1,234"\n"2,345"\n', "decimal", ".", [1234, 2345]),
        ("x\n1,234\n2,345\n", "decimal", ",", [1.234, 2.345]),
        ("1,234\n2,345\n", "decimal", ".", [1234, 2345]),
        ("17,88\n28,92\n", "decimal", ",", [17.88, 28.92]),
        ("x\n412\n1.034\n", "decimal", ",", [412, 1034]),
        ("id;x\na;1.234\nb;2.345\n", "decimal", ".", [1.234, 2.345]),
        ("412 655\n790 812\n", "delimiter", "none", [412655, 790812]),
        ("hours,line\n5,1\n6,0\n", "ignore", "line", [5, 6]),
        ("hours,a,b\n5,1,0\n6,0,1\n", "status", "none", [5, 6]),
        ("hours,cens\n5,1\n6,0\n", "status", "cens", [5]),
        ("hours,cens\n5,1\n6,0\n", "censored", "cens", [6]),
        ("hours,failed,event\n5,1,0\n6,0,1\n", "status", "event", [6]),
        ("hours,n\n5,4\n6,3\n", "counts", "none", [5, 6]),
        ("days,fail\n186,5\n606,16\n", "survivors", 73, [186, 606]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*may have a bearing")
def test_ambiguity_names_the_option_that_settles_it(save, content, option, value, times):
    path = save(content)
    with pytest.raises(lb.DataError) as refusal:
        lb.read(path)
    assert f"--{option}" in spell(refusal.value, "shell")
    sample = lb.read(path, **{option: value}).sample
    found = getattr(sample, "times", sample)
    assert found[getattr(sample, "failed", slice(None))].tolist() == times


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"failed_value": "waer"}, 'No row of column "mode" has "waer"'),
        ({"failed_value": "wear", "censored_value": "wear"}, "both failed and censored"),
        ({"failed_value": "wear", "censored_value": "none"}, 'Row 4 .*"crack"'),
        ({"failed_value": "wear", "status": "none"}, "need a status column"),
        ({"status": "mode", "ignore": "mode"}, "two roles"),
        ({"ignore": "mode", "end": "hours"}, "end goes with a start"),
        ({"ignore": "mode", "as_of": "2021-01-01"}, "goes with dates"),
        ({"ignore": "mode", "timing": "inspections"}, "goes with counts"),
        ({"withdrawn": "mode"}, "No layout of this file"),
        ({"status": "mode", "censored": "mode"}, "not both"),
        ({"sheet": "A"}, "this is a text file"),
        ({"timing": "exactly"}, "Did you mean 'exact'"),
        ({"dates": "ymd"}, "Choose from: dmy, mdy"),
        ({"keep": "lot"}, 'no column "lot"'),
    ],
)
def test_bad_options(save, options, message):
    with pytest.raises(lb.DataError, match=message):
        lb.read(save("hours,mode\n5,wear\n6,none\n7,crack\n"), **options)


def test_an_unknown_code_is_not_taken_for_a_survivor(save):
    with pytest.raises(lb.DataError, match=r"Row 4 .* no status"):
        lb.read(save("time,status\n5,2\n6,1\n7,NA\n"), failed_value=2)


def test_hints_are_spelt_for_python_and_the_report(save):
    path = save('hours,Failure mode\n5,"wear, inner"\n6,none\n7,crack\n')
    with pytest.raises(lb.DataError) as refusal:
        lb.read(path)
    assert "status='Failure mode', failed_value=['crack', 'wear, inner']" in str(refusal.value)
    typed = shlex.split(spell_options(refusal.value.message.remedies[0].options, "report"))
    assert typed[::3] == ["-p", "-p"]
    keywords = from_parameters(sheet="", **dict(zip(typed[1::3], typed[2::3], strict=True)))
    assert lb.read(path, **keywords).sample.failed.tolist() == [True, False, True]


@pytest.mark.parametrize("word", ["censored", "running", "living", "runout"])
@pytest.mark.parametrize("options", [{"status": "none"}, {"ignore": "note"}])
def test_none_censored_is_never_said_beside_a_survivor(save, word, options):
    reading = lb.read(save(f"hours,note\n5,{word}\n6,x\n"), **options)
    assert "2 lifetimes, all taken as failures" in str(reading)


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([["hours"], [5], ["=A2*2"], [7]], "A3"),
        ([["x"], ["=1+4"], ["=A2*2"]], "A2"),
        ([["load", "hours"], [5, "=A2*2"], [7, "=A3*2"]], "B2"),
        ([["hours", "censored"], [5, "=A2>6"], [7, "=A3>6"]], "B2"),
    ],
)
def test_formula_with_no_stored_value(tmp_path, rows, cell):
    with pytest.raises(lb.DataError, match=f"Cell {cell} has a formula with no stored value"):
        lb.read(save_sheet(tmp_path, rows))


def test_formulas_that_do_not_matter(tmp_path):
    rows = [["id", "hours", "cost"], ["a", 5, "=B2*2"], ["b", 7, "=B3*2"], ["Total", "=B2+B3"]]
    assert lb.read(save_sheet(tmp_path, rows)).sample.tolist() == [5, 7]


def save_sheet(folder, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(folder / "a.xlsx")
    return folder / "a.xlsx"


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(lb.DataError, match=r"nothing\.csv: There is no such file"):
        lb.read(tmp_path / "nothing.csv")
    with pytest.raises(lb.DataError, match="cannot be read"):
        lb.read(tmp_path)


def test_every_row_is_accounted_for(save):
    path = save("Rig 7\nunit,hours,load\nA,5,1.5\n\nB,,2\n# moved\nC,7,2\nTotal,12,\n")
    with pytest.warns(lb.ResultWarning, match="row 5: no lifetime"):
        reading = lb.read(path)
    assert (reading.column, reading.rows_used) == ("hours", 2)
    assert sorted(row for rows in reading.skipped.values() for row in rows) == [1, 4, 5, 6, 8]
    for text in ('2 rows of column "hours"', "row 8: a total", 'column "load"'):
        assert text in str(reading)


def test_range_check_names_rows_of_the_file(save):
    reading = lb.read(save("Title\nhours\n3\n\n0\n-2\n"))
    with pytest.raises(lb.DataError, match=r"row 5 .* has 0\. See also row 6"):
        reading.check_range(0, np.inf, "Lifetimes must be positive")


def test_quantities_repeat_rows(save):
    sample = lb.read(save("time,state,quantity\n35,F,1\n500,S,3\n")).sample
    assert sample.times.tolist() == [35, 500, 500, 500]
    assert sample.failed.tolist() == [True, False, False, False]


def test_file_too_large_is_refused(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(files.MAX_BYTES + 1)
    with pytest.raises(lb.DataError, match="100 MB"):
        lb.read(path)


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        ("1\n" * 2_100_000, "rows"),
        ("1," * 30_000, "columns"),
        ("x\n" + "1\n" * 2000 + "," * 15_000, "cells"),
    ],
    ids=["rows", "columns", "cells"],
)
def test_table_too_large(save, content, unit):
    with pytest.raises(lb.DataError, match=f"{unit}, which is the limit"):
        lb.read(save(content), delimiter=",")


def test_workbook_is_measured_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_BYTES", 10**6)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 2 * 10**6)
    with pytest.raises(lb.DataError, match="Unpacked"):
        lb.read(tmp_path / "a.xlsx")


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_table_of_text(save, delimiter):
    content = "Class of 2026\n\nID,Name\n007,Student 1\nb12,Max\n".replace(",", delimiter)
    table = read_table(save(content), header=True)
    assert table.columns[table.find("id")] == ["007", "b12"]
    assert table.columns[table.find("NAME")] == ["Student 1", "Max"]
    assert table.rows == [4, 5]


@pytest.mark.parametrize("cell", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\tx"])
def test_formulas_stay_text_in_csv(cell):
    assert csv_text(cell) == f"'{cell}"


@pytest.mark.parametrize("cell", ["-1.5", "a=b", ""])
def test_plain_cells_are_unchanged_in_csv(cell):
    assert csv_text(cell) == cell


def test_reader_loads_neither_pandas_nor_scipy():
    code = "import sys, lifeboot.data; print({'pandas', 'scipy', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
