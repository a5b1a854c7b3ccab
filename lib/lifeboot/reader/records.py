"""The observations in a file, and the simplest sample that holds them."""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lifeboot.arrays import Array, Mask
from lifeboot.errors import DataError
from lifeboot.reader.table.table import MAX_ROWS
from lifeboot.samples import Censored, Grouped, Lifetimes, Sample

Places: TypeAlias = NDArray[np.int64]


@dataclass(frozen=True)
class Records:
    """Observations as `Lifetimes` has them, each with the row of the file that it came from."""

    low: Array
    high: Array
    rows: Places
    counts: Array | None = None
    entry: Array | None = None

    @property
    def survived(self) -> Mask:
        """Which observations are censored on the right."""
        return self.high == np.inf

    @property
    def occupied(self) -> Mask:
        """Which observations have any units."""
        return np.ones(len(self.rows), dtype=bool) if self.counts is None else self.counts > 0

    @property
    def times(self) -> Array:
        """The last time that each observation names."""
        return np.where(self.survived, self.low, self.high)

    def __getitem__(self, chosen: Mask | Places | slice) -> "Records":
        parts = {name: part[chosen] for name, part in vars(self).items() if part is not None}
        return replace(self, **parts)

    def simplest(self) -> tuple[Sample, Places]:
        """Return the sample, and the record behind each of its observations."""
        places = np.flatnonzero(self.occupied)
        if not places.size:
            raise DataError("Every count is zero: there are no units.")
        late = self.entry is not None and self.entry.any()
        if not late and (grouped := self._as_grouped()):
            return grouped
        found = self[places]
        low, high, counts = found.low, found.high, found.counts
        entry = found.entry if late else None
        failed = low == high
        if not (failed | (high == np.inf)).all():
            from_new = (low == -np.inf) & (high > 0).all() & (low[low > -np.inf] >= 0).all()
            return Lifetimes(np.where(from_new, 0, low), high, entry=entry, counts=counts), places
        if counts is not None and entry is None and counts.sum() <= MAX_ROWS:
            low, failed, places = (np.repeat(a, counts.astype(int)) for a in (low, failed, places))
            counts = None
        if failed.all() and entry is None and counts is None:
            return low, places
        return Censored(low, failed, entry=entry, counts=counts), places

    def _as_grouped(self) -> tuple[Grouped, Places] | None:
        """Return inspection counts, if these are successive intervals and then the survivors."""
        low, high, counts = self.low, self.high, self.counts
        if counts is None or len(low) < 2 or high[-1] < np.inf or counts.tolist()[:-1] == [0]:
            return None
        if not ((low[1:] == high[:-1]).all() and (low < high).all()):
            return None
        times, places = high[:-1], np.arange(len(low))
        if low[0] > 0:
            times, counts = np.append(low[0], times), np.append(0, counts)
            places = np.append(0, places)
        return Grouped(times, counts), places


def join(parts: list[Records]) -> Records:
    """Put records one after another. If one part has counts, all must."""
    fields = [name for name, part in vars(parts[0]).items() if part is not None]
    return Records(
        **{name: np.concatenate([vars(part)[name] for part in parts]) for name in fields}
    )
