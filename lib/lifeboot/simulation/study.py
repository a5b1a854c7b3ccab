"""A simulation study as data, and the loop that runs it."""

import itertools
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import joblib
import numpy as np
import pandas as pd
from tqdm import tqdm

from lifeboot.arrays import check_count, check_probability
from lifeboot.cache import cache_root
from lifeboot.errors import DataError, unknown_name
from lifeboot.simulation.blocks import Block, Experiment, Function, Setting, call_by_name, label
from lifeboot.simulation.executors import run_locally, run_on_cluster
from lifeboot.simulation.fingerprint import fingerprint
from lifeboot.simulation.store import BlockStore
from lifeboot.simulation.tally import Tally

_RESERVED_KEYS = {"size", "rng", "method", *Tally(True, 1).summary()}


def grid(**factors: Any) -> list[dict[str, Any]]:
    """Return every combination of the factors' values, as the settings of a `Study`.

    Examples
    --------
    >>> import lifeboot as lb
    >>> lb.grid(shape=[1, 10], n=30)
    [{'shape': 1, 'n': 30}, {'shape': 10, 'n': 30}]
    """
    levels = []
    for values in factors.values():
        many = isinstance(values, Iterable) and not isinstance(values, str)
        levels.append(dict.fromkeys(map(_setting_value, values if many else [values])))
    return [dict(zip(factors, values, strict=True)) for values in itertools.product(*levels)]


