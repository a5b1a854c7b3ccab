"""Run one notebook through a bundle, laid out as Gradescope lays it out, in its own process."""

import copy
import io
import json
import os
import signal
import sys
import tempfile
import threading
import time
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from subprocess import DEVNULL, Popen, TimeoutExpired
from typing import Any

import psutil
from nbformat import NotebookNode

from lifeboot.course import runner
from lifeboot.publish.notebooks import KERNELSPEC
from lifeboot.threads import ONE_THREAD

RUNNER = "lifeboot_runner.py"
PLUGIN = "lifeboot_runner.Plugin"
#: The share of the time limit that cells and checks may use. The rest is for reporting.
WORKING_SHARE = 0.9
POLL_SECONDS = 0.25

# All that students' code sees of the environment, which often holds passwords and tokens.
INHERITED = (
    *("PATH", "LANG", "LC_ALL", "PYTHONPATH", "PYTHONUSERBASE", "LD_LIBRARY_PATH"),
    *("HOME", "SYSTEMROOT", "USERPROFILE", "APPDATA", "LOCALAPPDATA"),
)


@dataclass
class Result:
    """What came of one run. `reason` says why there are no scores, if there are none."""

    status: str = "graded"
    reason: str = ""
    scores: dict[str, float] = field(default_factory=dict)
    hints: dict[str, list[str]] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    outputs: dict[str, list[dict[str, Any]]] = field(default_factory=dict)


def lay_out(folder: Path, notebook: NotebookNode, bundle: bytes, users: list[dict]) -> None:
    """Fill `folder` with what Gradescope puts in ``/autograder``."""
    with zipfile.ZipFile(io.BytesIO(bundle)) as archive:
        archive.extractall(folder / "source")
    (folder / "results").mkdir()
    (folder / "submission").mkdir()
    (folder / "submission/submission.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    (folder / "submission_metadata.json").write_text(json.dumps({"users": users}), encoding="utf-8")


def autograde(
    notebook: NotebookNode,
    bundle: bytes,
    student: str,
    *,
    time_limit: float,
    cancel: threading.Event | None = None,
) -> Result:
    """Grade a notebook against the data of `student`, whatever the notebook itself claims.

    If a cell ends Python, or cannot be stopped, the notebook is run once more without it.
    """
    notebook = copy.deepcopy(notebook)
    notebook.metadata.kernelspec = KERNELSPEC
    result, running = _run(notebook, bundle, student, time_limit, cancel)
    code = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]
    culprits = [cell for cell in code if cell.source.strip() == running.strip()]
    if not result.reason or not culprits or (cancel and cancel.is_set()):
        return result
    fault = f"{result.reason.removesuffix('.')} ({runner.place(running)})"
    for cell in culprits:
        cell.source = ""
    second, _ = _run(notebook, bundle, student, time_limit, cancel)
    if second.reason:
        return Result(result.status, f"{fault}. Without that cell, it failed again.")
    second.errors.insert(0, f"{fault}, so that cell was left out")
    return second


def _run(
    notebook: NotebookNode,
    bundle: bytes,
    student: str,
    time_limit: float,
    cancel: threading.Event | None,
) -> tuple[Result, str]:
    """Return the result, and the source of the last cell that was started."""
    with tempfile.TemporaryDirectory(prefix="lifeboot-", ignore_cleanup_errors=True) as temporary:
        work = Path(temporary).resolve()
        source = work / "autograder/source"
        lay_out(source.parent, notebook, bundle, [{"sid": student}] if student else [])
        (source / RUNNER).write_bytes(Path(runner.__file__).read_bytes())  # Old bundles lack it.
        (source / runner.RUNNING).touch()
        # The code under test has no need of anybody else's data or address.
        records = source / "files/lifeboot_students.json"
        own = json.loads(records.read_bytes())[student]
        records.write_text(json.dumps({student: own}), encoding="utf-8")
        deadline = time.time() + WORKING_SHARE * time_limit
        command = [sys.executable, "-m", "lifeboot.course.worker", PLUGIN, repr(deadline)]
        status = run_limited(command, work, private_environment(work), time_limit, cancel)
        running = ""
        with suppress(OSError, UnicodeError):
            running = (source / runner.RUNNING).read_text(encoding="utf-8")
        if status is None:
            return Result("timed out", f"Still running after {time_limit:g} seconds."), running
        try:
            return Result(**json.loads((work / "result.json").read_bytes())), running
        except (OSError, ValueError, TypeError):
            return Result("crashed", f"The grader stopped with status {status} and no result."), ""


def private_environment(work: Path) -> dict[str, str]:
    """Return an environment whose kernel is this Python and whose scratch files go in `work`."""
    from ipykernel.kernelspec import write_kernel_spec

    write_kernel_spec(work / "jupyter/kernels/python3")
    return {
        **{name: os.environ[name] for name in INHERITED if name in os.environ},
        **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(work)),
        **dict.fromkeys(("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR"), str(work / "jupyter")),
        **ONE_THREAD,
        "PYTHONUTF8": "1",
        "IPYTHONDIR": str(work / "ipython"),
    }


def run_limited(
    command: Sequence[str],
    folder: Path,
    environment: Mapping[str, str],
    time_limit: float,
    cancel: threading.Event | None,
) -> int | None:
    """Return the command's exit status, or None if it ran out of time or was cancelled.

    Jupyter starts a kernel in a session of its own, so ending the command's process group is not
    enough. Descendants are noted as they appear, and each is ended with any group that it leads.
    """
    quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), DEVNULL)
    process = Popen(command, cwd=folder, env=environment, start_new_session=True, **quiet)
    root = psutil.Process(process.pid)
    family, deadline = {root}, time.monotonic() + time_limit
    try:
        while time.monotonic() < deadline and not (cancel and cancel.is_set()):
            with suppress(TimeoutExpired):
                return process.wait(POLL_SECONDS)
            family = _with_descendants(family, root)
        return None
    finally:
        for member in _with_descendants(family, root):
            _signal_group(member.pid, end=True)
            with suppress(psutil.Error):
                member.kill()
        process.wait()


def _with_descendants(family: set[psutil.Process], root: psutil.Process) -> set[psutil.Process]:
    with suppress(psutil.Error):
        family = family.union(root.children(recursive=True))
    # Forget what has gone, since the system may give its number to a stranger.
    return {member for member in family if member.is_running() or _signal_group(member.pid)}


def _signal_group(leader: int, end: bool = False) -> bool:
    """Tell whether the group that a process started still has members. With `end`, end them."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL if end else 0)
            return True
    return False
