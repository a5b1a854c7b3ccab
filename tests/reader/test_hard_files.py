"""Files that mislead a reader of headers alone, and others of each kind.

The numbers in `hard/` are made up. Its `expected.csv` has the Weibull fits that R gives.
"""
# ruff: noqa: E501

import csv
from pathlib import Path

import pytest
from pytest import approx

import lifeboot as lb
from lifeboot.cli import main
from lifeboot.samples import census

FOLDER = Path(__file__).parent / "hard"
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
#: How many questions a file raises. The first remedy of each is the right one.
ASKED = dict.fromkeys(["age_as_lifetime", "quantity_one_failure", "status_d_s"], 1)
ASKED |= {"interval_counts_named": 1, "day_numbers": 2}
REFUSED = "truntime_right.csv"


@pytest.fixture
def read(save):
    return lambda text, **options: lb.read(save(text.replace("|", "\n") + "\n"), **options)


@pytest.mark.parametrize(
    "case", [case for case in CASES if case["file"] != REFUSED], ids=lambda case: case["file"]
)
def test_right_value(case, follow, units):
    path, options = FOLDER / case["file"], {}
    for _ in range(ASKED.get(path.stem, 0)):
        with pytest.raises(lb.DataError) as refusal:
            lb.read(path, **options)
        options |= follow(refusal.value)
    reading = lb.read(path, **options)
    kinds = census(reading)
    failures = kinds["exact"] + kinds["left-censored"] + kinds["interval-censored"]
    assert (failures + kinds["right-censored"], failures) == (int(case["n"]), int(case["failures"]))
    assert units(lb.read(path, **reading.options)) == units(reading)
    if not failures:
        bound = lb.fit(reading, "weibull", shape=2).interval(
            "reliability", at=2000, level=0.9, side="lower"
        )
        assert bound.low == approx(0.950119, rel=1e-5)
        return
    known = {"shape": 1} if case["weibull_shape"] == "1" else {}
    expected = {name: float(case[f"weibull_{name}"]) for name in ("shape", "scale")}
    assert lb.fit(reading, "weibull", **known).params == approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        (FOLDER / REFUSED).read_text(),
        "hours,event,trunc|78,1,200|143,1,200|32,1,200",
        "hours,Truncation point|78,200|143,150",
    ],
)
def test_right_truncation_has_no_remedy(read, text):
    with pytest.raises(lb.DataError, match="right truncation") as refusal:
        read(text)
    assert refusal.value.message.remedies == ()


@pytest.mark.parametrize("name", ["age", "Age (years)", "patient_age", "years_employed"])
def test_an_age_needs_no_rival(read, name):
    rows = [(41, 118, 1), (73, 239, 1), (41, 441, 0), (59, 31, 1), (57, 67, 1)]
    text = f"{name},spell,died|" + "|".join(",".join(map(str, row)) for row in rows)
    with pytest.raises(lb.DataError) as refusal:
        read(text)
    assert refusal.value.message.remedies[0].options == {"column": "spell"}
    assert read(text, ignore="spell").column == name


@pytest.mark.parametrize(
    ("text", "n"),
    [
        ("hours,on test,failed|1000,45,0", 45),
        ("hours,sample size,failed|1000,45,1", 45),
        ("hours,passed,failed|2000,45,0", 45),
        ("batch,hours,tested,failed|1,500,77,0|2,1000,77,1|3,2000,77,0", 231),
        ("lot,hours,SS,rejects|A,500,77,0|B,1000,77,0|C,2000,77,0", 231),
        ("hours,tested,failed|500,77,0|1000,77,1|2000,76,0", 77),
        ("start,end,failures|0,100,0|100,200,1|200,300,1|300,inf,1", 3),
    ],
)
def test_ones_and_zeros_may_be_counts(read, text, n):
    assert read(text).sample.n == n


