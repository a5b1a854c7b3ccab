"""One layout for every kind of data that can be resampled, and the drawing of resamples."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from lifeboot.arrays import BLOCK_ELEMENTS, Array, check_aligned, row_blocks
from lifeboot.errors import DataError
from lifeboot.resampling.forms import Form, is_labelled, pack, pack_labelled, unpack
from lifeboot.samples import sample_of


@dataclass(frozen=True)
class Stack:
    """Data sets of one shape, stacked along the first axis.

    A data set is one or more samples. Each of `parts` holds one of them for every data set, with
    shape (data sets, n) or (data sets, n, columns). Its form turns it back into what a statistic
    takes. `paired` samples are of the same units, and count as one independent sample.
    """

    parts: tuple[Array, ...]
    forms: tuple[Form, ...]
    paired: bool

    def __len__(self) -> int:
        return len(self.parts[0])

    @property
    def sizes(self) -> list[int]:
        """Number of observations in each independent sample."""
        return [part.shape[1] for part in (self.parts[:1] if self.paired else self.parts)]

    @property
    def width(self) -> int:
        """Number of values in one data set."""
        return sum(part[0].size for part in self.parts)

    def arguments(self, which: int | slice = slice(None)) -> list[Any]:
        """Return one data set, or a batch of them, in the form that a statistic takes."""
        held = zip(self.parts, self.forms, strict=True)
        return [unpack(part[which], form) for part, form in held]

    def with_parts(self, parts: Iterable[Array]) -> "Stack":
        """Return other data sets of the same kind."""
        return Stack(tuple(parts), self.forms, self.paired)

    def copy(self, rows: slice = slice(None)) -> "Stack":
        """Return a copy of some data sets, which a statistic may sort or overwrite."""
        return self.with_parts(part[rows].copy() for part in self.parts)

    def resamples(self, count: int, rng: np.random.Generator) -> Iterator["Stack"]:
        """Yield, in blocks, `count` resamples of the first data set, then of the second..."""
        pools = [part.reshape(-1, *part.shape[2:]) for part in self.parts]
        for block in row_blocks(len(self) * count, self.width, 2 * BLOCK_ELEMENTS):
            first, last = block.start // count, (block.stop - 1) // count
            drawn = []
            for sample, n in enumerate(self.sizes):
                index = draw_indices(n, block.stop - block.start, rng)
                if first != last:
                    index += (np.arange(block.start, block.stop) // count - first)[:, None] * n
                drawn += [pools[i][first * n :].take(index, axis=0) for i in self._parts_of(sample)]
            yield self.with_parts(drawn)

    def leave_one_out(self, sample: int) -> Iterator["Stack"]:
        """Yield, in blocks, each data set without each observation of one sample in turn."""
        n, windows = self.sizes[sample], {}
        for i in self._parts_of(sample):
            # Around a circle, the n - 1 observations after the jth are all but the jth.
            circle = np.concatenate([self.parts[i][:, 1:], self.parts[i][:, :-1]], axis=1)
            windows[i] = np.moveaxis(sliding_window_view(circle, n - 1, axis=1), -1, 2)
        for block in row_blocks(len(self) * n, self.width):
            owner, left_out = np.divmod(np.arange(block.start, block.stop), n)
            yield self.with_parts(
                windows[i][owner, left_out] if i in windows else part[owner]
                for i, part in enumerate(self.parts)
            )

    def without(self, sample: int, observation: int) -> "Stack":
        """Return the data sets with one observation of one sample removed."""
        return self.with_parts(
            np.delete(part, observation, axis=1) if i in self._parts_of(sample) else part
            for i, part in enumerate(self.parts)
        )

    def check_sizes(self, minimum: int, purpose: str) -> None:
        """Refuse a data set with a sample of fewer than `minimum` observations."""
        if min(self.sizes) < minimum:
            raise DataError(
                f"{purpose} needs at least {minimum} observations in each sample, "
                f"but one has {min(self.sizes)}."
            )

    def _parts_of(self, sample: int) -> Iterable[int]:
        return range(len(self.parts)) if self.paired else [sample]


def fast_generator(seed: list[int]) -> np.random.Generator:
    """Return the quickest of NumPy's generators: random bits are a third of a bootstrap's cost."""
    return np.random.Generator(np.random.SFC64(seed))


def draw_indices(n: int, rows: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """Return a (rows, n) array of uniform draws from 0 to n - 1.

    This is Lemire's multiply-and-shift, as in ``rng.integers``, but applied to whole arrays,
    which is faster. `rng` must have a 64-bit generator.
    """
    size = rows * n
    bits = rng.bit_generator.random_raw((size + 1) // 2).view(np.uint32)[:size]
    index = bits.astype(np.int64)
    index *= n
    index >>= 32
    # Redrawing the few values with a small remainder makes every index exactly as likely.
    bits *= np.uint32(n)
    if bits.min() < 2**32 % n:
        uneven = np.flatnonzero(bits < 2**32 % n)
        index[uneven] = rng.integers(n, size=len(uneven))
    return index.reshape(rows, n)


def is_several(x: object) -> bool:
    """Tell a tuple of samples from one sample written as a tuple of numbers."""
    return isinstance(x, tuple) and any(not np.isscalar(item) for item in x)


def as_stack(
    x: Any, name: str, *, batch: bool, paired: bool, labelled: bool = False, finite: bool = True
) -> Stack:
    """Check and copy data; with `batch`, the first axis of each sample counts the data sets.

    Unless `labelled`, pandas objects become arrays.
    """
    samples = {name: sample_of(x)}
    if is_several(x):
        samples = {f"Sample {i + 1} of {name}": sample_of(item) for i, item in enumerate(x)}
    packed = (
        pack_labelled(sample, title)
        if labelled and is_labelled(sample)
        else pack(sample, title, batch=batch, finite=finite)
        for title, sample in samples.items()
    )
    parts, forms = zip(*packed, strict=True)
    if len({len(part) for part in parts}) > 1:
        counts = ", ".join(str(len(part)) for part in parts)
        raise DataError(f"The samples of {name} must have equally many rows, not {counts}.")
    if paired:
        check_aligned(**{f"{name}[{i}]": sample for i, sample in enumerate(samples.values())})
        if len({part.shape[1] for part in parts}) > 1:
            sizes = ", ".join(str(part.shape[1]) for part in parts)
            raise DataError(f"Paired samples must have equally many observations, not {sizes}.")
    return Stack(parts, forms, paired)
