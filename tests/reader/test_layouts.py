"""Each layout gives the sample it means: unasked where it is plain, or else by following a hint.

A file is written on one line, with | between its rows. What it means is written as 5 (a failure),
5+ (censored), <5 (already failed), 2-5 (an interval), with @1 for an entry age and *3 for a count.
"""
# ruff: noqa: E501

import re
from collections import Counter
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest

import lifeboot as lb
from lifeboot.reader.resolve import LAYOUTS

INF = float("inf")
pytestmark = pytest.mark.filterwarnings("ignore:.*(may have a bearing|the units missing)")


def meaning(text):
    found = Counter()
    for unit in text.split():
        parts = re.fullmatch(r"(<)?([\d.]+)(\+)?(?:-([\d.]+))?(?:@([\d.]+))?(?:\*(\d+))?", unit)
        left, time, right, end, entry, count = parts.groups()
        low = float(entry or 0) if left else float(time)
        found[low, INF if right else float(end or time), float(entry or 0)] += int(count or 1)
    return found


def three(header, *cells):
    """Return a file of the times 50, 70 and 90, each followed by its cells."""
    return "|".join([header, *(f"{t},{c}" for t, c in zip((50, 70, 90), cells, strict=True))])


MIXED, ALL = "50 70+ 90", "50 70 90"
LATE = "50@10 70+ 90@65"
BOUNDS = "<4 2-6 7 9+"
TABLE = "<10*2 10-20*3 20-40*4 40+*11"
LIFE_TABLE = "10*2 10+ 20*3 40*4 40+*10"

