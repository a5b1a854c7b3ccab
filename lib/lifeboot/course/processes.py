"""Run a command under a time limit, and leave none of its processes behind."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import psutil

POLL_SECONDS = 0.25


def run_limited(
    command: Sequence[str],
    *,
    folder: Path,
    environment: Mapping[str, str],
    time_limit: float,
    cancel: threading.Event | None = None,
) -> int | None:
    """Return the command's exit status, or None if it ran out of time or was cancelled.

    Jupyter starts a kernel in a session of its own, so ending the command's process group is not
    enough. Descendants are noted as they appear, and the group of each is ended too.
    """
    process = subprocess.Popen(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    family = _Family(process.pid)
    deadline = time.monotonic() + time_limit
    try:
        while time.monotonic() < deadline and not (cancel and cancel.is_set()):
            with suppress(subprocess.TimeoutExpired):
                return process.wait(POLL_SECONDS)
            family.look()
        return None
    finally:
        family.end()
        process.wait()


class _Family:
    """The processes and process groups that descend from one process."""

    def __init__(self, pid: int) -> None:
        self.root = psutil.Process(pid)
        self.members = {self.root}
        self.groups = {pid}

    def look(self) -> None:
        with suppress(psutil.Error):
            self.members.update(self.root.children(recursive=True))
        # Forget what has gone, since the system may give its number to a stranger.
        self.members = {member for member in self.members if member.is_running()}
        if sys.platform != "win32":
            self.groups = {group for group in self.groups if _signal_group(group, 0)}
            for member in self.members:
                with suppress(OSError):
                    self.groups.add(os.getpgid(member.pid))

    def end(self) -> None:
        self.look()
        if sys.platform != "win32":
            for group in self.groups:
                _signal_group(group, signal.SIGKILL)
        for member in self.members:
            with suppress(psutil.Error):
                member.kill()


def _signal_group(group: int, number: int) -> bool:
    try:
        os.killpg(group, number)
    except OSError:
        return False
    return True