@pytest.mark.parametrize(
    ("text", "n"),
    [
        ("hours,n,failed|1000,45,1", 45),
        ("hours,DUTs,failures|2000,45,1|1000,50,0", 95),
        ("hours,tested,failed|500,80,0|1000,77,1|2000,40,0", 197),
        ("hours,quantity,failed|500,80,0|1000,77,1", 157),
        ("hours,tested,leakers|2000,45,3", 45),
    ],
)
def test_failures_among_many_are_asked_about(read, follow, text, n):
    with pytest.raises(lb.DataError) as refusal:
        read(text)
    assert read(text, **follow(refusal.value)).sample.n == n


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("load,hours|min,5|min,9|max,3|max,9", [5, 9, 3, 9]),
        ("supplier,hours|Shell,5|Total,9|Shell,7|Total,3", [5, 9, 7, 3]),
        ("unit,hours|a,5|b,9|c,7|Mean,7|Max,9|Min,5|Count,3|Std dev,2", [5, 9, 7]),
        ("unit,hours|a,5|b,9|Subtotal,14|c,7|d,3|Subtotal,10|Total,24", [5, 9, 7, 3]),
        ("unit,hours|a,5|b,9|c,7|Total,22", [5, 9, 7]),
        ("unit,hours,failed|a,5,1|b,9,1|Mean,6,", [5, 9]),
    ],
)
def test_a_summary_is_known_by_its_cells(read, text, times):
    assert read(text).sample.tolist() == times


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("group,hours|low,5|low,9|low,7|mean,3", "no such summary"),
        ("time,status|1,0|2,0|3,0|9,1|9,1|9,1|9,1", "share the last time.*censored='status'"),
        ("start,end|43100,43180|43030,43400|43200,43260", "origin='start'"),
        ("hours,units,fail|10,20,2|20,16,3|40,13,4", "timing='once'"),
        ("hours,number failed|100,0|200,1|300,0|400,1", "survivors="),
        ("failure time,censoring time,quantity|50,,2|,70,3|90,,2", "may count units"),
        ("days,died|0,1|0,0|0,1|5,1|9,0", "is 0 in 3 of 5 rows"),
    ],
)
def test_a_doubt_is_a_warning(read, text, words):
    with pytest.warns(lb.ResultWarning, match=words):
        assert len(read(text).doubts) == 1


def test_codes_and_row_names_are_no_counts(read):
    rows = (f"{2 * i + 1},{7 * i % 23 + 1},{i % 2},{i % 3 + 1}" for i in range(20))
    assert read("rownames,time,status,kind|" + "|".join(rows)).doubts == ()


@pytest.mark.parametrize(
    ("times", "step"), [("0|5|9", 1), ("0|1.5|3.2", 0.1), ("0|7|14|21|28|35|49|63|70", 7)]
)
def test_a_failure_at_zero_lies_within_one_step(read, times, step):
    sample = read(f"days|{times}").sample
    assert (sample.low[0], sample.high[0]) == (0, approx(step))


def test_zero_is_a_value_among_negative_ones(read):
    assert read("log hours|-1|0|2").sample.tolist() == [-1, 0, 2]


def test_meter_readings(read, follow):
    text = "km at install,km at removal,failed|12000,58000,1|3000,90000,0|40000,61000,1"
    with pytest.raises(lb.DataError) as refusal:
        read(text)
    reading = read(text, **follow(refusal.value, "difference"))
    assert (reading.sample.times.tolist(), reading.unit) == ([46000, 87000, 21000], "km")
    still_fitted = read("a,b|10,15|12,", origin="a", column="b", as_of="20").sample
    assert (still_fitted.times.tolist(), still_fitted.failed.tolist()) == ([5, 8], [True, False])


@pytest.mark.parametrize(
    "text",
    [
        "Rig 7|  unit name   hours  state|  pump A        5.5  failed|  pump B 2      6.5  still running",
        "id  hours  note     failed|1   5.5             1|2   6.5    noisy    0",
        "hours failed|5.5\t1|6.5\t0",
        "hours,failed|5.5\t1|6.5\t0",
    ],
)
def test_columns_by_position_and_headers_apart(read, text):
    reading = read(text)
    assert (reading.column, reading.sample.times.tolist()) == ("hours", [5.5, 6.5])
    assert reading.sample.failed.tolist() == [True, False]


def test_the_reading_is_shown(save, capsys):
    path = save("id,days,status\na,118,1\nb,239,1\nc,695,0\nd,31,1\n")
    shown = "Row 2: failed at 118 days. Row 3: failed at 239 days. Row 4: still working at 695 days"
    assert shown in str(lb.read(path))
    assert "column='days', status='status'" in str(lb.read(path))
    assert "Row 2" not in str(lb.read(path, column="days", status="status"))
    assert main(["fit", str(path), "--family", "weibull"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert shown in printed
    assert "--column days --status status" in printed


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Hours", "hours"),
        ("Life (h)", "hours"),
        ("life|(min)", "minutes"),
        ("OS_MONTHS", "months"),
        ("Betriebsstunden", "hours"),
        ("time", None),
        ("log hours", None),
        ("cycles (x1000)", None),
    ],
)
def test_unit(read, header, unit):
    assert read(f"{header}|5|7").unit == unit