PLAIN = [
    # Statuses
    (three("cycles,result", "Fracture", "Run-out", "Fracture"), MIXED),
    (three("cycles,x", "rupture", "run out", "failed"), MIXED),
    (three("OS_MONTHS,OS_STATUS", "1:DECEASED", "0:LIVING", "1:DECEASED"), MIXED),
    (three("days,vital_status", "Dead", "Alive", "Dead"), MIXED),
    (three("hours,condition", "Failed", "In service", "Failed"), MIXED),
    (three("hours,state", "broken", "OK", "broken"), MIXED),
    (three("Stunden,Zustand", "Ausfall", "zensiert", "Ausfall"), MIXED),
    (three("hours,note", "runout", "runout", "runout"), "50+ 70+ 90+"),
    (three("AVAL,CNSR,AGE", "0,61", "2,48", "0,55"), MIXED),
    (three("T,E", 1, 0, 1), MIXED),
    (three("time,status,age,sex", "1,61,1", "0,48,2", "1,55,2"), MIXED),
    (three("time,event,smoking status", "1,0", "0,0", "1,1"), MIXED),
    (three("hours,censoring", "left", "right", "exact"), "<50 70+ 90"),
    (three("hours,Censoring Indicator", "Left", "Right", "Failed"), "<50 70+ 90"),
    (three("years,event,count", "left-censored,2", "right-censored,3", "failure,1"), "<50*2 70+*3 90"),
    (three("hours,left censored", "yes", "no", "no"), "<50 70 90"),
    (three("hours,LeftCensored", "TRUE", "", ""), "<50 70 90"),
    (three("hours,failed,is_left_censored", "1,1", "0,0", "1,0"), "<50 70+ 90"),
    (three("hours,right_censored,left_censored", "0,1", "1,0", "0,0"), "<50 70+ 90"),
    (three("hours,status", "L", "C", "F"), "<50 70+ 90"),
    ("hours|50|70+|90", MIXED),
    ("50+|70+|90", "50+ 70+ 90"),
    ("50, 70+, 90", MIXED),
    ("50 70+ 90", MIXED),
    ("id;hours|a;<50|b;70,5 +|c;>90", "<50 70.5+ 90+"),
    ("hours,failed|0,0|50,1|70,0|90,1", MIXED),
    ("hours|0+|50|70|90", ALL),
    # Entry ages
    *(
        (three(f"time,event,{name}", "1,10", "0,0", "1,65"), LATE)
        for name in (
            *("entry", "Entry age", "age_at_entry", "EntryTime", "left truncation", "tl"),
            *("truncation_time", "age first seen", "enter", "start_age", "delayed entry"),
        )
    ),
    (three("age,died,entry", "1,10", "0,", "1,65"), LATE),
    (three("hours,entry", 10, 0, 65), "50@10 70 90@65"),
    ("entry,exit,died|10,50,1|0,70,0|65,90,1", LATE),
    ("age_entry,age_exit,event|10,50,1|0,70,0|65,90,1", LATE),
    ("id,tstart,tstop,status|1,10,50,1|2,0,70,0|3,65,90,1", LATE),
    ("start age,end age,failed|10,50,1|0,70,0|65,90,1", LATE),
    ("entry,exit,months,died|700,750,50,1|810,880,70,0|640,730,90,1", MIXED),
    ("entry,last inspected,end time|1,2,6|3,4,9", "2-6@1 4-9@3"),
    ("entry,exit,died,age group|10,50,1,20-30|0,70,0,30-40|65,90,1,20-30", LATE),
    ("entry,exit|1,2-6|3,4-9", "2-6@1 4-9@3"),
    ("entry,left,right|1,2,6|3,9,|0,7,7", "2-6@1 9+@3 7"),
    ("entry,time,failed,count|10,50,1,2|0,70,0,5", "50@10*2 70+*5"),
    # Intervals
    *(
        (f"{header}|{low},4|2,6|7,7|9,{high}", BOUNDS)
        for header, low, high in (
            ("left,right", "", ""),
            ("Start,End", "*", "*"),
            ("L,R", "0", "Inf"),
            ("lower_bound,upper_bound", "-inf", "inf"),
            ("time1,time2", "NA", "NA"),
            ("xl,xr", "0", "∞"),
            ("Lower (h),Upper (h)", ".", "."),
            ("from,to", "0", ""),
            ("low,high", "NaN", "NaN"),
            ("last good,first failed", "0", ""),
            ("Start time,End time", "0", "-"),
            ("t_min,t_max", "0", ""),
            ("left_time,right_time", "0", ""),
            ("Hours Lower,Hours Upper", "0", ""),
        )
    ),
    ("right,left|4,|6,2|7,7|,9", BOUNDS),
    ("start,end|0,4|2,6|5,9", "<4 2-6 5-9"),
    ("left,right,midpoint time|0,4,2|2,6,4|5,9,7", "<4 2-6 5-9"),
    ("lower_bound,upper_bound,event_observed|0,4,0|2,6,0|7,7,1|9,inf,0", BOUNDS),
    ("left,right,status|0,4,1|2,6,1|7,7,1|9,,0", BOUNDS),
    ("left,right,cens|,4,left|2,6,interval|7,7,exact|9,,right", BOUNDS),
    ("time,time2,event|4,4,2|2,6,3|7,7,1|9,9,0", BOUNDS),
    (
        "Number in State,Last Inspected,State F or S,State End Time,Subset ID"
        "|2,0,F,4,a|1,2,F,6,a|1,7,F,7,b|5,9,S,9,b",
        "<4*2 2-6 7 9+*5",
    ),
    ("hours,failed,previous inspection|4,1,0|6,1,2|7,1,|9,0,", BOUNDS),
    ("start,end,count|0,10,3|20,30,1|30,,2", "<10*3 20-30 30+*2"),
    ("Start,End,Frequency|*,10,2|10,*,1|10,20,3|20,*,4", "<10*2 10+ 10-20*3 20+*4"),
    ("hours,count|0-10,2|10-20,3|20-40,4|>40,11", TABLE),
    ('interval,failures|"(0,10]",2|"(10,20]",3|"(20,40]",4|"(40,inf)",11', TABLE),
    ("hours|<4|2-6|7|9+|3-5|1-2", f"{BOUNDS} 3-5 1-2"),
    # Two columns of times
    ("Failures,Suspensions|50,70|90,", MIXED),
    ("failures,right censored|50,70|90,80", f"{MIXED} 80+"),
    ("unit,failure time,censoring time|a,50,|b,,70|c,90,", MIXED),
    ("id,failure time,censoring time|1,50,100|2,,70|3,90,100", MIXED),
    ("Time to failure (h),Time to suspension (h)|50,70|90,", MIXED),
    ("failure times,suspension times|50,70|90,80", f"{MIXED} 80+"),
    ("failures,number of failures,right censored,number of right censored|50,2,70,3|90,1,,", "50*2 90 70+*3"),
    ("vital_status,days_to_death,days_to_last_followup|Dead,50,20|Alive,NA,70|Dead,90,NA", MIXED),
    ("days_to_death,days_to_last_followup|50,20|,70|90,", MIXED),
    ("failure time,censoring time,entry|50,,10|,70,0|90,,65", LATE),
    # Counts
    *(
        (three(f"hours,failed,{name}", "1,2", "0,30", "1,1"), "50*2 70+*30 90")
        for name in ("weights", "Freq", "units", "number of units", "n_items", "multiplicity", "pcs")
    ),
    (three("event time,censoring code,number of events", "F,2", "C,3", "F,1"), "50*2 70+*3 90"),
    (three("hours,censored,number of events", "0,2", "1,3", "0,1"), "50*2 70+*3 90"),
    (three("value,count", 4, 11, 3), "50*4 70*11 90*3"),
    (three("hours,frequency", 4, 11, 3), "50*4 70*11 90*3"),
    (three("life,n", 4, 11, 3), "50*4 70*11 90*3"),
    (three("hours,weights", 4, 11, 3), "50*4 70*11 90*3"),
    ("hours,count|70,11|50,4|90,3", "50*4 70*11 90*3"),
    ("hours,count|50,2|70+,3|90,1", "50*2 70+*3 90"),
    ("life,count|50,2|90,1|500+,30", "50*2 90 500+*30"),
    ("time,state,qty|5,F,1|9,S,1000000000", "5 9+*1000000000"),
    # Life tables and readouts
    ("time,failures,suspensions|10,2,1|20,3,0|40,4,10", LIFE_TABLE),
    ("month,deaths,withdrawn|10,2,1|20,3,|40,4,10", LIFE_TABLE),
    ("hours,number failed,number censored|10,2,1|20,3,0|40,4,10", LIFE_TABLE),
    ("time,n.risk,n.event,n.censor,surv|10,20,2,1,0.9|20,17,3,0,0.74|40,14,4,10,0.53", LIFE_TABLE),
    ("time,n.risk,n.event,n.censor|10,4,1,1|20,2,0,1|40,1,1,0", "10 10+ 20+ 40"),
    ("time,at risk,events|10,20,2|20,17,3|40,14,4", LIFE_TABLE),
    ("time,failed,removed,remaining|10,2,1,17|20,3,0,14|40,4,0,10", LIFE_TABLE),
    (
        "event_at,removed,observed,censored,entrance,at_risk"
        "|0,0,0,0,20,20|10,3,2,1,0,20|20,3,3,0,0,17|40,14,4,10,0,14",
        LIFE_TABLE,
    ),
    ("hours,on test,failed|10,20,2|20,18,3|40,15,4", TABLE),
    ("Readout (h),Sample size,Fails|10,20,2|20,18,3|40,15,4", TABLE),
    ("hours,n,failures|10,20,2|20,18,3|40,15,4", TABLE),
    ("hours,units,fail|10,20,1|20,19,0|40,19,1", "<10 20-40 40+*18"),
    ("hours,units,fail|10,20,2|20,16,3|40,13,4", "<10*2 10+*2 10-20*3 20-40*4 40+*9"),
    ("inspection,failed,withdrawn|10,2,1|20,3,0|40,4,10", "<10*2 10+ 10-20*3 20-40*4 40+*10"),
    ("start,end,entering,deaths,lost|0,10,20,2,1|10,20,17,3,0", "<10*2 10+ 10-20*3 20+*14"),
    ("age,inspected,cracked|4,9,0|10,13,4|14,6,5", "4+*9 <10*4 10+*9 <14*5 14+"),
    ("hours,cumulative failures,units|10,2,20|20,5,20|40,9,20", TABLE),
    ("hours,Num Failed,Num Susp|10,2,1|20,3,0|40,4,10", LIFE_TABLE),
    # Durations and dates
    ("start,end|1950,2000|1941,2011|1945,1995", "50 70 50"),
    ("duration,failed|50:00:00,1|70:30:00,0|0:45:00,1", "50 70.5+ 0.75"),
    ("50:00:00|70:30:00+|0:45:00", "50 70.5+ 0.75"),
    ("runtime,load|2 days 02:00:00,3.5|0 days 00:45:00,4", "50 0.75"),
    ("runtime|2 days 02:00:00|0 days 00:45:00", "50 0.75"),
    ("time,value|14:30:00,50|09:15:00,70|11:00:00,90", ALL),
    *(
        (f"{header}|{a},{b},1|{a},{c},0", "50 70+")
        for header, a, b, c in (
            ("installed,removed,failed", "2021-01-01", "2021-02-20", "2021-03-12"),
            ("Date in service,Date out of service,failed", "01/01/2021", "20/02/2021", "12/03/2021"),
            ("start_date,end_date,event", "1/1/21", "2/20/21", "3/12/21"),
            ("start,end,status", "1 Jan 2021", "20-Feb-21", '"March 12, 2021"'),
            ("STARTDT,ADT,event", "01JAN2021", "20FEB2021", "12MAR2021"),
            ("install date,removal date,failed", "20210101", "20210220", "20210312"),
            ("install date,removal date,failed", "44197", "44247", "44267"),
            ("install_year,removal_year,failed", "1950", "2000", "2020"),
        )
    ),
    ("in,out,volts|2021-01-01 06:00,2021-01-02 18:00,11|2021-01-01,2021-01-03,12", "1.5 2"),
    ("built,installed,failed on,last seen|2020-01-01,2021-01-01,2021-02-20,|2020-01-01,2021-01-01,,2021-03-12", "50 70+"),
    ("installed,removed,hours|2021-01-01,2021-02-20,50|2021-01-01,2021-03-12,90", "50 90"),
    ("Nr;installed;removed;failed|1;01.01.2021;20.02.2021;1|2;01.01.2021;12.03.2021;0", "50 70+"),
    ("Einbau;Ausbau;Ausfall|01.01.2021;20.02.2021;1|01.01.2021;12.03.2021;0", "50 70+"),
    ("born,date of surgery,last follow-up,dead,age|1960-01-01,2021-01-01,2021-02-20,1,61|1973-01-01,2021-01-01,2021-03-12,0,48", "50 70+"),
    ("installed,removed,age|2001-01-01,2021-01-01,20|2011-01-01,2021-01-01,10|2014-01-01,2019-01-01,5", "20 10 5"),
    (three("hours,status", "Failed.", "ｒｕｎｎｉｎｇ", "failed"), MIXED),
    # Other languages, and words run together
    (three("Betriebsstunden,Ausgefallen", "ja", "nein", "ja"), MIXED),
    (three("horas,censurado", "no", "sí", "no"), MIXED),
    (three("ore,stato", "guasto", "funzionante", "guasto"), MIXED),
    (three("时间,状态", "失效", "删失", "失效"), MIXED),
    (three("tiempo,estado,frecuencia", "falla,2", "suspensión,3", "falla,1"), "50*2 70+*3 90"),
    (three("Stunden,linkszensiert", 1, 0, 0), "<50 70 90"),
    (three("time,status,lefttrunc", "1,10", "0,0", "1,65"), LATE),
    (three("hours,failed,hours at start of monitoring", "1,10", "0,0", "1,65"), LATE),
    ("agein,ageout,dead|10,50,1|0,70,0|65,90,1", LATE),
    *((f"{header}|0,4|2,6|7,7|9,", BOUNDS) for header in ("von,bis", "lTime,rTime", "tL,tR")),
    ("Ausfälle;Suspensionen|50;70|90;", MIXED),
    ("time,nevent,ncensor|10,2,1|20,3,0|40,4,10", LIFE_TABLE),
    # Headers that turn a flag round, signs, and stand-ins for no end
    *(
        (three(f"hours,{name}", 0, 1, 0), MIXED)
        for name in ("event-free", "never failed", "Status (0 fail; 1 suspension)", "status (ok=1)")
    ),
    (three("hours,censored (left)", 1, 0, 0), "<50 70 90"),
    (three("hours,relation", "<", ">", "="), "<50 70+ 90"),
    (three("level,qualifier", "<", "", ""), "<50 70 90"),
    (three("hours,status", "failed before", "running", "failed"), "<50 70+ 90"),
    *((f"left,right|0,4|2,6|7,7|9,{end}", BOUNDS) for end in (-1, 99999)),
    # Tables known by their arithmetic
    ("life,deaths,survivors|10,2,18|20,3,15|40,4,11", TABLE),
    ("hours,SS,rejects|10,20,2|20,18,3|40,15,4", TABLE),
    ("hours,good,bad|10,18,2|20,15,3|40,11,4", TABLE),
    ("hours,survivors|0,20|10,18|20,15|40,11", TABLE),
    ("Time,Beg. Total,Fail,Net Lost|10,20,2,1|20,17,3,0|40,14,4,10", LIFE_TABLE),
    ("Time,At Risk,Number Failed,Number Censored,Survival,Failure|10,20,2,1,.9,.1|20,17,3,0,.74,.26|40,14,4,10,.53,.47", LIFE_TABLE),
    # Columns that repeat others, and covariates that sound like counts
    ("start time,end time,duration,failed|10,60,50,1|5,75,70,0|8,98,90,1", MIXED),
    (three("days,died,entry", "1,700", "0,810", "1,640"), MIXED),
    ("days,failures,censored|10,2,18|20,3,15|40,4,11", TABLE),
    ("installed,removed,usage|2021-01-01,2021-01-06,50|2021-01-01,2021-01-08,70|2021-01-01,2021-01-10,90", ALL),
    *((three(f"time,event,{name}", "1,31", "0,12", "1,25"), MIXED) for name in ("size", "risk", "total")),
    (three("hours,failures,count", "1,2", "0,30", "1,3"), "50*2 70+*30 90*3"),
    # A patient's age is no lifetime
    (three("futime,death,age,ptime", "1,61,50", "0,48,12", "1,55,90"), MIXED),
    (three("week,event,age at diagnosis", "1,61", "0,48", "1,55"), MIXED),
    (three("time,event,adverse event", "1,0", "0,0", "1,1"), MIXED),
]  # fmt: skip

