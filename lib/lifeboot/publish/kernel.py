"""Execute notebooks with papermill, each in a kernel of this very interpreter."""

import logging
import os
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any, TypeVar

import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner
from jupyter_core.utils import run_sync
from nbformat import NotebookNode

from lifeboot.errors import DataError
from lifeboot.publish.forks import CAN_FORK, START_SETTINGS, ForkServer

LONGEST_SOCKET_FOLDER = 80
_LAUNCHER = [sys.executable, "-m", "ipykernel_launcher"]
_Result = TypeVar("_Result")

logging.getLogger("papermill").addHandler(logging.NullHandler())


class Kernels:
    """Threads that execute notebooks, `slots` at a time. Leaving its ``with`` ends their kernels.

    Ctrl-C thus arrives in the main thread, and not inside a kernel client's event loop. One thread
    more starts the next kernel ahead of its turn, since starting one is largely waiting.
    An `attended` run shows progress bars and warnings as they appear.
    """

    def __init__(self, slots: int, environment: Mapping[str, str], attended: bool = False) -> None:
        self._environment, self._attended = environment, attended
        self._forks = ForkServer() if CAN_FORK and not attended else None
        self._threads, self._turn = ThreadPoolExecutor(slots + 1), threading.Semaphore(slots)
        self._futures: list[Future[Any]] = []
        self._kernels: list[_Kernel] = []

    def __enter__(self) -> "Kernels":
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        # A kernel that is still starting cannot be ended yet, so try until every thread is back.
        while unfinished := [future for future in self._futures if not future.done()]:
            for kernel in self._kernels:
                kernel.kill()
            wait(unfinished, timeout=0.2)
        if self._forks:
            self._forks.close()

    def submit(self, task: Callable[..., _Result], *arguments: Any) -> Future[_Result]:
        """Queue a task, which may call `execute`."""
        self._futures.append(future := self._threads.submit(task, *arguments))
        return future

    def execute(
        self,
        name: str,
        notebook: NotebookNode,
        values: Mapping[str, Any],
        environment: Mapping[str, str],
        cwd: Path | None = None,
    ) -> NotebookNode:
        """Return the executed notebook, with `values` injected after its parameters cell.

        It works in `cwd`, or else in an empty folder. An error in a cell is raised as a
        `DataError` that says where.
        """
        if self._forks:
            self._forks.start()  # its imports and ours then run side by side
        import papermill

        with (
            tempfile.TemporaryDirectory(prefix="lifeboot-", ignore_cleanup_errors=True) as folder,
            closing(_Kernel(Path(folder), self._forks)) as kernel,
            ExitStack() as held,
        ):
            self._kernels.append(kernel)
            kernel.cwd = cwd or Path(folder)
            kernel.environment |= {**self._environment, **environment}
            bar = self._attended and sys.stderr.isatty() and {"desc": name, "leave": False}
            try:
                return papermill.execute_notebook(
                    notebook,
                    None,
                    parameters=dict(values),
                    kernel_name="python3",
                    language="python",
                    progress_bar=bar,
                    stderr_file=sys.stderr if self._attended else None,
                    start_timeout=300,
                    km=kernel,
                    on_notebook_start=lambda **_: held.enter_context(self._turn),
                )
            except papermill.PapermillExecutionError as error:
                # Someone who runs a chapter on bad data needs the reason, not the cell.
                if self._attended and error.ename == DataError.__name__:
                    raise DataError(error.evalue) from None
                place = cell_name(name, error.cell_index + (0 if values else 1), error.source)
                cause = f"{error.ename}: {error.evalue}{_calls(error.traceback)}"
                raise DataError(f"{place}: {cause}") from None
            except RuntimeError as error:  # as nbclient's DeadKernelError is
                raise DataError(f"{name}: Python stopped ({error}); it may lack memory.") from None


def cell_name(chapter: str, number: int | str, source: str) -> str:
    """Return enough of a cell to find it by."""
    first_line = source.strip().partition("\n")[0]
    return f"{chapter}, cell {number} (`{first_line[:70]}`)"


def _calls(traceback: list[str]) -> str:
    """Return IPython's traceback as one line."""
    trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(traceback))
    places = re.findall(r"^(?:File (\S+:\d+)|Cell In\[\d+\], (line \d+))", trace, re.M)
    path = " > ".join(Path(file).name if file else line for file, line in places[:8])
    return f"\n  at {path}" if path else ""


class _Forking(LocalProvisioner):
    """Gets a kernel's process from a fork server."""

    server: ForkServer

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        kernel: Any = self.server.fork(cmd[len(_LAUNCHER) :], options["env"], options["cwd"])
        self.process, self.pid, self.pgid = kernel, kernel.pid, kernel.pid
        return self.connection_info


class _Kernel(AsyncKernelManager):
    """A kernel that owes nothing to the user's kernel specifications or IPython profile."""

    cwd: Path

    def __init__(self, folder: Path, forks: ForkServer | None) -> None:
        super().__init__(connection_file=str(folder / "kernel.json"))
        if os.name == "posix" and len(os.fsencode(folder)) < LONGEST_SOCKET_FOLDER:
            self.transport, self.ip = "ipc", str(folder / "ipc")
        self.log = logging.getLogger("papermill")
        self.clients: list[Any] = []
        own = {"LIFEBOOT_PUBLISHING": "1", "IPYTHONDIR": str(folder / "ipython")}
        self.environment = os.environ | START_SETTINGS | own
        if forks:
            self.provisioner = _Forking(kernel_spec=self.kernel_spec, parent=self)
            self.provisioner.server = forks

    @property
    def kernel_spec(self) -> KernelSpec:
        launcher = [*_LAUNCHER, "-f", "{connection_file}"]
        options = ["--ext=lifeboot.publish.startup", "--HistoryManager.enabled=False"]
        return KernelSpec(argv=launcher + options, language="python", display_name="Python 3")

    async def start_kernel(self, **_: Any) -> None:  # type: ignore[override]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        await super().start_kernel(env=self.environment, cwd=str(self.cwd), **quiet)

    def client(self, **options: Any) -> Any:
        self.clients.append(super().client(**options))
        return self.clients[-1]

    def close(self) -> None:
        """Release the sockets and the process, which papermill leaves to a kernel's owner."""
        while self.clients:
            self.clients.pop().stop_channels()
        if self.has_kernel:
            run_sync(self.shutdown_kernel)(now=True)

    def kill(self) -> None:
        """End the kernel, and the workers that it started, from any thread."""
        with suppress(psutil.Error):
            if self.has_kernel and (pid := getattr(self.provisioner, "pid", None)):
                for process in (psutil.Process(pid), *psutil.Process(pid).children(True)):
                    process.kill()
