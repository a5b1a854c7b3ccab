"""Where blocks run: in this process, in local worker processes, or on a Dask cluster."""

import os
import pickle
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import Any, TypeAlias

import cloudpickle

from lifeboot.errors import DataError, warn
from lifeboot.simulation.blocks import Block, Experiment, Tallies
from lifeboot.simulation.store import BlockStore
from lifeboot.threads import ONE_THREAD

#: Seconds of work that are not worth the start of worker processes.
_SERIAL_SECONDS = 2.0
_CONNECT_SECONDS = 10
_WATCH_SECONDS = 0.5
_WORKER_ADVICE = (
    "It may lack memory: lower block_size, or use fewer workers. Or a method may have crashed "
    "Python: jobs=1, with no scheduler, shows where. The study resumes from its finished blocks."
)

#: Each block with its result, in the blocks' order, which fixes the rounding of the totals.
Results: TypeAlias = Generator[tuple[Block, Tallies], None, None]


def run_locally(
    experiment: Experiment, blocks: Iterator[Block], store: BlockStore, jobs: int
) -> Results:
    """Run blocks here, and in `jobs` worker processes once the study proves to be long."""
    spent = 0.0
    for block in blocks:
        tallies = store.load(block)
        if tallies is None and jobs > 1 and spent >= _SERIAL_SECONDS:
            if not (fault := _unsendable(experiment)):
                yield from _run_in_workers(experiment, chain([block], blocks), store, jobs)
                return
            warn(f"{fault} It runs in one process, with the same result.")
            jobs = 1
        if tallies is None:
            start = time.perf_counter()
            tallies = experiment.run(block)
            spent += time.perf_counter() - start
            store.save(block, tallies)
        yield block, tallies


def _run_in_workers(
    experiment: Experiment, blocks: Iterator[Block], store: BlockStore, jobs: int
) -> Results:
    from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

    # A pool of our own: joblib cannot use its global one once others have set it up.
    pool = ProcessPoolExecutor(jobs, env=ONE_THREAD, initializer=_end_with, initargs=(os.getpid(),))
    try:
        yield from _in_order(partial(pool.submit, experiment.run), blocks, store, 4 * jobs)
    except BrokenProcessPool as error:
        raise DataError(f"A worker process stopped. {_WORKER_ADVICE}") from error
    finally:
        pool.shutdown(kill_workers=True)


def _in_order(
    submit: Callable[[Block], Any], blocks: Iterator[Block], store: BlockStore, ahead: int
) -> Results:
    """Keep so many blocks started `ahead` of the one that is awaited. `submit` returns a future."""
    starts = ((block, store.load(block) or submit(block)) for block in blocks)
    started = deque(islice(starts, ahead))
    while started:
        started.extend(islice(starts, 1))
        block, result = started.popleft()
        if not isinstance(result, dict):
            result = result.result()
            store.save(block, result)
        yield block, result


def _unsendable(experiment: Experiment) -> str:
    try:
        cloudpickle.dumps(experiment)
    except (pickle.PicklingError, TypeError) as error:
        return f"The study's functions cannot be sent to a worker: {error}."
    return ""


def _end_with(owner: int) -> None:
    """End this worker when the process that it works for has gone, even if that was killed."""
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(owner)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_WATCH_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def run_on_cluster(
    experiment: Experiment, blocks: Iterator[Block], store: BlockStore, address: str
) -> Results:
    """Run blocks on the Dask cluster whose scheduler listens at `address`."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise DataError(
            'A cluster needs Dask. In lifeboot\'s folder, run: pip install ".[cluster]"'
        ) from None
    if fault := _unsendable(experiment):
        raise DataError(f"{fault} Run it without a scheduler.")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DataError(f"No Dask scheduler answers at {address}: {error}") from None
    with client:
        submit = partial(client.submit, experiment.run, pure=False)
        # Workers may join later, as under SLURM, so keep more blocks started than there are now.
        ahead = max(256, 4 * sum(client.nthreads().values()))
        try:
            yield from _in_order(submit, blocks, store, ahead)
        except KilledWorker as error:
            fault = "One block stopped each worker that tried it."
            raise DataError(f"{fault} {_WORKER_ADVICE}") from error
