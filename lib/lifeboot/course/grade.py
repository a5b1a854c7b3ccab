"""Grade a class's submissions, several at a time, and merge the instructor's marks."""

import hashlib
import io
import json
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from tqdm import tqdm

from lifeboot.course.autograder import Result, autograde
from lifeboot.course.copies import note_copies
from lifeboot.course.manifest import BUNDLE, SOLUTION, read_manifest
from lifeboot.course.marks import MARKS, Sheet, Total
from lifeboot.course.owners import Owners
from lifeboot.course.reports import make_reports
from lifeboot.course.roster import GRADEBOOK, Gradebook
from lifeboot.course.submissions import Submission, read_submissions
from lifeboot.errors import DataError, warn
from lifeboot.publish.outputs import check_outputs, write_outputs
from lifeboot.text import quoted

RUNS = "runs.json"


@dataclass(frozen=True)
class Graded:
    """The totals of a class, and the gradebook and column that they were written for."""

    totals: list[Total]
    gradebook: Gradebook | None
    item: str
    out_of: float


def grade(
    assignment: Path,
    source: Path,
    out: Path,
    *,
    time_limit: float,
    jobs: int,
    progress: bool,
    roster: Path | None = None,
    item: str | None = None,
    reuse: bool = False,
) -> Graded:
    """Grade what is in `source` with the bundle in `assignment`, and write the reports to `out`.

    `roster` replaces the gradebook that the assignment was made from, and `item` names its column.
    With `reuse`, a notebook whose code has not changed since the last run is not run again.
    """
    manifest = read_manifest(assignment)
    bundle = (assignment / BUNDLE).read_bytes()
    if not zipfile.is_zipfile(io.BytesIO(bundle)):
        raise DataError(f"{assignment / BUNDLE} is damaged. Restore it, or assign again.")
    if out.resolve() == source.resolve():
        raise DataError("The grades need a folder of their own: choose another --out.")
    owners = Owners(manifest, roster)
    book = owners.gradebook
    if item and not book:
        raise DataError("--item names a column of the gradebook: give its export with --roster.")
    last = {}
    with suppress(OSError, ValueError, TypeError):
        last = dict(json.loads((out / RUNS).read_bytes()))
    item = item or last.get("item") or manifest.part
    if book and book.column_for(item) not in book.items and book.site == "Blackboard":
        warn(
            f"The export has no column {quoted(item)}, and Blackboard imports a new one as text "
            "worth 0 points. Create it there, export again, and give --roster and --item."
        )
    if not (files := read_submissions(source, manifest.part, out)):
        raise DataError(f"{source} holds no submissions.")
    submissions = owners.match(files)
    # A fault in the marks, or a file that may not be replaced, is told before the long work.
    sheet = Sheet(out / MARKS, manifest, submissions)
    check_outputs(out, [RUNS, *make_reports(manifest, sheet.totals, book, item)])
    note_copies(submissions, assignment / SOLUTION)
    earlier, cancel = last.get("results", {}) if reuse else {}, threading.Event()

    def run(entry: Submission) -> tuple[str, dict]:
        """Give a submission its result, and return that with the digest of all it depends on."""
        assert entry.notebook is not None
        student = entry.student if manifest.roster else ""
        inputs = [student, time_limit, [(cell.id, cell.source) for cell in entry.code]]
        digest = hashlib.sha256(bundle + json.dumps(inputs).encode()).hexdigest()
        try:
            entry.result = Result(**earlier[digest])
        except (KeyError, TypeError):
            entry.result = autograde(
                entry.notebook, bundle, student, time_limit=time_limit, cancel=cancel
            )
        return digest, asdict(entry.result)

    waiting = [entry for entry in submissions if entry.result.status == "waiting"]
    pool = ThreadPoolExecutor(jobs)
    try:
        runs, hidden = pool.map(run, waiting), not (progress and waiting)
        results = dict(tqdm(runs, "Grading", len(waiting), unit="file", disable=hidden))
    finally:
        cancel.set()
        pool.shutdown(cancel_futures=True)
    write_outputs(out, {RUNS: json.dumps({"item": item, "results": results})})

    sheet = Sheet(out / MARKS, manifest, submissions)  # Marks may have been typed meanwhile.
    sheet.save()
    sheet.settle()
    reports = make_reports(manifest, sheet.totals, book, item)
    write_outputs(out, reports, prune=["feedback", GRADEBOOK])
    return Graded(sheet.totals, book, item, manifest.points)
