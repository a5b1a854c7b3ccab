"""Finished blocks are reused, and never when anything that they depend on has changed."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lifeboot as lb
from lifeboot.cache import cache_root
from lifeboot.simulation.blocks import Experiment
from lifeboot.simulation.fingerprint import fingerprint

STUDY = lb.Study(
    settings=lb.grid(n=[3, 5]),
    sample=lambda size, rng, n: rng.normal(size=(size, n)),
    methods={"range": lambda x: (x.min(axis=-1), x.max(axis=-1))},
    truth=0,
    replications=300,
    block_size=100,
)

#: Prints a dot for each block that it computes, and signals itself during block STOP_AT.
SCRIPT = """
import os
import lifeboot as lb

def sample(size, rng):
    os.write(1, b".")
    os.environ["SEEN"] = os.environ.get("SEEN", "") + "."
    if len(os.environ["SEEN"]) == int(os.environ["STOP_AT"]):
        os.kill(os.getpid(), int(os.environ["SIGNAL"]))
    return rng.normal(size=size)

study = lb.Study(settings=[{}], sample=sample, methods={"m": lambda x: (x - 1, x * x)}, truth=0,
                 replications=1000, block_size=100)
print(study.run(cache=os.environ["CACHE"] == "1").to_csv())
"""


@pytest.fixture
def computed(monkeypatch):
    """The blocks that have been computed rather than loaded."""
    blocks, run = [], Experiment.run
    monkeypatch.setattr(Experiment, "run", lambda self, b: blocks.append(b) or run(self, b))
    return blocks


def entries():
    return sorted(path for path in cache_root().rglob("*") if path.is_file())


def test_a_second_run_computes_nothing(computed):
    first = STUDY.run()
    pd.testing.assert_frame_equal(STUDY.run(), first, check_exact=True)
    assert len(computed) == 6


def test_more_replications_compute_only_the_new_blocks(computed):
    STUDY.run()
    longer = lb.Study(**vars(STUDY) | {"replications": 450})
    table = longer.run()
    assert len(computed) == 10
    pd.testing.assert_frame_equal(table, longer.run(cache=False), check_exact=True)


def test_damaged_entries_are_computed_again(computed):
    first = STUDY.run()
    empty, cut, altered, swapped, intact, _ = entries()
    empty.write_bytes(b"")
    cut.write_bytes(cut.read_bytes()[:-9])
    altered.write_bytes(altered.read_bytes().replace(b'"failures": 0', b'"failures": 1'))
    swapped.write_bytes(intact.read_bytes())
    pd.testing.assert_frame_equal(STUDY.run(), first, check_exact=True)
    assert len(computed) == 6 + 4


def test_a_cache_that_cannot_be_written_is_done_without(monkeypatch, tmp_path):
    (tmp_path / "file").write_text("in the way")
    monkeypatch.setenv("LIFEBOOT_CACHE", str(tmp_path / "file"))
    pd.testing.assert_frame_equal(STUDY.run(), STUDY.run(cache=False), check_exact=True)


def test_runs_at_the_same_time_share_a_cache():
    with ThreadPoolExecutor(4) as pool:
        tables = list(pool.map(lambda _: STUDY.run(), range(4)))
    for table in tables:
        pd.testing.assert_frame_equal(table, STUDY.run(cache=False), check_exact=True)
    assert len(entries()) == 6


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_study_resumes(stop):
    def run(stop_at=0, cache=1):
        variables = {"STOP_AT": str(stop_at), "SIGNAL": str(int(stop)), "CACHE": str(cache)}
        prelude = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
        command = [sys.executable, "-c", prelude + SCRIPT]
        return subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)

    assert run(stop_at=7).returncode == -stop
    resumed, whole = run().stdout, run(cache=0).stdout
    assert "coverage" in whole
    assert "." * 6 + resumed == whole


def defined(source, **values):
    """Return the function `f` of a notebook-like namespace."""
    namespace = {"__name__": "__main__", "np": np, **values}
    exec(source, namespace)
    return namespace["f"]


@pytest.mark.parametrize(
    ("source", "one", "other"),
    [
        ("def f(x): return x * k", 1, 2),
        ("def f(x): return x * k", np.arange(2000.0), np.arange(2000.0).clip(0, 1998)),
        ("def f(x, by=k): return x * by", 1.0, 1.5),
        ("def g(): return k\ndef f(x): return [g() for _ in x]", "a", "b"),
        ("f = (lambda c: lambda x: c['a'])(k)", {"a": 1}, {"a": 2}),
        ("def f(x): return k.cdf(x)", stats.gamma(2), stats.gamma(3)),
        ("def f(x): return k.cdf(x)", *(lb.distribution("weibull", shape=s) for s in (1, 2))),
        ("def f(x): return k(x)", np.mean, np.median),
        ("def f(x): return k(x)", partial(np.var, ddof=0), partial(np.var, ddof=1)),
        ("class C:\n    a = k\nf = C()", 1, 2),
    ],
)
def test_the_key_follows_every_value_that_a_function_reaches(source, one, other):
    key = fingerprint(defined(source, k=one))
    assert key is not None
    assert key == fingerprint(defined("\n\n# moved\n" + source, k=one, unrelated=object()))
    assert key != fingerprint(defined(source, k=other))


def test_the_key_follows_the_code():
    assert fingerprint(defined("f = lambda x: x + 1")) != fingerprint(
        defined("f = lambda x: x - 1")
    )
