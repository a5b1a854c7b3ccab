"""``lifeboot assign`` and ``lifeboot grade``."""

import argparse
import math
import os
from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from lifeboot.cli.options import PARAMETER_OPTIONS, command, jobs_option, option
from lifeboot.course import require_otter
from lifeboot.errors import DataError, warn
from lifeboot.text import counted, listed, one_line, quoted

if TYPE_CHECKING:
    from lifeboot.course.grade import Graded

MIN_SECRET_LENGTH = 12
_roster = partial(option, "--roster FILE", type=Path)


def _list_assignments() -> None:
    from lifeboot.course.source import assignment_paths, load_assignment

    for part in assignment_paths():
        assignment = load_assignment(part)
        print(f"{part}: {assignment.opening[0].source.splitlines()[0].lstrip('# ')}")
        for name, parameter in assignment.parameters.items():
            setting = f"{name} = {parameter.default}"
            print(f"    {setting:21} {parameter.description} {parameter.allowed}")
        print()
    print("'lifeboot assign PART --out DIR' writes one.")


@command(
    "assign",
    "write an assignment for a class",
    option("[PART]", "a part of the book, or a .py file of your own"),
    option("--out DIR", "where to write (default: PART-assignment)", type=Path),
    _roster("a class list, or a course site's gradebook; each gets their own data"),
    option("--id-column NAME", "the roster's column of IDs, if it is not found"),
    option(
        "--seed SEED", "the course seed, any text; keep it secret (default: a random one, kept)"
    ),
    *PARAMETER_OPTIONS,
    option("--no-check", "do not run the solution through the autograder"),
    option("--replace", "allow new data in a folder made before"),
    epilog="Example: lifeboot assign burr-x --roster class.csv -p level 0.90 --out week5",
)
def hand_out(arguments: argparse.Namespace) -> None:
    """Write the students' notebooks, the solution and a Gradescope autograder.

    With no PART, list the assignments and their parameters.
    """
    if arguments.part is None:
        _list_assignments()
        return
    require_otter()
    from lifeboot.course.assign import assign, course_seed
    from lifeboot.course.roster import read_class
    from lifeboot.course.source import load_assignment
    from lifeboot.publish.parameters import collect_overrides, resolve

    assignment = load_assignment(arguments.part)
    seed = dict(arguments.pairs).get("seed", arguments.seed)  # as a chapter takes it, too
    pairs = [pair for pair in arguments.pairs if pair[0] != "seed"]
    parameters = assignment.parameters
    values = resolve(parameters, collect_overrides(parameters, pairs, arguments.file))
    if arguments.id_column and not arguments.roster:
        raise DataError("--id-column names a column of the roster: give --roster too.")
    roster, gradebook = (
        read_class(arguments.roster, arguments.id_column) if arguments.roster else ([], None)
    )
    if unknown := [quoted(s.id) for s in roster if not s.email and "@" not in s.id]:
        warn(
            f"The roster has no email address for {listed(unknown, 3)}. Gradescope promises the "
            "autograder only an email address, so a right notebook could score 0 there. To use "
            "Gradescope, add a column 'Email'. 'lifeboot grade' needs none."
        )
    out = arguments.out or Path(f"{assignment.name}-assignment")
    if roster and seed is not None and len(seed) < MIN_SECRET_LENGTH:
        warn("Students could guess so short a seed, and then generate one another's data.")
    assign(
        assignment,
        out,
        values=values,
        seed=course_seed(out) if seed is None else seed,
        roster=roster,
        gradebook=gradebook,
        check=not arguments.no_check,
        replace=arguments.replace,
    )
    handed = counted(len(roster), "notebook") if roster else "one notebook for the whole class"
    print(f"Hand out: {out / 'student'} ({handed})")
    print(f"Keep:     {out / 'instructor'} (solution, answers, autograder.zip, course seed)")
    if not arguments.no_check:
        print("The solution ran through the autograder and earned full marks.")
    print(f"To grade: lifeboot grade {out} SUBMISSIONS")


@command(
    "grade",
    "grade a class's submissions",
    option("ASSIGNMENT", "the folder that 'assign' wrote", type=Path),
    option("SUBMISSIONS", "a folder or zip file of the work", type=Path),
    option("--out DIR", "where to write (default: ASSIGNMENT/grades)", type=Path),
    option("--time-limit SECONDS", "for each submission (default: 300)", type=float, default=300.0),
    option("--reuse", "run only changed notebooks, as after typing marks"),
    option("--item NAME", "the gradebook's column for the totals (default: PART)"),
    _roster("the gradebook to fill in (default: the one that 'assign' was given)"),
    jobs_option("submissions to run at once"),
    epilog="Example: lifeboot grade week5 submissions --out week5-grades",
)
def grade_class(arguments: argparse.Namespace) -> None:
    """Grade notebooks or Otter zip files, and write scores and feedback.

    This RUNS THE STUDENTS' CODE with your rights: use a container or a spare account.
    """
    require_otter()
    from lifeboot.course.grade import grade

    if not 0 < arguments.time_limit < math.inf:
        raise DataError(f"--time-limit must be a positive number, not {arguments.time_limit:g}.")
    out = arguments.out or arguments.assignment / "grades"
    graded = grade(
        arguments.assignment,
        arguments.submissions,
        out,
        time_limit=arguments.time_limit,
        jobs=arguments.jobs,
        progress=os.environ.get("LIFEBOOT_PROGRESS") != "0",
        roster=arguments.roster,
        item=arguments.item,
        reuse=arguments.reuse,
    )
    _report(graded, out)


def _report(graded: "Graded", out: Path) -> None:
    entries = [total.submission for total in graded.totals]
    statuses = Counter(entry.result.status for entry in entries)
    print(", ".join(f"{count} {status}" for status, count in statuses.most_common()) + ".")
    remarks: dict[str, list[str]] = {}
    for entry in entries:
        stops = [f"{error}." for error in entry.result.errors if "Still running" in error]
        if remark := " ".join(filter(None, [entry.result.reason, *stops[:1], *entry.notes])):
            remarks.setdefault(remark, []).append(entry.file or entry.student)
    for remark, files in remarks.items():
        print(one_line(f"  {listed(files)}: {remark}"))
    print(f"Scores:          {out / 'scores.csv'}")
    print(f"Feedback:        {out / 'feedback'}")
    print(f"To mark by hand: {out / 'written'}")
    print(f"Type marks in:   {out / 'marks.csv'}, then repeat this command with --reuse")
    if book := graded.gradebook:
        column = book.column_for(graded.item)
        which = "the column" if column in book.items else "a new column,"
        target = f" for {book.site}: {which} {quoted(column)}; see --item" if book.site else ""
        scale = f"totals out of {graded.out_of:g}"
        print(f"To import:       {out / 'gradebook.csv'} ({scale}{target})")
    if unmarked := sum(total.unmarked for total in graded.totals):
        print(f"Not yet marked, and so far worth 0: {counted(unmarked, 'written answer')}.")
    if held := dict.fromkeys(total.submission.student for total in graded.totals if total.held):
        print(one_line(f"No total until you decide, under 'accept': {listed(list(held))}."))