@dataclass(frozen=True, kw_only=True)
class Study:
    """A simulation study: settings, a sampler, named methods and a replication count.

    The study's functions name what they need, and are given it by name: any key of the setting,
    `level`, `rng` (a `numpy.random.Generator`) and `size` (the number of samples in the batch).

    Parameters
    ----------
    settings : sequence of dict
        The cases to simulate, as from `grid`. Values are numbers, strings, families,
        distributions (ours or scipy's), schemes, or tuples of them. The results hold the name of
        such an object. A key ``"level"`` overrides `level`.
    sample : callable
        Returns a batch of `size` samples, or a `Draw` if the truth differs between them.
    methods : dict of str to callable
        Each takes the batch as its first argument. It returns an `Interval`, a tuple
        ``(low, high)``, an array holding a statistic, or a dict of these by name.
    truth : str, float or callable, optional
        The value that the intervals aim at: a key of the setting, a number, or a function.
    replications : int
        Samples in each setting.
    level : float
        The nominal confidence level.
    seed : int
        With the setting, the block and the method's name, it fixes each random stream.
    block_size : int or callable, optional
        Samples in a batch. The default is 1,000, or fewer where a setting's ``n`` is large.
    name : str
        Shown on the progress bar.

    Examples
    --------
    >>> import lifeboot as lb
    >>> def sample(size, rng, n):
    ...     return rng.normal(size=(size, n))
    >>> def sample_range(x):
    ...     return x.min(axis=-1), x.max(axis=-1)
    >>> study = lb.Study(
    ...     settings=lb.grid(n=3), sample=sample, truth=0, methods={"range": sample_range}
    ... )
    >>> row = study.run().iloc[0]
    >>> bool(abs(row.coverage - 3 / 4) < 3 * row.coverage_se)
    True
    """

    settings: Sequence[Setting]
    sample: Function
    methods: Mapping[str, Function]
    truth: str | float | Function | None = None
    replications: int = 1000
    level: float = 0.95
    seed: int = 0
    block_size: int | Callable[..., int] | None = None
    name: str = "study"

    def __post_init__(self) -> None:
        settings = [{k: _setting_value(v) for k, v in case.items()} for case in self.settings]
        object.__setattr__(self, "settings", settings)
        check_count(self.replications, "replications")
        check_count(self.seed, "seed", minimum=0)
        check_probability(self.level, "level")
        if not settings:
            raise DataError("A study needs at least one setting.")
        if not isinstance(self.methods, Mapping) or not self.methods:
            raise DataError("methods must be a dict of at least one function, by name.")
        objects: dict[Any, Any] = {}
        for value in _objects(settings):
            other = objects.setdefault(label(value), value)
            if other is not value and fingerprint(other) != fingerprint(value):
                raise DataError(f"Two different settings are both called {label(value)!r}.")
        for setting in settings:
            if reserved := sorted(_RESERVED_KEYS & setting.keys()):
                raise DataError(f"A setting cannot be called {reserved[0]!r}: rename it.")
            if isinstance(self.truth, str) and self.truth not in setting:
                raise unknown_name("setting key for truth", self.truth, setting)

    def run(
        self,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        cache: bool = True,
        progress: bool | None = None,
    ) -> pd.DataFrame:
        """Run the study. The result is the same, bit for bit, wherever its blocks run.

        Parameters
        ----------
        jobs : int, optional
            Worker processes. The default is ``$LIFEBOOT_JOBS``, or else one for each core.
        scheduler : str, optional
            Address of a Dask scheduler to use instead. The default is ``$LIFEBOOT_SCHEDULER``.
        cache : bool
            Whether to keep finished blocks on disk, and to use those already there.
        progress : bool, optional
            Whether to show a progress bar. By default it shows, unless ``$LIFEBOOT_PROGRESS`` is 0.

        Returns
        -------
        pandas.DataFrame
            A row for each setting and method, with `replications` and `failures`. Intervals
            have `coverage`, `lower_error` (the lower limit is above the truth), `upper_error`,
            `mean_length` and `median_length`, each with its Monte Carlo error in ``*_se``; also
            `unbounded` (a count), and `mean_finite_length` and `length_sd` of the others.
            `failures` counts samples with no interval, which count as not covered. `fallbacks`
            counts those where another method stood in; they are judged with the rest.
            A statistic has `mean`, `mean_se` and `sd`.
        """
        experiment = Experiment(self.sample, dict(self.methods), self.truth, self.level, self.seed)
        key = fingerprint((experiment, _objects(self.settings))) if cache else None
        store = BlockStore(cache_root() / "studies" / key[:32] if key else None)
        if scheduler := scheduler or os.environ.get("LIFEBOOT_SCHEDULER"):
            results = run_on_cluster(experiment, self._blocks(), store, scheduler)
        else:
            results = run_locally(experiment, self._blocks(), store, _job_count(jobs))
        rows = []
        with closing(results), self._progress_bar(progress) as bar:
            for _, of_one_setting in itertools.groupby(results, lambda r: id(r[0].setting)):
                totals: dict[str, Tally] = {}
                for block, tallies in of_one_setting:
                    if block.index and tallies.keys() != totals.keys():
                        raise DataError("A method must return the same names for every batch.")
                    for method, tally in tallies.items():
                        totals.setdefault(method, Tally(tally.is_interval)).add(tally)
                    bar.update(block.size)
                level = block.setting.get("level", self.level)
                for method, tally in totals.items():
                    rows.append(block.labels | {"method": method, "level": level} | tally.summary())
        return pd.DataFrame(rows)

    def _progress_bar(self, shown: bool | None) -> tqdm:
        return tqdm(
            total=self.replications * len(self.settings),
            desc=self.name,
            unit=" samples",
            disable=os.environ.get("LIFEBOOT_PROGRESS") == "0" if shown is None else not shown,
            delay=1,
            leave=False,
            file=_NotebookLine() if _in_jupyter() else None,
        )

    def _blocks(self) -> Iterator[Block]:
        for setting in self.settings:
            size = self.block_size
            if size is None:
                n = setting.get("n")
                size = max(1, min(1000, 2**20 // n)) if isinstance(n, int) and n > 0 else 1000
            step = check_count(
                call_by_name(size, setting) if callable(size) else size, "block_size"
            )
            for index, start in enumerate(range(0, self.replications, step)):
                yield Block(setting, index, min(step, self.replications - start))


class _NotebookLine:
    """An output that a progress bar rewrites and at last empties. Jupyter paints stderr red."""

    encoding = "utf-8"
    handle: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        data = {"text/plain": text.strip()} if text.strip() else {}
        if self.handle:
            self.handle.update(data, raw=True)
        elif data:
            self.handle = display(data, raw=True, display_id=True)


def _in_jupyter() -> bool:
    """Tell whether a reader watches this kernel. `lifeboot run` passes stderr to its terminal."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") and not os.environ.get("LIFEBOOT_PUBLISHING")


def _objects(settings: Iterable[Setting]) -> list[Any]:
    return [
        value for setting in settings for value in setting.values() if label(value) not in [value]
    ]


def _job_count(jobs: int | None) -> int:
    if jobs is not None:
        return check_count(jobs, "jobs")
    text = os.environ.get("LIFEBOOT_JOBS") or str(joblib.cpu_count())
    return check_count(int(text) if text.isdecimal() else text, "LIFEBOOT_JOBS")


def _setting_value(value: Any) -> Any:
    """Return NumPy's values as Python's, and lists as tuples. Refuse a value without a label."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(_setting_value(item) for item in value)
    label(value)
    return value