#: A file; then words from the hint to follow, and what the file means under it, for each reading.
DOUBTFUL = [
    (three("time,status", 2, 1, 2), {"value 2": MIXED, "value 1": "50+ 70 90+", "--ignore": ALL}),
    (three("time,event", 2, 1, 2), {"value 2": MIXED}),
    (three("time,status", 2, 0, 1), {"": MIXED, "value 2 if": MIXED, "value 1 if": "50+ 70+ 90"}),
    (three("time,dead", 2, 1, 2), {"value 2": MIXED}),
    (three("time,outcome", 2, 1, 2), {"value 2": MIXED}),
    (three("hours,result", "Fail", "Pass", "Fail"), {"": MIXED, "--ignore": ALL}),
    (three("hours,verdict", "FAIL", "PASS", "FAIL"), {"": MIXED}),
    (three("hours,reason for removal", "failure", "scheduled", "failure"), {"": MIXED}),
    (three("hours,why", "failed", "sold", "failed"), {"": MIXED}),
    (three("time,event,entry", "2,10", "1,0", "2,65"), {"": LATE}),
    (three("hours,failed,number", "1,1041", "0,1007", "1,1022"), {"--ignore": MIXED}),
    (three("hours,status,events", "1,0", "0,3", "1,2"), {"--ignore": MIXED}),
    ("hours,F,S|10,2,1|20,3,0|40,4,10", {"": LIFE_TABLE}),
    ("hours,failures,sample size|10,2,20|20,3,20|40,4,20", {"": TABLE}),
    (three("hours,P/F", "F", "P", "F"), {"": MIXED}),
    (three("hours,mode", "wear", "censored", "seal leak"), {"": MIXED}),
    (three("km,Failure Mode", "Mode1", "None", "Mode2"), {"": MIXED}),
    (three("km,failure mode", "wear", "", "crack"), {"": MIXED, "--ignore": ALL}),
    (three("km,cause", "wear", "", "crack"), {"": MIXED}),
    (three("hours,notes", "", "still running at end of test", "noisy"), {"": MIXED}),
    (three("hours,comment", "", "did not fail", ""), {"": MIXED}),
    (three("hours,comment", "", "running", ""), {"": MIXED}),
    (three("hours,comment", "", "Suspended (rig fault)", ""), {"": MIXED}),
    (three("hours,remark", "leak", "it's running", "leak"), {"": MIXED}),
    (three("hours,failed", "x", "", "x"), {"": MIXED}),
    (three("hours,censored", "", "x", ""), {"": MIXED}),
    (three("hours,censored", "", "1", ""), {"": MIXED}),
    (three("hours,flag", "", "+", ""), {"": MIXED}),
    (three("hours,flag", "", "1", ""), {"are censored,": MIXED}),
    (three("hours,status", "failed", "", "failed"), {"": MIXED}),
    (three("hours,status", "failed", "running", "removed"), {"": "50 70+ 90+"}),
    (three("hours,status", "kaputt", "läuft", "kaputt"), {"kaputt": MIXED}),
    (three("hours,failure date", "2021-01-04", "", "2021-05-06"), {"": MIXED}),
    (three("hours,Censor", 0, 1, 0), {"--censored": MIXED, "--status": "50+ 70 90+"}),
    (three("hours,arrest,fin", "1,0", "0,0", "1,1"), {"--status arrest": MIXED}),
    (three("x,c,n", "0,1", "1,4", "-1,2"), {"": "50 70+*4 <90*2"}),
    ("xl,xr,c|4,4,-1|2,6,2|7,7,0|9,9,1", {"": BOUNDS}),
    ("hours,x|50,a|70,a|99,b|99,b|99,b", {"": "50 70 99+*3"}),
    (three("level,below LOD", 1, 0, 0), {"--left-censored": "<50 70 90"}),
    (three("level,censored,as reported", "1,<fifty", "0,", "0,"), {"": "<50 70 90"}),
    (three("time,event,start", "1,10", "0,0", "1,65"), {"--entry": LATE, "--ignore": MIXED}),
    (three("hours,failed,t0", "1,10", "0,0", "1,65"), {"": LATE}),
    (three("km,failed,km at purchase", "1,10", "0,0", "1,65"), {"--entry": LATE}),
    (three("hours,failed,initial hours", "1,10", "0,0", "1,65"), {"--entry": LATE}),
    ("days,died,age at entry|500,1,61|700,0,48", {"--ignore": "500 700+", "--entry": "500@61 700+@48"}),
    ("start,end,failed|10,50,1|0,70,0|65,90,1", {"--entry": LATE, "--start": "10-50 70+ 65-90", "--ignore": MIXED}),
    ("t0,t1|10,50|0,70", {"--entry": "50@10 70", "--start": "10-50 <70"}),
    ("left,right,failed|10,50,1|20,70,0|3,3,1|4,4,0", {"--start": "10-50 70+ 3 4+"}),
    ("L,U,T|2,6,1|9,inf,3", {"--entry": "2-6@1 9+@3", "--ignore": "2-6 9+"}),
    ("a,b|2,6|5,9|6,8", {"--start": "2-6 5-9 6-8", "--entry": "6@2 9@5 8@6"}),
    (three("hours,failed,weight", "1,2", "0,30", "1,1"), {"": "50*2 70+*30 90", "--ignore": MIXED}),
    (three("hours,failed,w", "1,2", "0,3", "1,1"), {"": "50*2 70+*3 90"}),
    (three("hours,failed,number of pumps", "1,1", "0,3", "1,1"), {"": "50 70+*3 90"}),
    (three("hours,wt", 2, 3, 1), {"": "50*2 70*3 90"}),
    (three("hours,failed,weights", "1,0.5", "0,1.5", "1,1"), {"": MIXED}),
    ("hours,failed,pumps|5,1,1|6,1,2|7,1,1|9,0,80", {"": "5 6*2 7 9+*80"}),
    (three("hours,count", 4, 11, 3), {"exact": "50*4 70*11 90*3", "none if": ALL}),
    ("stress,N|310,161300|290,269000|270,1424000", {"": "161300 269000 1424000"}),
    ("hours,units,failed|10,9,2|20,9,3|40,9,4", {"once": "<10*2 10+*7 <20*3 20+*6 <40*4 40+*5"}),
    ("hours,failed,survived|10,2,7|20,3,9", {"once": "<10*2 10+*7 <20*3 20+*9", "--withdrawn": "10*2 10+*7 20*3 20+*9"}),
    ("lot,days,failures,survivors|a,10,2,7|a,20,3,4|b,10,1,8|b,20,5,3", {"--by": "<10*3 10-20*8 20+*7"}),
    ("id,failures,suspensions|a,50,40|b,90,", {"": "50 90 40+"}),
    ("installed,removed|01/02/2021,03/02/2021|01/03/2021,04/03/2021", {"dmy": "2 3", "mdy": "59 90"}),
    ("a,b|2021-01-01,2021-02-20|2021-01-01,2021-03-12", {"": "50 70"}),
    ("2021-01-01,2021-02-20|2021-01-01,2021-03-12", {"": "50 70"}),
    ("installed,removed,monitoring began|2021-01-01,2021-02-20,2021-01-11|2021-02-01,2021-02-21,2021-01-11", {"": "50@10 20"}),
    *(
        (three(f"hours,failed,{name}", "1,1", "0,3", "1,1"), {"": "50 70+*3 90"})
        for name in ("nobs", "replicates", "group size", "No. of bearings", "vehicles", "f")
    ),
    *(
        (three("cycles,remarks", "", said, ""), {"": MIXED})
        for said in ("RO", "→", "test stopped", "removed intact", "withdrew consent", "ongoing")
    ),
    (three("hours,maintenance", "CM", "PM", "CM"), {"": MIXED}),
    (three("hours,test end", "leak", "timeout", "leak"), {"": MIXED}),
    (three("months,patient status", "DOD", "NED", "DOD"), {"": MIXED}),
    (three("hours,pull reason", "short", "workover", "short"), {"short": MIXED}),
    (three("hours,in service", "no", "yes", "no"), {"": MIXED}),
    (three("hours,Pass/Fail", 0, 1, 0), {"--censored": MIXED}),
    (three("hours,failed", "", "", ""), {"": ALL}),
    (three("time,ind", 2, 1, 2), {"": MIXED}),
    *((three(f"time,{name}", 2, 0, 1), {"": MIXED}) for name in ("failcode", "etype", "cause")),
    (three("level,flag", "ND", "", ""), {"": "<50 70 90"}),
    (three("hours,failed,note", "1,already failed when seen", "0,", "1,"), {"": "<50 70+ 90"}),
    (three("hours,found failed", 1, 0, 0), {"--left": "<50 70 90", "once": "<50 70+ 90+", "exact": "50 70+ 90+"}),
    (three("inspection time,cracked", 1, 0, 1), {"once": "<50 70+ <90", "exact": MIXED}),
    ("t_in,t_out,event|10,50,1|0,70,0|65,90,1", {"": LATE}),
    ("F,S|50,|,70|90,", {"": MIXED}),
    ("hours,exit|10,50|0.5,70|65,90", {"--entry": "50@10 70@0.5 90@65"}),
    ("days,until|50,|,70|90,", {"": MIXED}),
    (three("hours,failed,already", "1,1", "0,0", "1,0"), {"": "<50 70+ 90"}),
    (three("hours,failed,how", "1,left censored", "0,sold", "1,wear"), {"--ignore": MIXED}),
    ("hours,on test,failed|10,20,2|20,25,3", {"once": "<10*2 10+*18 <20*3 20+*22"}),
    ("start,end,failures,units|10,60,0,25|5,75,1,72|8,98,0,56", {}),
    ("t,n,d,c|10,20,2,1|20,17,3,0|40,14,4,10", {"": LIFE_TABLE}),
]  # fmt: skip

