"""Print the tail errors of ``lifeboot fit``'s 95% limits for the B10 life, on rounded times."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from scipy import stats

import lifeboot as lb
from lifeboot.analysis.estimates import Request, spanning
from lifeboot.analysis.selection import Selection

#: The truth, the number of units, and how their lives are rounded.
DESIGNS = {
    "200 exponential, mean 30, up": (stats.expon(scale=30), 200, np.ceil),
    "200 exponential, mean 30, nearest": (stats.expon(scale=30), 200, np.round),
    "50 lognormal 0.8, median 10, down": (stats.lognorm(0.8, scale=10), 50, np.floor),
    "50 Weibull 1.5, scale 200, up": (stats.weibull_min(1.5, scale=200), 50, np.ceil),
}


def main() -> None:
    """Print how often rounding was allowed for, and the lower and upper errors."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=400)
    size, rng = parser.parse_args().replications, np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "days.csv")
        for name, (truth, n, record) in DESIGNS.items():
            outcomes = []
            for lives in record(truth.rvs((size, n), random_state=rng)):
                np.savetxt(file, lives, "%d", header="days", comments="")
                found = Selection(lb.read(file))
                fits = [fitted for c in found.tried if c.close for fitted in found.fits(c)]
                low, high = spanning(fits, Request.b_life(10)).interval or (np.inf, -np.inf)
                outcomes.append((bool(found.rounding), low > truth.ppf(0.1), high < truth.ppf(0.1)))
            allowed, lower, upper = np.mean(outcomes, axis=0)
            print(
                f"{name}: allowed for in {allowed:.2f}, errors {lower:.3f}/{upper:.3f}", flush=True
            )


if __name__ == "__main__":
    main()
