"""Fork each chapter's kernel from one process that has already imported the libraries.

The imports take longer than a light chapter does. That process runs no chapter itself, so each
kernel starts from the same state. It reads a request on each line of its input and answers with the
new kernel's process id. When its input closes, however the build ended, it ends its kernels.
"""

import gc
import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from functools import partialmethod
from importlib import import_module
from typing import Any

import psutil

from lifeboot.threads import ONE_THREAD

#: Windows has no fork, and the system libraries of macOS do not survive one.
CAN_FORK = sys.platform == "linux"
#: Environment variables of every kernel, which are read as it starts or imports a library.
START_SETTINGS = {**ONE_THREAD, "MPLBACKEND": "module://matplotlib_inline.backend_inline"}


class ForkedKernel:
    """As much of `subprocess.Popen` as jupyter_client needs, for a process that is no child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid = pid
        self._process = psutil.Process(pid)

    def poll(self) -> int | None:
        """Return None while it runs."""
        with suppress(psutil.NoSuchProcess):
            if self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    wait = poll  # called only once the process has ended

    def send_signal(self, number: int) -> None:
        """Signal it, if it still runs."""
        with suppress(psutil.NoSuchProcess):
            self._process.send_signal(number)

    kill = partialmethod(send_signal, 9)  # Windows, which imports this, has no SIGKILL
    terminate = partialmethod(send_signal, signal.SIGTERM)


class ForkServer:
    """The process that forks the kernels. It starts when first needed; `close` ends it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> "subprocess.Popen[bytes]":
        """Let it begin its imports, if it has not already."""
        with self._lock:
            self._process = self._process or subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                bufsize=0,
                env=os.environ | START_SETTINGS,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            return self._process

    def fork(self, options: list[str], env: Mapping[str, str], cwd: str) -> ForkedKernel:
        """Start a kernel with these command-line options, as the leader of a process group."""
        server = self.start()
        assert server.stdin and server.stdout
        try:
            with self._lock:
                server.stdin.write(json.dumps([options, dict(env), cwd]).encode() + b"\n")
                return ForkedKernel(int(server.stdout.readline()))
        except (OSError, ValueError, psutil.Error):
            raise RuntimeError("its kernel did not start") from None

    def close(self) -> None:
        """End the process, and any kernel that is left."""
        if self._process:
            self._process.communicate()


def _preload() -> None:
    # Each kernel would spend most of its start on importing a debugger that nobody can attach.
    sys.modules["debugpy"] = None  # type: ignore[assignment]
    import_module("ipykernel.kernelapp")
    # A fault in the library is left for a chapter to meet, which reports it in full.
    with suppress(Exception):
        for package in map(import_module, ("lifeboot", "lifeboot.display", "lifeboot.analysis")):
            for name in package.__all__:
                getattr(package, name)
        import_module("scipy.stats")
        import_module("lifeboot.display.style").load_fonts()


def _serve() -> tuple[list[str], dict[str, str], str]:
    """Answer requests until there are no more. Only a forked process returns, with its request."""
    answers, nowhere = os.dup(1), os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 1)
    gc.disable()
    _preload()
    gc.freeze()  # or each kernel's collector would scan, and so copy, all that was imported
    gc.set_threshold(50_000)  # a figure is many small objects, which stay until it is drawn
    gc.enable()
    kernels: set[int] = set()
    for line in sys.stdin:
        kernels = {pid for pid in kernels if not os.waitpid(pid, os.WNOHANG)[0]}
        if (pid := os.fork()) == 0:
            os.setsid()
            os.close(answers)
            os.dup2(nowhere, 0)
            request: Any = json.loads(line)
            return request
        kernels.add(pid)
        with suppress(BrokenPipeError):
            os.write(answers, b"%d\n" % pid)
    for pid in kernels:
        for kill in (os.kill, os.killpg):
            with suppress(ProcessLookupError):
                kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
    os._exit(0)


def _become_kernel(options: list[str], env: dict[str, str], cwd: str) -> None:
    import numpy as np
    from ipykernel.kernelapp import launch_new_instance

    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    np.random.seed()  # noqa: NPY002 (every fork would otherwise draw the same numbers)
    launch_new_instance([*options, f"--IPKernelApp.parent_handle={os.getppid()}"])


if __name__ == "__main__":
    _become_kernel(*_serve())