HARMLESS = {
    "state": ("TX", "OK", "CA"),
    "country": ("RO", "ND", "DE"),
    "symptom": ("stopped", "noisy", "hot"),
    "male": (1, 0, 0),
    "mode": (1, 2, 3),
    "L": (4.1, 4.3, 4.2),
    "min temp": (12, 15, 11),
    "repair time": (2.5, 1, 4),
    "log hours": (3.9, 4.2, 4.5),
    "Serial No.": (1040, 1047, 1033),
    "entry": (1, 2, 3),
    "entry id": (4, 17, 9),
    "entry date": ("2021-01-04", "2021-01-09", "2021-02-01"),
    "entered by": ("AB", "CD", "AB"),
    "start date": ("04/01/2021", "05/01/2021", "06/01/2021"),
    "start time": ("08:30", "09:15", "14:00"),
    "inspection date": ("2021-01-04", "", "2021-02-01"),
    "install year": (2001, 2004, 2001),
    "notes": ("running hot", "", "seal replaced twice"),
    "room": ("living room", "kitchen", "hall"),
    "comment": ("ok", "ok", "ok"),
    "failure mode": ("fracture", "wear", "rupture"),
    "cause": ("fracture", "rupture", "fracture"),
    "side": ("left", "right", "left"),
    "sex": ("F", "M", "F"),
    "grade": ("A", "C", "F"),
    "batch": (1, 2, 2),
    "marital status": ("married", "single", "single"),
    "component": ("suspension", "brake", "engine"),
    "weight": (71, 84, 66),
    "Weight (kg)": (2, 3, 2),
    "wt": (2.62, 3.21, 2.87),
    "Frequency (Hz)": (10, 20, 10),
    "load (N)": (1, 3, 1),
    "number of repairs": (1, 4, 1),
    "lot number": (1, 3, 1),
    "block": (1, 3, 1),
    "start temperature": (20, 21, 19),
    "initial crack length": (1.2, 0.8, 1.1),
    "left wear": (1.2, 0.8, 1.1),
    "working pressure": (6, 8, 6),
    "shaft runout (mm)": (0.02, 0.05, 0.01),
    "delta T": (12, 15, 11),
    "upper limit": (500, 500, 500),
    "risk score": (3, 2, 1),
    "sensor": ("a", "b", "a"),
    "units": ("h", "h", "h"),
    "result": (12.5, 13.1, 11.9),
}


