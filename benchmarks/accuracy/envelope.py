"""Print the coverage of the 95% envelope, under the default rule and under ``--family best``."""

import argparse
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import lifeboot as lb
from lifeboot.analysis import Choice
from lifeboot.arrays import Array

TRUTHS = {
    "Weibull 1.6": stats.weibull_min(1.6),
    "Lognormal 0.8": stats.lognorm(0.8),
    "Gamma 2": stats.gamma(2),
    "Log-logistic 3": stats.fisk(3),
    "Gompertz 0.3": stats.gompertz(0.3),
    # Neither rule tries these families.
    "Birnbaum-Saunders 0.8": stats.fatiguelife(0.8),
    "Fréchet 3": stats.invweibull(3),
    "Generalised gamma 3, 0.7": stats.gengamma(3, 0.7),
    "Lomax 5": stats.lomax(5),
}
DESIGNS = {
    "20, complete": (20, "none"),
    "50, complete": (50, "none"),
    "200, complete": (200, "none"),
    "100, stopped at the median": (100, "time"),
    "30, stopped at the 10th failure": (30, "failure"),
    "50, half censored at random": (50, "random"),
}
TARGETS = {"Mean": ("mean", None), "B1": ("quantile", 0.01), "B10": ("quantile", 0.1)}


def draw(
    truth: Any, size: int, n: int, censoring: str, rng: np.random.Generator
) -> Array | lb.Censored:
    """Return `size` samples of `n`, censored in the way named."""
    lives = np.asarray(truth.rvs((size, n), random_state=rng))
    if censoring == "none":
        return lives
    stops = {
        "time": truth.ppf(0.5),
        "failure": np.sort(lives)[:, 9:10],
        "random": truth.rvs((size, n), random_state=rng),
    }[censoring]
    return lb.Censored(np.minimum(lives, stops), lives <= stops)


def measure(batch: Array | lb.Censored, truth: Any) -> list[dict[str, Any]]:
    """Return the coverage of each quantity. A sample with no interval counts as a miss."""
    # Burr XII is seldom close, yet takes longer than all the rest.
    best = Choice(batch, ("burr_xii",))
    default, rows = Choice(batch, familiar=True), []
    for name, (target, at) in TARGETS.items():
        value, ours = truth.mean() if at is None else truth.ppf(at), default.limits(target, at=at)
        limits = {
            "default": ours["envelope"],
            "wider": ours["wider"],
            "best": best.limits(target, at=at)["envelope"],
        }
        row = {
            key: np.mean((low <= value) & (value <= high)) for key, (low, high) in limits.items()
        }
        lengths = [np.nanmedian(limits[key][1] - limits[key][0]) for key in ("default", "best")]
        row["lower too high"] = np.mean(ours["envelope"][0] > value)
        row["wider quoted"] = np.mean(np.not_equal(ours["envelope"], ours["wider"]).any(0))
        row["length ratio"] = lengths[0] / lengths[1] if lengths[1] < np.inf else np.nan
        rows.append({"quantity": name, **row})
    return rows


def main() -> None:
    """Print every cell, and then those in which the default alone falls below 0.92."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    size, rng = arguments.replications, np.random.default_rng(arguments.seed)
    table = pd.DataFrame(
        {"sample": design, "truth": name, **row}
        for design, (n, censoring) in DESIGNS.items()
        for name, truth in TRUTHS.items()
        for row in measure(draw(truth, size, n, censoring, rng), truth)
    ).round(3)
    held = table[table.best >= 0.92]
    for part in (table, held[held.default < 0.92], table.describe().round(3).reset_index()):
        print(part.to_string(index=False), end="\n\n")
    print(f"The best of all families covers 0.92 or more in {len(held)} of {len(table)} cells.")


if __name__ == "__main__":
    main()
