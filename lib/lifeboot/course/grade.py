"""Grade a folder of submissions, several at a time."""

import io
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from tqdm import tqdm

from lifeboot.course.autograder import autograde
from lifeboot.course.manifest import BUNDLE, read_manifest
from lifeboot.course.reports import SCORES, feedback_names, make_reports, marking_names
from lifeboot.course.submissions import Submission, collect
from lifeboot.errors import DataError
from lifeboot.publish.outputs import check_outputs, write_outputs


def grade(
    assignment: Path, folder: Path, out: Path, *, time_limit: float, jobs: int, progress: bool
) -> list[Submission]:
    """Grade what is in `folder` with the bundle in `assignment`, and write the reports to `out`."""
    manifest = read_manifest(assignment)
    bundle = (assignment / BUNDLE).read_bytes()
    if not zipfile.is_zipfile(io.BytesIO(bundle)):
        raise DataError(f"{assignment / BUNDLE} is damaged. Restore it, or assign again.")
    if out.resolve() == folder.resolve():
        raise DataError("The grades need a folder of their own: choose another --out.")
    submissions = collect(folder, manifest, out)
    check_outputs(out, [SCORES, *feedback_names(submissions), *marking_names(manifest)])
    cancel = threading.Event()

    def run(submission: Submission) -> None:
        assert submission.notebook is not None and submission.owner is not None
        submission.result = autograde(
            submission.notebook, bundle, submission.owner.id, time_limit=time_limit, cancel=cancel
        )

    pool = ThreadPoolExecutor(jobs)
    try:
        runs = [pool.submit(run, entry) for entry in submissions if entry.result is None]
        for done in tqdm(
            as_completed(runs), "Grading", len(runs), unit="file", disable=not progress
        ):
            done.result()
    finally:
        cancel.set()
        pool.shutdown(cancel_futures=True)
    write_outputs(out, make_reports(manifest, submissions), prune=["feedback"])
    return submissions