def rows(text):
    return text.replace("|", "\n") + "\n"


@pytest.mark.parametrize(("text", "expected"), PLAIN, ids=[text for text, _ in PLAIN])
def test_plain_layout(save, units, text, expected):
    assert units(lb.read(save(rows(text)))) == meaning(expected)


@pytest.mark.parametrize(("text", "readings"), DOUBTFUL, ids=[text for text, _ in DOUBTFUL])
def test_each_hint_gives_its_reading(save, units, follow, text, readings):
    path = save(rows(text))
    with pytest.raises(lb.DataError) as refusal:
        lb.read(path)
    for condition, expected in readings.items():
        options = follow(refusal.value, condition)
        assert units(lb.read(path, **options)) == meaning(expected), options


@pytest.mark.parametrize("name", HARMLESS)
def test_harmless_column_raises_no_question(save, units, name):
    cells = HARMLESS[name]
    alone = lb.read(save(rows(three(f"hours,{name}", *cells))))
    assert alone.sample.tolist() == [50, 70, 90]
    flagged = (f"{cell},{failed}" for cell, failed in zip(cells, (1, 0, 1), strict=True))
    assert units(lb.read(save(rows(three(f"hours,{name},failed", *flagged))))) == meaning(MIXED)


def test_entry_ages_under_any_name_are_known_by_their_cells(save, follow):
    rng = np.random.default_rng(0)
    lives = 200 + np.round(900 * rng.weibull(1.6, 30))
    ages = np.round(lives * rng.uniform(0, 0.8, 30)) * (rng.random(30) < 0.7)
    path = save("hours,delay\n" + "".join(f"{t},{e}\n" for t, e in zip(lives, ages, strict=True)))
    with pytest.raises(lb.DataError) as refusal:
        lb.read(path)
    assert lb.read(path, **follow(refusal.value)).sample.entry.tolist() == ages.tolist()


