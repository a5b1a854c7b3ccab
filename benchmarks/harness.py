"""Side-by-side timing, shared by the benchmarks."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Ratio:
    """The cost of one task in lifeboot, beside a peer's or beside the floor."""

    task: str
    against: str
    ours: float
    theirs: float
    #: The least ``theirs / ours`` that we aim for; None for a floor, which cannot be beaten.
    target: float | None = None
    unit: str = "s"


def cpu_time(work: Callable[[], object], repeats: int = 3) -> float:
    """Return the least processor time, in seconds, of `repeats` calls."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)
