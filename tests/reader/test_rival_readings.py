"""Files that fit two layouts: each is read rightly, or a hint leads to the right reading."""

import numpy as np
import pytest

import lifeboot as lb

INF = np.inf
TABLE = {(0, 100, 0): 2, (100, 200, 0): 3, (200, 300, 0): 1}


@pytest.fixture
def file(save):
    return lambda text: save(text.replace("|", "\n"))


def refusal(path, **options):
    with pytest.raises(lb.DataError) as caught:
        lb.read(path, **options)
    return caught.value


def test_a_number_of_survivors_does_not_hide_a_life_table(file, units):
    path = file("start,end,dx,n|0,100,2,90|100,200,3,88|200,300,1,85")
    reading = lb.read(path, survivors=84)
    assert units(reading) == TABLE | {(300, INF, 0): 84}
    assert reading.doubts == ()
    assert "survivors is unclear" in str(refusal(path, survivors=80))


@pytest.mark.parametrize(
    ("sizes", "gone"),
    [((90, 90, 90), {}), ((90, 86, 83), {(100, INF, 0): 2})],
    ids=["constant", "withdrawals"],
)
def test_units_on_test_that_do_not_balance_make_a_question(file, follow, units, sizes, gone):
    path = file("start,end,dx,n|0,100,2,{}|100,200,3,{}|200,300,1,{}".format(*sizes))
    survivors = 84 - sum(gone.values())
    hint = follow(refusal(path, survivors=survivors))
    reading = lb.read(path, survivors=survivors, timing="inspections", **hint)
    assert units(reading) == TABLE | gone | {(300, INF, 0): survivors}


def test_falling_counts_below_the_survivors_are_failures(file, units):
    path = file("start,end,n,shift|0,100,9,1|100,200,7,2|200,300,4,1")
    assert sum(units(lb.read(path, survivors=50)).values()) == 70


def test_intervals_that_make_no_schedule_are_offered_as_units(file, follow, units):
    path = file("start,end,event,on test|217,882,1,2|136,181,0,5|178,220,1,2")
    reading = lb.read(path, ignore="on test", **follow(refusal(path), "difference"))
    assert units(reading) == {(665, 665, 0): 1, (45, INF, 0): 1, (42, 42, 0): 1}


def test_dates_beside_a_table_do_not_change_its_question(file):
    lines = ["start,end,d,survivors", "0,100,1,89", "100,200,2,87", "200,300,2,85"]
    dates = [",made,last seen", *[",2011-02-05,2021-01-04"] * 3]
    plain = str(refusal(file("|".join(lines))))
    assert "counts='d'" in plain
    assert str(refusal(file("|".join(map(str.__add__, lines, dates))))) == plain


@pytest.mark.parametrize(
    "text",
    [
        "failure time,censoring time,qty|50,,2|,70,3|90,,1",
        "failure time,censoring time,failed,qty|50,99,1,2|,70,0,3|90,99,1,1",
    ],
)
def test_the_hint_for_counts_beside_two_lists_counts_survivors_too(file, units, text):
    with pytest.warns(lb.ResultWarning, match="if each row stands for"):
        hint = lb.read(file(text)).doubts[0].remedies[0].options
    expected = {(50, 50, 0): 2, (70, INF, 0): 3, (90, 90, 0): 1}
    assert units(lb.read(file(text), **hint)) == expected


def test_a_count_of_no_failures_keeps_its_survivor(file, units):
    path = file("failure time,censoring time,n|50,,2|,70,0")
    reading = lb.read(path, counts="n", censored_times="censoring time")
    assert units(reading) == {(50, 50, 0): 2, (70, INF, 0): 1}


@pytest.mark.parametrize(
    "text",
    [
        "life,runouts,frequency|43,52,10|458,467,20|299,,10|160,,10",
        "life,runouts,frequency (Hz)|46,,2|,28,10|58,,20",
        "life,runouts,frequency|46,,2.5|,28,10|58,,20",
        "age_in,age_out,died|23138,23186,1|23115,23968,0|23218,23571,1",
    ],
)
def test_rates_of_loading_and_ages_in_days_bring_no_warning(file, text):
    assert lb.read(file(text)).doubts == ()


def test_an_entry_and_an_exit_like_day_numbers_bring_a_warning(file):
    path = file("entry,exit,age group|43225,43694,30-40|43230,43776,20-30|43023,43217,30-40")
    with pytest.warns(lb.ResultWarning, match="origin='entry', column='exit'"):
        lb.read(path)
    assert lb.read(path, origin="entry", column="exit").sample.tolist() == [469, 546, 194]


def test_an_exit_is_not_taken_as_exact_beside_a_last_inspection(file, follow, units):
    path = file("entry,last inspected,end time,duration|2,235,1124,31|4,47,65,728|3,284,311,243")
    reading = lb.read(path, **follow(refusal(path), "between the two"))
    assert units(reading) == {(235, 1124, 2): 1, (47, 65, 4): 1, (284, 311, 3): 1}