# Under headers that say nothing, the cells give a column away; or else the account names it.
PLAIN_BY_CELLS = {
    "days,when|5,before|7,at|9,after": "<5 7 9+",
    "rel,weeks|less than,5|equal to,7": "<5 7",
    "days,period|5,before|7,after|9,after": "5 7 9",
    "days,load|5,below|7,at|9,above": "5 7 9",
    "dead,alive|50,80|70,90|95,": "50 70 95 80+ 90+",
    "age,lx,dx|0,10,2|1,8,3|2,5,5": "<1*2 1-2*3 2+*5",
    "x,l(x),d(x),qx|60,10,2,.2|65,8,4,.5|70,4,1,.25": "60-65*2 65-70*4 70+*4",
    "age,lx,dx|0,10,2|5,8,3|10,5,1|15+,4,4": "<5*2 5-10*3 10-15 15+*4",
}
#: A file, the condition of the hint to follow, and what the file then means.
DOUBTFUL_BY_CELLS = [
    ("cycles,k|35,2|61,1|170,4|420,1", "each row", "35*2 61 170*4 420"),
    ("day,flies|3,2|4,6|5,4|7,1", "each row", "3*2 4*6 5*4 7"),
    ("months,event,trees|6,1,9|6,0,30|12,1,7|12,0,41", "each row", "6*9 6+*30 12*7 12+*41"),
    ("t,d,c|5,2,0|9,1,3|14,3,0|30,1,4", '"d" counts', "5*2 9 9+*3 14*3 30 30+*4"),
    ("hours,lit|0,9|10,7|20,6|40,2", "still working", "<10*2 10-20 20-40*4 40+*2"),
    ("year,alive at start,deaths|0,9,3|1,6,2|2,4,1", "the next", "<1*3 1-2*2 2+*4"),
    ("days,detected|5,0|7,1|9,1", "upper limit", "<5 7 9"),
    ("broke at,heil|50,80|70,90|95,", "censored times", "50 70 95 80+ 90+"),
    ("days,germ|5,sprouted|7,not sprouted|9,sprouted", "-value sprouted", "5 7+ 9"),
    ("km,part replaced|5,seal|7,|9,shaft", "if", "5 7+ 9"),
    ("hours,g|1,p|2,p|3,p|4,p|5,p|6,p|7,p|8,p|8,q|8,q|8,q", "did not", "1 2 3 4 5 6 7 8 8+*3"),
    ("hours,g|1,p|5,q|5,q|5,q|2,p|3,p|7,q|7,q|8,p|9,p", "did not", "1 2 3 8 9 5+*3 7+*2"),
    (
        "clean,days|10,20|30,40|50,|20,30|40,50|60,70|70,80",
        "between",
        "10-20 30-40 50+ 20-30 40-50 60-70 70-80",
    ),
]


@pytest.mark.parametrize("text", PLAIN_BY_CELLS)
def test_plain_by_cells(save, units, text):
    assert units(lb.read(save(rows(text)))) == meaning(PLAIN_BY_CELLS[text])


@pytest.mark.parametrize(("text", "condition", "expected"), DOUBTFUL_BY_CELLS)
def test_doubtful_by_cells(save, units, follow, text, condition, expected):
    path = save(rows(text))
    with pytest.raises(lb.DataError) as refusal:
        lb.read(path)
    assert units(lb.read(path, **follow(refusal.value, condition))) == meaning(expected)


def test_running_total_in_other_words(save, units):
    path = save(rows("hours,total failed so far|10,2|20,5"))
    assert units(lb.read(path, survivors=4)) == meaning("<10*2 10-20*3 20+*4")


def test_any_value_can_mark_the_units_found_failed(save, units):
    path = save(rows("days,jak|5,przed|7,w|9,po"))
    reading = lb.read(path, left_censored="jak=przed", censored_value="po")
    assert units(reading) == meaning("<5 7 9+")
    with pytest.raises(lb.DataError, match='No row of column "jak" has "x"'):
        lb.read(path, left_censored="jak=x")


@pytest.mark.parametrize(("youngest", "oldest", "wait"), [(60, 85, 8), (5, 40, 25)])
def test_entry_ages_with_no_zeros(save, follow, youngest, oldest, wait):
    rng = np.random.default_rng(0)
    entry = rng.integers(youngest, oldest, 30)
    exits = entry + np.ceil(wait * rng.weibull(1.8, 30))
    path = save("V1,age\n" + "".join(f"{e},{t}\n" for e, t in zip(entry, exits, strict=True)))
    with pytest.raises(lb.DataError) as refusal:
        lb.read(path)
    assert lb.read(path, **follow(refusal.value)).sample.entry.tolist() == entry.tolist()


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("hours,stan|50,awaria|70,sprawny|90,awaria", "--status stan --failed-value"),
        ("hours,failed,identical|70,1,1|50,0,3|90,1,2", "--counts identical"),
        ("hired,years,event|19.5,41,1|22,60,0|18,35,1", "--entry hired"),
        ("start,end,deaths,c,survivors|0,10,0,2,88|10,20,1,0,87|20,30,1,0,86", "--withdrawn c"),
    ],
)
def test_the_account_names_the_option_for_an_undecided_column(save, text, option):
    with pytest.warns(lb.ResultWarning, match="may have a bearing"):
        account = " ".join(lb.read(save(rows(text))).notes)
    assert option in account
    assert "none censored" not in account


def test_known_and_ignored_columns_get_no_advice(save):
    path = save(rows("hours,sex,rating,stan|50,m,1,a|70,f,3,b|90,f,2,a"))
    assert lb.read(path, ignore="stan").doubts == ()


@pytest.mark.parametrize(
    ("text", "repeated"),
    [
        ("id,time,status|251,76,1|251,99,0|252,80,0", True),
        ("who,tstart,tstop,event|a,0,5,1|a,5,9,0|b,0,3,1|b,3,7,1", True),
        ("z,time,status|a,1,1|a,9,0|b,2,1|b,8,0|c,3,1|c,7,0|d,4,1|d,6,0", True),
        ("lot id,time,status|a,76,1|a,99,0|b,80,0", False),
        ("id,time,status|1,76,1|2,99,0|3,80,0", False),
    ],
)
def test_rows_of_one_unit_bring_a_caution(save, text, repeated):
    with pytest.warns(lb.ResultWarning, match="same unit") if repeated else nullcontext():
        assert ("same unit" in str(lb.read(save(rows(text))))) == repeated


def test_the_layout_in_the_docs_can_be_added(save, units, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "file-layouts.md").read_text()
    names = {}
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[-1], names)
    path = save(rows("id,signed hours|a,50|b,-70|c,90|d,-95"))
    with pytest.raises(lb.DataError, match="negative"):
        lb.read(path)
    monkeypatch.setitem(LAYOUTS, "signed", names["SIGNED"])
    assert units(lb.read(path)) == meaning(f"{MIXED} 95+")
